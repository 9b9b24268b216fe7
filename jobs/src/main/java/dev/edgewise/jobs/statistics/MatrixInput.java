package dev.edgewise.jobs.statistics;

import dev.edgewise.jobs.context.Context;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.signals.Missing;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.source.SquareTable;
import dev.edgewise.jobs.statistics.layout.SignalOptions;
import dev.edgewise.jobs.statistics.moments.NodeMoments;
import dev.edgewise.jobs.statistics.moments.Plan;
import dev.edgewise.jobs.statistics.moments.SampleMoments;
import dev.edgewise.jobs.statistics.moments.Similarity;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.moments.Moments;
import java.io.IOException;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A symmetric matrix as the input, in place of the signals that it came from.
 *
 * @param samples their number, if it was given
 */
record MatrixInput(SignalOptions options, @Nullable Long samples) implements Input {
  /**
   * A matrix is repaired unasked only if rounding to a few digits explains its negative
   * eigenvalues.
   */
  private static final double ROUNDED = 1e-4;

  /** With room for rounding. */
  private static final double LARGEST_CORRELATION = 1.0001;

  @Override
  public Missing missing() {
    return options.missing();
  }

  @Override
  public Refusal lack(String user) {
    return new Refusal(
        user
            + " needs the samples themselves, which --layout matrix does not have. Give the signals"
            + " as --input.");
  }

  /** The moments of so many samples with this covariance and means of zero. */
  @Override
  public SampleMoments moments(InputRequirements needs, Context context) throws IOException {
    if (!needs.rows().isEmpty() || needs.exogenous().file() != null) {
      throw lack(needs.rows().isEmpty() ? "--exogenous" : needs.rows());
    }
    if (samples == null && needs.count()) {
      throw new Refusal(
          "'"
              + context.command()
              + "' needs to know here how many samples the matrix came from. Add --samples P.");
    }
    SourceTable table = open(context);
    SquareTable matrix = square(table, needs.exogenous().prefix(), context);
    needs.checkNodes(matrix.nodes().size(), context);
    boolean repaired = needs.semidefinite() && missing() == Missing.PAIRWISE;
    checkCovariance(table, matrix, repaired, context);
    context.journal().resolved("plan", Plan.Shape.TALL);
    NodeMoments given =
        new NodeMoments(
            matrix.nodes(),
            Moments.ofCovariance(Objects.requireNonNullElse(samples, 0L), matrix.rows()),
            0);
    given.checkUsable(0);
    SampleMoments moments = SampleMoments.of(given);
    return needs.semidefinite()
        ? moments.semidefinite(context.journal(), repaired ? Double.POSITIVE_INFINITY : ROUNDED)
        : moments;
  }

  @Override
  public Similarity similarity(boolean standardize, int matrices, Context context)
      throws IOException {
    SourceTable table = open(context);
    InputRequirements.ANY_MATRIX.withDense(matrices).checkNodes(table.columns().size(), context);
    return Similarity.of(
        square(table, "", context), Objects.requireNonNullElse(samples, 0L), standardize);
  }

  private SourceTable open(Context context) throws IOException {
    options.rows().requirePlain("--layout matrix");
    missing().checkAmong("--layout matrix", Missing.PAIRWISE);
    return options.source().open("signals", context);
  }

  /** With {@code repaired}, the caller will make it semidefinite. */
  private static void checkCovariance(
      SourceTable table, SquareTable matrix, boolean repaired, Context context) {
    double[][] rows = matrix.rows();
    for (int i = 0; i < rows.length; i++) {
      if (rows[i][i] < 0 || (rows[i][i] == 0 && Vectors.largest(rows[i]) > 0)) {
        throw new Refusal(
            table.name()
                + " has "
                + Words.number(rows[i][i])
                + " on the diagonal for "
                + Words.quote(matrix.nodes().get(i))
                + ". '"
                + context.command()
                + "' needs a covariance or correlation matrix, whose diagonal holds the"
                + " variances.");
      }
    }
    for (int a = 0; a < rows.length; a++) {
      for (int b = 0; b < a; b++) {
        if (Math.abs(rows[a][b])
                > LARGEST_CORRELATION * Math.sqrt(rows[a][a]) * Math.sqrt(rows[b][b])
            && !repaired) {
          throw new Refusal(
              table.name()
                  + " is not positive semidefinite, so it is no covariance: the entry of "
                  + Words.quote(matrix.nodes().get(a))
                  + " and "
                  + Words.quote(matrix.nodes().get(b))
                  + " would be a correlation beyond 1. Correct it, or give the signals"
                  + " themselves.");
        }
      }
    }
  }

  /** The chosen nodes of a symmetric matrix, with its two triangles averaged. */
  private SquareTable square(SourceTable table, String prefix, Context context) throws IOException {
    SquareTable matrix = context.stage("load", () -> SquareTable.read(table));
    matrix.checkSymmetric(table.name());
    int[] kept = options.selection().among(matrix.nodes(), table.name(), prefix);
    double[][] rows = matrix.rows();
    return new SquareTable(
        Arrays.stream(kept).mapToObj(matrix.nodes()::get).toList(),
        Arrays.stream(kept)
            .mapToObj(
                i ->
                    Arrays.stream(kept).mapToDouble(j -> rows[i][j] / 2 + rows[j][i] / 2).toArray())
            .toArray(double[][]::new));
  }
}
