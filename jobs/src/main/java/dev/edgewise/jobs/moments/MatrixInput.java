package dev.edgewise.jobs.moments;

import dev.edgewise.jobs.cli.Run;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.source.SquareTable;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.moments.Moments;
import java.io.IOException;
import java.util.Arrays;

/** A covariance matrix as the input, in place of the signals that it came from. */
final class MatrixInput {
  /** With room for rounding. */
  private static final double LARGEST_CORRELATION = 1.0001;

  private MatrixInput() {}

  /**
   * The moments of so many samples with this covariance and means of zero. With {@code repaired},
   * the caller will make it semidefinite.
   */
  static NodeMoments read(
      Run run,
      SourceTable table,
      NodeOptions selection,
      long samples,
      String prefix,
      boolean repaired)
      throws IOException {
    SquareTable matrix = square(run, table, selection, prefix);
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
                + run.commandName()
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
    run.resolved("plan", Plan.Shape.TALL);
    return new NodeMoments(matrix.nodes(), Moments.ofCovariance(samples, rows), 0);
  }

  /** The chosen nodes of a symmetric matrix, with its two triangles averaged. */
  static SquareTable square(Run run, SourceTable table, NodeOptions selection, String prefix)
      throws IOException {
    SquareTable matrix = run.journal().stage("load", () -> SquareTable.read(table));
    matrix.checkSymmetric(table.name());
    int[] kept = selection.among(matrix.nodes(), table.name(), prefix);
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
