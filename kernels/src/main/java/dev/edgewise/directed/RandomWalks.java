package dev.edgewise.directed;

import dev.edgewise.moments.Moments;
import dev.edgewise.moments.Scatter;

/** Spots series that wander, for which lagged regressions find links that are not there. */
public final class RandomWalks {
  /** The 5% point of the Dickey-Fuller statistic with an intercept, for many samples. */
  private static final double CRITICAL = -2.86;

  /** Short series never reject a unit root, so the autocorrelation must be high as well. */
  private static final double LEAST_CORRELATION = 0.9;

  private RandomWalks() {}

  /**
   * Whether a node follows its last value closely, and the test of Dickey and Fuller (1979) does
   * not rule out a unit root.
   */
  public static boolean resembles(Moments windows, int nodes, int node) {
    Scatter scatter = windows.scatter();
    double past = scatter.diagonal(nodes + node);
    double product = scatter.entry(node, nodes + node);
    double slope = product / past;
    double error =
        Math.sqrt(
            Math.max(0, scatter.diagonal(node) - slope * product)
                / (double) (windows.count() - 2)
                / past);
    return product / Math.sqrt(past) / Math.sqrt(scatter.diagonal(node)) > LEAST_CORRELATION
        && !(slope - 1 < CRITICAL * error - 1e-9);
  }
}
