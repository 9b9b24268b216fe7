package dev.edgewise.pairs;

import dev.edgewise.graph.EdgePrior;
import java.io.Serializable;

/** What pairs are ranked by. More is better. */
@FunctionalInterface
public interface Key extends Serializable {
  /** The key of the pair of a node and an earlier one, which has this value. */
  double of(int node, int earlier, double value);

  /** Smaller values first. */
  static Key nearest() {
    return new Key() {
      private static final long serialVersionUID = 1;

      @Override
      public double of(int node, int earlier, double value) {
        return -value;
      }

      @Override
      public double limit(double key) {
        return -key;
      }
    };
  }

  /**
   * Smaller products of a distance and its pair's factor first. A barred pair has minus infinity.
   */
  static Key nearest(EdgePrior prior) {
    return prior.isEmpty() ? nearest() : new WeightedDistance(prior);
  }

  /** No larger value has this key or a higher one. */
  default double limit(double key) {
    return Double.POSITIVE_INFINITY;
  }

  /** The same among the pairs of one node. */
  default double limit(int node, double key) {
    return limit(key);
  }

  /** A pair whose value is above the sum of its two nodes' allowances is barred. */
  default double allowance(int node) {
    return Double.POSITIVE_INFINITY;
  }

  /** Whether no key is above the {@link Rounded} size of its value, which spares computing most. */
  default boolean isWithinSize() {
    return false;
  }
}
