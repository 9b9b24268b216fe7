package dev.edgewise.lasso;

import dev.edgewise.linalg.Gram;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.linalg.SparseVector;
import java.util.Arrays;
import java.util.List;

/**
 * The state of one regression along a path. It alternates between solving on its working set and
 * checking all predictors, whose pulls the caller computes for a batch of solvers at once.
 */
final class LassoSolver {
  private static final int LEAST_ADMITTED = 16;
  private static final int SWEEPS_PER_SOLVE = 2;

  private final Gram gram;
  private final double[] deviations;
  private final Stopping stopping;
  private final WorkingSet set;
  private final Support support;
  private int target;
  private double[] pulls = new double[0];
  private int[] candidates = new int[LEAST_ADMITTED];
  private double penalty;
  private int sweeps;
  private double residual;
  private double entryPenalty;

  /** Takes the roots of the Gram matrix's diagonal too, which all solvers share. */
  LassoSolver(Gram gram, double[] deviations, Stopping stopping) {
    this.gram = gram;
    this.deviations = deviations;
    this.stopping = stopping;
    set = new WorkingSet(gram);
    support = new Support(set);
  }

  /** Begins a regression. The pulls must be computed next. */
  void start(Regression regression, SparseVector coefficients) {
    target = regression.target();
    if (pulls.length != regression.predictors()) {
      pulls = new double[regression.predictors()];
    }
    set.reset(target);
    support.reset();
    for (int k = 0; k < coefficients.size(); k++) {
      set.add(coefficients.indices()[k], coefficients.values()[k], 0);
    }
    set.refresh();
    penalty = 0;
  }

  /** The vector whose product with the Gram matrix belongs in {@link #pulls}. */
  SparseVector residualVector() {
    return set.residual();
  }

  /** Every predictor's covariance with the residual. The caller fills it. */
  double[] pulls() {
    return pulls;
  }

  /**
   * Turns to the next penalty, and admits what the sequential strong rule (Tibshirani et al. 2012)
   * expects to enter.
   */
  void aimAt(double next) {
    double expected = next < penalty ? Math.max(next - (penalty - next), 0.8 * next) : next;
    penalty = next;
    sweeps = 0;
    admit(expected);
  }

  /**
   * Solves on the working set.
   *
   * @return whether a coefficient changed, so that the pulls must be computed again
   */
  boolean descend() {
    int before = sweeps;
    while (sweeps < stopping.maxIterations() && !(workingResidual() <= stopping.tolerance() / 2)) {
      sweep();
      if (++sweeps % SWEEPS_PER_SOLVE == 0) {
        support.minimise(penalty);
      }
    }
    return sweeps > before;
  }

  /**
   * Checks optimality over all predictors, and admits the worst violators.
   *
   * @return whether this penalty is finished, by convergence or for lack of iterations
   */
  boolean verify() {
    for (int at = 0; at < set.size; at++) {
      set.pulls[at] = pulls[set.variables[at]];
    }
    residual = workingResidual();
    double largest = 0;
    for (int j = 0; j < pulls.length; j++) {
      double pull = Math.abs(pulls[j]);
      if ((pull > largest || pull > penalty) && isOutside(j)) {
        largest = Math.max(largest, pull);
        residual = Math.max(residual, (pull - penalty) / unit(j));
      }
    }
    for (int at = 0; at < set.size; at++) {
      largest = set.coefficients[at] == 0 ? Math.max(largest, Math.abs(set.pulls[at])) : largest;
    }
    entryPenalty = largest;
    if (!(residual > stopping.tolerance()) || sweeps >= stopping.maxIterations()) {
      return true;
    }
    admit(penalty);
    return false;
  }

  /** The verified solution at the present penalty. */
  Fit fit() {
    double variance = gram.entry(target, target);
    double unexplained = variance > 0 ? Math.max(0, 1 - support.explainedVariance() / variance) : 1;
    return new Fit(
        penalty,
        SparseRows.of(List.of(set.solution())),
        new double[] {unexplained},
        entryPenalty,
        Certificate.of(residual, stopping));
  }

  /**
   * One pass of coordinate descent. A pull that exceeds the penalty by rounding alone starts no
   * coefficient.
   */
  private void sweep() {
    double slack = stopping.tolerance() / 4;
    for (int at = 0; at < set.size; at++) {
      double coefficient = set.coefficients[at];
      if (coefficient != 0 || Math.abs(set.pulls[at]) - penalty > slack * set.units[at]) {
        double variance = set.products[at][at];
        double free = set.pulls[at] + variance * coefficient;
        double excess = Math.abs(free) - penalty;
        set.move(at, excess > 0 ? Math.copySign(excess, free) / variance : 0);
      }
    }
  }

  private double workingResidual() {
    double worst = 0;
    for (int at = 0; at < set.size; at++) {
      double coefficient = set.coefficients[at];
      double violation =
          coefficient == 0
              ? Math.abs(set.pulls[at]) - penalty
              : Math.abs(set.pulls[at] - Math.copySign(penalty, coefficient));
      if (!(violation <= worst * set.units[at])) {
        worst = Math.max(worst, violation / set.units[at]);
      }
    }
    return worst;
  }

  /**
   * Adds the predictors that pull harder than a threshold, but only the strongest if they would
   * more than double the set.
   */
  private void admit(double threshold) {
    int count = 0;
    for (int j = 0; j < pulls.length; j++) {
      if (Math.abs(pulls[j]) > threshold && isOutside(j)) {
        if (count == candidates.length) {
          candidates = Arrays.copyOf(candidates, 2 * count);
        }
        candidates[count++] = j;
      }
    }
    long[] ranked = new long[count];
    for (int k = 0; k < count; k++) {
      float excess = (float) ((Math.abs(pulls[candidates[k]]) - threshold) / unit(candidates[k]));
      ranked[k] = (long) -Float.floatToIntBits(excess) << Integer.SIZE | candidates[k];
    }
    Arrays.sort(ranked);
    int admitted = Math.min(count, Math.max(LEAST_ADMITTED, set.size));
    for (int k = 0; k < admitted; k++) {
      int variable = (int) ranked[k];
      set.add(variable, 0, pulls[variable]);
    }
  }

  private boolean isOutside(int variable) {
    return variable != target && !set.contains(variable);
  }

  private double unit(int variable) {
    return deviations[variable] * deviations[target];
  }
}
