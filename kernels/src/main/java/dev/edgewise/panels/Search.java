package dev.edgewise.panels;

import dev.edgewise.lasso.Regression;
import dev.edgewise.linalg.SparseVector;
import java.util.Arrays;

/**
 * Keeps the candidates outside a regression's working set that pull hardest on its residual. A
 * candidate's strength is its pull over its weight. Among equals, lower ones win.
 */
public final class Search {
  final Regression regression;
  final SparseVector residual;

  /** By falling strength. A candidate is a variable, or the number of a group. */
  final int[] candidates;

  final double[] strengths;
  private final int[] members;
  private final double near;
  private final double leastFactor;
  private double strongestFar;

  /**
   * Of the candidates that pull no harder than {@code near}, only the strongest is sure to stay.
   */
  Search(Regression regression, SparseVector residual, int[] members, int wanted, double near) {
    this.near = near;
    this.regression = regression;
    this.residual = residual;
    this.members = members;
    leastFactor = regression.leastFactor();
    candidates = new int[wanted];
    strengths = new double[wanted];
    Arrays.fill(candidates, -1);
  }

  /** What the pull of any candidate must reach. */
  double bound() {
    return leastStrength() * leastFactor;
  }

  /** What the pull of one candidate must exceed. */
  double bound(int candidate) {
    return Regression.times(leastStrength(), regression.weight(candidate));
  }

  private double leastStrength() {
    return Math.max(strongestFar, strengths[strengths.length - 1]);
  }

  /** How many candidates are near enough to be admitted. The next one bounds all others. */
  int admitted() {
    return (int)
        Arrays.stream(strengths, 0, strengths.length - 1)
            .filter(strength -> strength > near)
            .count();
  }

  boolean isPredictor(int variable) {
    return variable >= regression.first()
        && variable < regression.end()
        && !regression.isTarget(variable);
  }

  /** A barred candidate has no strength, and an unpenalised one is in the working set already. */
  void offer(int candidate, double pull) {
    double strength = pull / regression.weight(candidate);
    int at = candidates.length;
    while (at > 0
        && (strength > strengths[at - 1]
            || (strength == strengths[at - 1] && candidate < candidates[at - 1]))) {
      at--;
    }
    if (at < candidates.length && Arrays.binarySearch(members, candidate) < 0) {
      System.arraycopy(candidates, at, candidates, at + 1, candidates.length - at - 1);
      System.arraycopy(strengths, at, strengths, at + 1, candidates.length - at - 1);
      candidates[at] = candidate;
      strengths[at] = strength;
      strongestFar = strength > near ? strongestFar : Math.max(strongestFar, strength);
    }
  }
}
