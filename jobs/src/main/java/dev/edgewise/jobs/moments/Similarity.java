package dev.edgewise.jobs.moments;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.output.Format;
import dev.edgewise.jobs.source.SquareTable;
import dev.edgewise.linalg.DenseGram;
import dev.edgewise.linalg.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A symmetric matrix of the nodes that are not blank in it.
 *
 * @param active the positions of those among all nodes
 * @param samples how many it came from; 0 if that is not known
 */
public record Similarity(
    List<String> nodes, int[] active, double[][] matrix, long samples, Format usualFormat) {
  public static Similarity of(Summary summary, boolean standardize) {
    return of(
        summary.nodes(),
        summary.moments().gram(standardize).dense(),
        summary.moments().count(),
        summary.usualFormat());
  }

  static Similarity of(SquareTable table, long samples, boolean standardize, Format usualFormat) {
    double[][] rows = table.rows();
    double[] scales =
        IntStream.range(0, rows.length)
            .mapToDouble(
                i -> standardize && Vectors.largest(rows[i]) > 0 ? 1 / Math.sqrt(rows[i][i]) : 1)
            .toArray();
    Refusal.checkApplies(
        Vectors.isFinite(scales, scales.length),
        "--standardize true",
        "a matrix with a positive diagonal");
    return of(
        table.nodes(),
        IntStream.range(0, rows.length)
            .mapToObj(i -> Vectors.scaled(Vectors.times(rows[i], scales), scales[i]))
            .toArray(double[][]::new),
        samples,
        usualFormat);
  }

  /** A constant node would have an eigenvector of its own, which says nothing of its edges. */
  public static Similarity of(
      List<String> nodes, double[][] rows, long samples, Format usualFormat) {
    int[] active =
        IntStream.range(0, rows.length).filter(i -> Vectors.largest(rows[i]) > 0).toArray();
    if (active.length < 2) {
      throw new Refusal(
          "only "
              + Words.count(active.length, "node")
              + " of the input "
              + (active.length == 1 ? "varies" : "vary")
              + ", and this method needs at least 2.");
    }
    return new Similarity(
        nodes, active, new DenseGram(rows).submatrix(active), samples, usualFormat);
  }

  public List<String> activeNodes() {
    return Arrays.stream(active).mapToObj(nodes::get).toList();
  }
}
