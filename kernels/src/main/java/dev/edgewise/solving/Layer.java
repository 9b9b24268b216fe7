package dev.edgewise.solving;

import java.io.Serializable;

/**
 * One period's objective over a packed symmetric matrix or a plain vector of coefficients, as a sum
 * of pieces whose proximal maps are known.
 */
public interface Layer extends Serializable {
  /** What {@link #roundsLeft} is for an objective that is replaced until the solution settles. */
  int UNTIL_SETTLED = -1;

  int pieces();

  /**
   * The first piece's result is the solution, so it has the exact zeros. The point must not be
   * changed.
   */
  double[] prox(int piece, double[] point, double step);

  /**
   * Above 0 if there are two pieces, and the first is this weight times a function of single
   * entries that all periods have in common.
   */
  default double entrywiseWeight() {
    return 0;
  }

  /** How badly a solution fits this layer's samples. */
  double loss(double[] solution);

  /**
   * The size of a first derivative. Its sampling noise is about this over the root of the number of
   * samples.
   */
  double slope();

  /** The size of a second derivative. */
  double curvature();

  /**
   * If the layer works on its packed matrix with entry (i, j) multiplied by two of these, so that
   * all entries are alike in size. Empty if it does not.
   */
  default double[] units() {
    return new double[0];
  }

  /**
   * Empty for a packed matrix. A plain vector holds the coefficients of a regression of each of the
   * first variables on all, row after row, and these are the variances of the variables.
   */
  default double[] variances() {
    return new double[0];
  }

  /**
   * For a plain vector, the same regressions after each variable is divided by the root of one of
   * these. Each row's objective is thereby divided by its target's, and those roots are the {@link
   * #units}.
   */
  default Layer standardized(double[] variances) {
    return this;
  }

  /** For an objective that is not convex, how many more convex stand-ins follow this one. */
  default int roundsLeft() {
    return 0;
  }

  /** The next stand-in, at a solution. */
  default Layer next(double[] solution) {
    return this;
  }
}
