package dev.edgewise.jobs.statistics.moments;

import dev.edgewise.graph.EdgePrior;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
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
public record Similarity(List<String> nodes, int[] active, double[][] matrix, long samples) {
  public static Similarity of(SampleMoments signals, boolean standardize) {
    return of(
        signals.nodes(), signals.moments().gram(standardize).dense(), signals.moments().count());
  }

  public static Similarity of(SquareTable table, long samples, boolean standardize) {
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
        samples);
  }

  /** A constant node would have an eigenvector of its own, which says nothing of its edges. */
  public static Similarity of(List<String> nodes, double[][] rows, long samples) {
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
    return new Similarity(nodes, active, new DenseGram(rows).submatrix(active), samples);
  }

  /**
   * What a prior on all nodes says about the active ones. One that allows them no pair is refused.
   */
  public EdgePrior amongActive(EdgePrior prior) {
    EdgePrior own = prior.among(active);
    if (IntStream.range(0, active.length).allMatch(node -> isBarred(own, node))) {
      throw new Refusal("no pair of nodes that vary may be an edge. Allow more.");
    }
    return own;
  }

  /** Whether such a prior allows an active node no edge at all. */
  public boolean isBarred(EdgePrior own, int node) {
    return IntStream.range(0, active.length)
        .noneMatch(other -> other != node && own.allows(node, other));
  }

  public List<String> activeNodes() {
    return Arrays.stream(active).mapToObj(nodes::get).toList();
  }
}
