package dev.edgewise.smooth;

/**
 * What a smoothness model adds to {@code 2 z'w}, for weights w of at least 0 on the pairs, and
 * their sums d at the nodes (Kalofolias 2016).
 */
public enum SmoothModel {
  /** {@code -alpha sum log d + beta |w|^2}. No node that may have an edge is isolated. */
  LOG_DEGREE,
  /** {@code beta (|d|^2 / 2 + |w|^2)}, with a mean degree of 1 (Dong and others 2016). */
  L2_DEGREE
}
