package dev.edgewise.jobs.methods.statistical;

import dev.edgewise.jobs.context.Context;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.fit.pairs.TestOptions;
import dev.edgewise.jobs.signals.Missing;
import dev.edgewise.jobs.signals.Profile;
import dev.edgewise.jobs.signals.Ranks;
import dev.edgewise.jobs.signals.Signals;
import dev.edgewise.jobs.statistics.Input;
import dev.edgewise.jobs.statistics.InputRequirements;
import dev.edgewise.jobs.statistics.moments.MomentsPass;
import dev.edgewise.jobs.statistics.moments.Plan;
import dev.edgewise.jobs.statistics.moments.SampleRows;
import dev.edgewise.moments.Marginal;
import dev.edgewise.moments.Moments;
import dev.edgewise.pairs.Pairs;
import dev.edgewise.statistical.MutualInformation;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * From rows to mutual information: each node becomes a few categories, and the moments of their
 * indicators count every pair's table.
 */
final class InformationPass {
  private static final int MOST_USUAL_BINS = 10;

  private InformationPass() {}

  static TestOptions.Measured run(Input input, @Nullable Integer givenBins, Context context)
      throws IOException {
    String user = "--measure mutual-information";
    Missing missing = input.missing();
    missing.checkAmong(user, Missing.PAIRWISE);
    SampleRows rows =
        input.rows(InputRequirements.rowsFor(user), Marginal.MOST_LEVELS, true, context);
    Profile profile = rows.profile(context, "each pair of nodes uses the rows that have both.");
    List<String> nodes = rows.signals().names();
    // With the cube root, a cell of a pair's table expects about as many samples as there are bins.
    int bins =
        Objects.requireNonNullElse(
            givenBins,
            Math.max(2, Math.min(MOST_USUAL_BINS, (int) Math.cbrt((double) profile.rows()))));
    double[][] levels =
        profile.marginals().stream()
            .map(marginal -> categories(marginal, bins))
            .toArray(double[][]::new);
    int[] continuous =
        IntStream.range(0, levels.length).filter(i -> levels[i].length == 0).toArray();
    int[] starts = new int[levels.length + 1];
    IntStream.range(0, levels.length)
        .forEach(
            i -> starts[i + 1] = starts[i] + (levels[i].length == 0 ? bins : levels[i].length));
    int width = starts[levels.length];
    Plan plan =
        Plan.tall(
            width,
            context.engine().resources(),
            "Each category or bin of a node is one: use fewer --bins or nodes.");

    if (continuous.length > 0) {
      context.journal().resolved("bins", bins);
      context
          .journal()
          .notice(
              "taken as continuous, and cut into "
                  + bins
                  + " equally full bins: "
                  + Words.names(Arrays.stream(continuous).mapToObj(nodes::get).toList())
                  + ".");
    }
    Moments indicators =
        context.stage(
            "moments",
            () -> {
              Signals coded =
                  continuous.length == 0
                      ? rows.signals()
                      : Ranks.of(rows.signals(), continuous, missing, Ranks.Score.SHARE);
              return MomentsPass.run(
                      coded.rewrite(width, new Indicators(levels, starts, missing)), width, plan)
                  .moments();
            });
    double inflation = rows.diagnosis(profile.symptoms()).inflationOfRows();
    MutualInformation information =
        context.stage("solve", () -> MutualInformation.of(indicators, starts, inflation));
    return new TestOptions.Measured(
        nodes,
        IntStream.range(0, nodes.size())
            .filter(node -> profile.marginals().get(node).levels().length > 1)
            .toArray(),
        profile.rows(),
        true,
        Pairs.of(information.matrix()),
        information);
  }

  /**
   * A node's values if they are categories: no more than the bins, or a few whole numbers that
   * repeat. Else none.
   */
  private static double[] categories(Marginal marginal, int bins) {
    double[] levels = marginal.levels();
    boolean codes =
        marginal.isWhole()
            && levels.length <= Marginal.MOST_LEVELS
            && 2L * levels.length <= marginal.count();
    return levels.length <= bins || codes ? levels : new double[0];
  }

  /**
   * Turns a row into ones at its categories. A node without levels comes as its rank's share, and
   * falls into a bin.
   */
  private record Indicators(double[][] levels, int[] starts, Missing missing)
      implements Signals.Rewrite {
    @Override
    public void apply(double[] row, double[] target) {
      boolean usable = Profile.isUsable(row, missing);
      Arrays.fill(target, usable ? 0 : Double.NaN);
      for (int i = 0; usable && i < row.length; i++) {
        if (!Double.isNaN(row[i])) {
          int category =
              levels[i].length == 0
                  ? (int) (row[i] * (starts[i + 1] - starts[i]))
                  : Arrays.binarySearch(levels[i], row[i] + 0.0);
          target[starts[i] + category] = 1;
        }
      }
    }
  }
}
