package dev.edgewise.jobs.fit.pairs;

import dev.edgewise.glm.CountedRows;
import dev.edgewise.glm.Design;
import dev.edgewise.glm.GlmFit;
import dev.edgewise.glm.Likelihood;
import dev.edgewise.glm.Variable;
import dev.edgewise.inference.EdgeModel;
import dev.edgewise.inference.GlmRefits;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.engine.Shared;
import dev.edgewise.jobs.fit.GraphResult;
import dev.edgewise.jobs.fit.problems.GlmRows;
import dev.edgewise.jobs.signals.Missing;
import dev.edgewise.jobs.signals.Profile;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.jobs.statistics.diagnosis.Diagnosis;
import dev.edgewise.jobs.statistics.moments.Evidence;
import dev.edgewise.jobs.statistics.moments.SampleMoments;
import dev.edgewise.linalg.SparseRows;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Tests the edges among binary, count and continuous nodes, whose rows stay in their parts. */
public record GlmEdgeTests(EdgeTests tests, GlmRows data) {
  /** The most regressions in one pass, each of which returns a gradient over all nodes. */
  private static final int BATCH = 2048;

  /**
   * The discoveries.
   *
   * @param effects the matrix whose two entries for a pair average to its edge's weight
   */
  public GraphResult of(Function<GlmFit, SparseRows> effects) throws IOException {
    Diagnosis diagnosis = data.rows().diagnosis(data.profile().symptoms());
    SampleMoments sums = SampleMoments.ofComplete(tests.context().base(), data.rows(), 1);
    try (Partitions<Design> designs = designs()) {
      Likelihood rows = points -> expand(tests.context().engine(), designs, points);
      return tests.of(
          sums.with(Evidence.of(sums.samples(), sums.pairCounts(), diagnosis)),
          EdgeModel.undirected(
              EdgeModel.Kind.PARTIAL_CORRELATION, sums.nodes().size(), data.glm().prior()),
          true,
          new GlmRefits(data.glm(), rows, diagnosis.inflationOfRows(), effects)::confirm);
    }
  }

  /** The complete rows, with -1 and +1 for the variables that have levels. */
  private Partitions<Design> designs() {
    List<Variable> variables = data.glm().variables();
    double[][] levels =
        IntStream.range(0, variables.size()).mapToObj(data::levels).toArray(double[][]::new);
    return data.rows()
        .signals()
        .parts()
        .map(
            (index, part) -> {
              CountedRows.Builder distinct = new CountedRows.Builder();
              double[] coded = new double[levels.length];
              try (Rows cursor = part.open()) {
                while (cursor.next()) {
                  double[] row = cursor.numbers();
                  if (Profile.isUsable(row, Missing.DROP_ROWS)) {
                    Arrays.setAll(
                        coded,
                        i -> levels[i].length == 0 ? row[i] : row[i] > levels[i][0] ? 1 : -1);
                    distinct.add(coded, new double[] {1});
                  }
                }
              }
              return Design.of(variables, distinct.build(), subset -> true);
            })
        .spilled();
  }

  private List<Likelihood.Expansion> expand(
      Engine engine, Partitions<Design> designs, List<Likelihood.Point> points) {
    List<Likelihood.Expansion> sums = new ArrayList<>();
    for (int first = 0; first < points.size(); first += BATCH) {
      List<Likelihood.Point> batch =
          List.copyOf(points.subList(first, Math.min(points.size(), first + BATCH)));
      try (Shared<List<Likelihood.Point>> shared = engine.share(batch)) {
        sums.addAll(
            designs
                .map((index, design) -> design.expand(shared.get()))
                .reduce(
                    "summing gradients",
                    Likelihood.Expansion::sums,
                    16L * batch.size() * data.glm().variables().size()));
      }
    }
    return sums;
  }
}
