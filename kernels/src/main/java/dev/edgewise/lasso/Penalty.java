package dev.edgewise.lasso;

/**
 * What depends on the form of the penalty, for one regression on its working set.
 *
 * <p>A candidate is what enters the set as one: a predictor, or a group of them. Candidates are
 * numbered from 0.
 */
interface Penalty {
  /**
   * How hard each candidate pulls, up to sign, given every predictor's covariance with the
   * residual. It may return that array.
   */
  double[] strengths(double[] pulls);

  /** Whether a candidate could still enter the working set. */
  boolean isOutside(int candidate);

  /** The scale of a candidate's strength. */
  double unit(int candidate);

  /**
   * Adds a candidate to the working set, with coefficients of zero and pulls that are yet to be
   * set.
   */
  void enter(int candidate);

  /** The candidate that a predictor belongs to. */
  int candidateOf(int variable);

  /**
   * Minimises over each member of the set in turn. A zero one starts only if it violates optimality
   * by more than the slack.
   */
  void sweep(double penalty, double slack);

  /** Takes a second-order step, if one is worth its cost after so many sweeps. */
  void accelerate(double penalty, int sweeps);

  /** The largest relative violation of optimality within the set. */
  double residual(double penalty);

  /** The largest penalty at which a zero member of the set would start. */
  double entryPenalty();
}
