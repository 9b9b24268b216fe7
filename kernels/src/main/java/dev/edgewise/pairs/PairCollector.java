package dev.edgewise.pairs;

import dev.edgewise.linalg.RunConsumer;
import java.io.Serializable;

/**
 * Keeps what matters of some pairs. What it keeps must not depend on their order, or on how they
 * are divided among collectors.
 */
public interface PairCollector<S> extends RunConsumer, Serializable {
  /** Joins the other's findings to these. Neither may be used afterwards. */
  S plus(S other);

  /**
   * From now on a pair whose value is above both its nodes' limits would be ignored, so a scan may
   * skip it.
   */
  default double limit(int node) {
    return Double.POSITIVE_INFINITY;
  }

  /**
   * The same for a value above the sum of its two nodes' allowances. They are finite for all nodes
   * or for none.
   */
  default double allowance(int node) {
    return Double.POSITIVE_INFINITY;
  }

  /** Makes empty collectors, wherever the pairs are. */
  @FunctionalInterface
  interface Factory<S> extends Serializable {
    S create();
  }
}
