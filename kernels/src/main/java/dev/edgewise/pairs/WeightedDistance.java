package dev.edgewise.pairs;

import dev.edgewise.graph.EdgePrior;
import dev.edgewise.linalg.SparseRows;
import java.util.Arrays;

/** See {@link Key#nearest(EdgePrior)}. */
final class WeightedDistance implements Key {
  private static final long serialVersionUID = 1;

  /** Covers the rounding of a product and a quotient. */
  private static final double SLACK = 1 + 0x1p-50;

  private final EdgePrior prior;

  /** No pair of a node has a smaller factor. It is empty if the prior lists no rows. */
  private final double[] leastAt;

  private final double least;

  WeightedDistance(EdgePrior prior) {
    this.prior = prior;
    SparseRows listed = prior.listed();
    leastAt = new double[listed.rowCount()];
    Arrays.fill(leastAt, prior.others());
    listed.forEach((node, other, factor) -> leastAt[node] = Math.min(leastAt[node], factor));
    least = Arrays.stream(leastAt).min().orElse(prior.others());
  }

  @Override
  public double of(int node, int earlier, double value) {
    double factor = prior.of(node, earlier);
    return factor < Double.POSITIVE_INFINITY ? -(factor * value) : Double.NEGATIVE_INFINITY;
  }

  @Override
  public double limit(double key) {
    return longest(key, least);
  }

  @Override
  public double limit(int node, double key) {
    return longest(key, leastAt.length == 0 ? least : leastAt[node]);
  }

  private static double longest(double key, double factor) {
    if (factor == 0) {
      return Double.POSITIVE_INFINITY;
    }
    return factor < Double.POSITIVE_INFINITY ? -key / factor * SLACK : 0;
  }
}
