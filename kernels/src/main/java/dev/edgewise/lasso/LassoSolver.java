package dev.edgewise.lasso;

import dev.edgewise.linalg.Gram;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.linalg.SparseVector;
import dev.edgewise.solving.Certificate;
import dev.edgewise.solving.Stopping;
import java.util.Arrays;
import java.util.List;

/**
 * The state of one regression along a path. It alternates between solving on its working set and
 * checking all predictors, whose pulls the caller computes for a batch of solvers at once.
 */
final class LassoSolver {
  private static final int LEAST_ADMITTED = 16;

  private final Stopping stopping;
  private final Regression regression;
  private final WorkingSet set;
  private final Support support;
  private final Penalty form;
  private final double[] pulls;
  private int[] candidates = new int[LEAST_ADMITTED];
  private double penalty;
  private int sweeps;
  private double residual;
  private double entryPenalty;

  /** The large arrays, which one regression after another reuses. */
  static final class Workspace {
    private final WorkingSet set;
    private final Support support;
    private double[] pulls = new double[0];

    /** Takes the roots of the Gram matrix's diagonal too, which all workspaces share. */
    Workspace(Gram gram, double[] deviations) {
      set = new WorkingSet(gram, deviations);
      support = new Support(set);
    }
  }

  /** Begins a regression. The pulls must be computed next. */
  LassoSolver(Workspace workspace, Regression regression, SparseVector start, Stopping stopping) {
    this.stopping = stopping;
    this.regression = regression;
    if (workspace.pulls.length != regression.end()) {
      workspace.pulls = new double[regression.end()];
    }
    pulls = workspace.pulls;
    set = workspace.set;
    support = workspace.support;
    set.reset(regression.target());
    support.reset(regression.nonnegative());
    form =
        regression.groups() > 0
            ? new GroupPenalty(regression, set)
            : new AbsolutePenalty(regression, set, support);
    SparseVector listed = regression.listed();
    for (int k = 0; k < listed.size(); k++) {
      set.add(listed.indices()[k], listed.values()[k]);
    }
    if (regression.isRestricted() || regression.weights().length > 0) {
      regression.unpenalised().forEach(this::include);
    }
    for (int variable : start.indices()) {
      include(variable);
    }
    set.assign(start);
  }

  private void include(int variable) {
    if (variable >= regression.first()
        && variable < regression.end()
        && form.isOutside(form.candidateOf(variable))) {
      form.enter(form.candidateOf(variable));
    }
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

  /** Sets the penalty and keeps the working set. This needs no pulls. */
  void resumeAt(double next) {
    penalty = next;
  }

  /** The nonzero coefficients, in any order. */
  SparseVector coefficients() {
    return set.solution();
  }

  /**
   * Solves on the working set.
   *
   * @return whether a coefficient changed, so that the pulls must be computed again
   */
  boolean descend() {
    int before = sweeps;
    while (sweeps < stopping.maxIterations()
        && !(form.residual(penalty) <= stopping.tolerance() / 2)) {
      form.sweep(penalty, stopping.tolerance() / 4);
      form.accelerate(penalty, ++sweeps);
    }
    return sweeps > before;
  }

  /**
   * Checks optimality over all predictors, and admits the worst violators.
   *
   * @return whether this penalty is finished, by convergence or for lack of iterations
   */
  boolean verify() {
    if (regression.listed().size() > 0) {
      set.refresh();
    }
    copyPulls(0);
    residual = form.residual(penalty);
    double largest = form.entryPenalty();
    double[] strengths = form.strengths(pulls);
    for (int candidate = nextAbove(Math.min(largest, penalty), strengths, 0);
        candidate < strengths.length;
        candidate = nextAbove(Math.min(largest, penalty), strengths, candidate + 1)) {
      double strength = Math.abs(strengths[candidate]);
      if (form.isOutside(candidate)) {
        largest = Math.max(largest, strength);
        residual = Math.max(residual, (strength - penalty) / form.unit(candidate));
      }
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
    double variance = set.targetVariance();
    double unexplained =
        variance > 0 ? Math.max(0, 1 - support.explainedVariance(set.covariances) / variance) : 1;
    return new Fit(
        penalty,
        SparseRows.of(List.of(set.solution())),
        new double[] {unexplained},
        new double[] {variance > 0 ? support.explainedVariance(set.pulls) / variance : 0},
        entryPenalty,
        Certificate.of(residual, stopping));
  }

  /**
   * Adds the candidates that pull harder than a threshold, but only the strongest if they would
   * more than double the set.
   */
  private void admit(double threshold) {
    double[] strengths = form.strengths(pulls);
    int count = 0;
    for (int candidate = nextAbove(threshold, strengths, 0);
        candidate < strengths.length;
        candidate = nextAbove(threshold, strengths, candidate + 1)) {
      if (form.isOutside(candidate)) {
        if (count == candidates.length) {
          candidates = Arrays.copyOf(candidates, 2 * count);
        }
        candidates[count++] = candidate;
      }
    }
    long[] ranked = new long[count];
    for (int k = 0; k < count; k++) {
      float excess =
          (float) ((Math.abs(strengths[candidates[k]]) - threshold) / form.unit(candidates[k]));
      ranked[k] = (long) -Float.floatToIntBits(excess) << Integer.SIZE | candidates[k];
    }
    Arrays.sort(ranked);
    int before = set.size;
    for (int k = 0; k < count && set.size < before + Math.max(LEAST_ADMITTED, before); k++) {
      form.enter((int) ranked[k]);
    }
    copyPulls(before);
  }

  /** The next place of a size above a threshold, or the end. Few are, so this loop only reads. */
  private static int nextAbove(double threshold, double[] values, int from) {
    for (int at = from; at < values.length; at++) {
      if (Math.abs(values[at]) > threshold) {
        return at;
      }
    }
    return values.length;
  }

  /** Gives members of the set, from a position on, the pulls that the caller computed. */
  private void copyPulls(int from) {
    for (int at = Math.max(from, regression.listed().size()); at < set.size; at++) {
      set.pulls[at] = pulls[set.variables[at]];
    }
  }
}
