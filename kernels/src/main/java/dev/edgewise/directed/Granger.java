package dev.edgewise.directed;

import dev.edgewise.graph.EdgePrior;
import dev.edgewise.linalg.Backend;
import dev.edgewise.linalg.Gram;
import java.io.Serializable;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Beta;

/**
 * Granger's (1969) F tests of whether one node's last L values help to predict another.
 *
 * <p>They work on the correlation matrix of windows, in which variable {@code l N + j} is node j at
 * lag l. Every regression has an intercept.
 */
public interface Granger extends Serializable {
  /**
   * A variable counts as a combination of others when they leave less than this share of its
   * variance.
   */
  double DEPENDENT = 1e-10;

  /** Why a pair has no test. */
  enum Obstacle {
    /** One of the two nodes never changes. */
    CONSTANT,
    /**
     * The source's lags are combinations of each other or of the other predictors, so their effect
     * cannot be told apart.
     */
    COLLINEAR,
    /** The target is predicted without error. */
    EXACT_FIT,
    /** The lags of the target and of its allowed sources leave no degree of freedom. */
    TOO_FEW_ROWS
  }

  /** Receives the outcome for each source of one target. */
  interface Outcomes {
    /**
     * A tested pair.
     *
     * @param gain the residual sum of squares without the source over that with it, less 1
     * @param freedom the residual degrees of freedom
     */
    void tested(int source, double gain, double freedom);

    void untested(int source, Obstacle obstacle);
  }

  /** Some of the tests, in any order. */
  @FunctionalInterface
  interface Share {
    /** Makes them. It asks for a target's receiver whenever it turns to that target. */
    void test(IntFunction<Outcomes> byTarget);
  }

  /**
   * The tests of the pairs that a prior allows. Its finite factors mean nothing here.
   *
   * @param pairwise whether a source is tested given the target's own past alone, and not given
   *     that of all the target's allowed sources
   */
  static Granger of(
      Gram correlations, int nodes, int lags, long samples, boolean pairwise, EdgePrior prior) {
    if (pairwise) {
      return new PairwiseGranger(
          (node, lag, other, otherLag) ->
              correlations.entry(lag * nodes + node, otherLag * nodes + other),
          nodes,
          lags,
          samples,
          prior);
    }
    return prior.isEmpty()
        ? ConditionalGranger.of(correlations, nodes, lags, samples, Backend.get())
        : new RestrictedGranger(correlations, nodes, lags, samples, prior);
  }

  /** Tests every allowed node as a source of a target. */
  void test(int target, Outcomes outcomes);

  /** The tests of the targets {@code [from, to)}. */
  default Share share(int from, int to) {
    return byTarget ->
        IntStream.range(from, to).forEach(target -> test(target, byTarget.apply(target)));
  }

  /** The upper tail of the F distribution, accurate also where it is tiny. */
  static double pValue(double gain, int lags, double freedom) {
    return gain < 1 && gain * freedom < lags
        ? 1 - Beta.regularizedBeta(gain / (1 + gain), lags / 2.0, freedom / 2)
        : Beta.regularizedBeta(1 / (1 + gain), freedom / 2, lags / 2.0);
  }

  /** The fewest usable rows that leave one degree of freedom. */
  static long leastRows(int nodes, int lags, boolean pairwise) {
    return (long) (pairwise ? 2 : nodes) * lags + 2;
  }
}
