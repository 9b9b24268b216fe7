package dev.edgewise.precision;

import dev.edgewise.graph.EdgePrior;
import dev.edgewise.linalg.Cholesky;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.linalg.SparseVector;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.solving.Certificate;
import dev.edgewise.solving.Stopping;
import java.io.Serializable;
import java.util.stream.IntStream;

/**
 * The graphical lasso on one component.
 *
 * <p>Block descent on the dual does the work. The answer is then checked by inverting it, and where
 * ill-conditioning keeps block descent from passing that check, Newton's method on T itself
 * finishes.
 *
 * @param diagonal the penalty on the diagonal, which is the same as adding it to that of S
 */
record GlassoBlock(Glasso method, double[][] covariance, double penalty, double diagonal)
    implements Serializable {
  private static final int MOST_CHECKS = 4;

  /**
   * Where S is singular, a penalty below this share of its entries asks for a T that doubles cannot
   * hold. The one at this share then stands in, with its true gap.
   */
  private static final double RESOLVABLE = 1e-7;

  /** Changes below this are rounding. */
  private static final double FINEST = 1e-15;

  EdgePrior weights() {
    return method.weights();
  }

  Stopping stopping() {
    return method.stopping();
  }

  /** The penalty of a pair. */
  double bound(int i, int j) {
    return bound(weights().of(i, j));
  }

  double bound(double weight) {
    return Double.isInfinite(weight) ? weight : penalty * weight;
  }

  int size() {
    return covariance.length;
  }

  double variance(int i) {
    return covariance[i][i] + diagonal;
  }

  Precision solve() {
    if (size() == 1) {
      double variance = variance(0);
      return new Precision(
          penalty,
          new SparseRows(new int[] {0, 1}, new int[] {0}, new double[] {1 / variance}),
          -Math.log(variance),
          covariance[0][0] / variance + Math.log(variance),
          0,
          0,
          Certificate.EXACT);
    }
    GlassoCheck check = new GlassoCheck(this);
    Precision fit =
        penalty == 0 && !method.attractive() && allowsAll() ? check.of(inverse()) : descend(check);
    if (fit.certificate().converged()) {
      return fit;
    }
    double shrinkage = penalty == 0 ? 1 : FeasibleDual.of(this).drawn();
    Precision other =
        check.of(
            shrinkage < RESOLVABLE / 2
                ? new GlassoBlock(method, covariance, penalty / shrinkage * RESOLVABLE, diagonal)
                    .solve()
                    .lower()
                : new LogDetNewton(new SignedPairs(this), stopping()).solve(fit.lower()).lower());
    return other.certificate().residual() < fit.certificate().residual() ? other : fit;
  }

  private boolean allowsAll() {
    double[] row = new double[size()];
    return IntStream.range(0, size())
        .allMatch(i -> Vectors.isFinite(weights().row(i, 0, row), size()));
  }

  private Precision descend(GlassoCheck check) {
    try (BlockDescent descent = new BlockDescent(this)) {
      double goal = stopping().tolerance();
      for (int checks = 1; ; checks++) {
        double change = descent.run(Math.max(goal, FINEST));
        Precision fit = check.of(descent.precision());
        if (fit.certificate().converged() || checks == MOST_CHECKS || !(change <= goal)) {
          return fit;
        }
        goal = change * stopping().tolerance() / fit.certificate().residual() / 4;
      }
    }
  }

  /** The lower triangle of the inverse of S, or of its diagonal if S has none. */
  private SparseRows inverse() {
    try (Cholesky factor = new Cholesky(covariance)) {
      double[][] inverse = factor.exists() ? factor.inverse() : new double[0][];
      return SparseRows.of(
          IntStream.range(0, size())
              .mapToObj(
                  i ->
                      inverse.length == 0
                          ? new SparseVector(new int[] {i}, new double[] {1 / variance(i)})
                          : SparseVector.of(inverse[i], i + 1))
              .toList());
    }
  }
}
