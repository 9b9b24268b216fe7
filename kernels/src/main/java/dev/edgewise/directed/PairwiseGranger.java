package dev.edgewise.directed;

import dev.edgewise.graph.EdgePrior;
import dev.edgewise.linalg.UpdatableCholesky;
import dev.edgewise.linalg.Vectors;
import java.io.Serializable;

/**
 * Tests a source given the target's own past alone. A pair costs O(L^3), whatever the number of
 * samples.
 */
record PairwiseGranger(
    Correlations correlations, int nodes, int lags, long samples, EdgePrior prior)
    implements Granger {
  /** The entries that the tests read. Of two different nodes, the first is the target. */
  @FunctionalInterface
  interface Correlations extends Serializable {
    double of(int node, int lag, int other, int otherLag);
  }

  @Override
  public void test(int target, Outcomes outcomes) {
    test(target, 0, nodes, outcomes);
  }

  /** Tests the sources {@code [from, to)}. */
  void test(int target, int from, int to, Outcomes outcomes) {
    UpdatableCholesky factor = new UpdatableCholesky(DEPENDENT);
    int[] predictors = new int[2 * lags];
    double[] column = new double[2 * lags];
    append(factor, predictors, target, target, column);
    int own = factor.size();
    for (int source = from; source < to; source++) {
      if (source == target || !prior.allows(target, source)) {
        continue;
      }
      factor.truncate(own);
      append(factor, predictors, target, source, column);
      for (int k = 0; k < factor.size(); k++) {
        column[k] = correlations.of(target, 0, k < own ? target : source, predictors[k]);
      }
      factor.solveLower(column);
      double left = 1 - Vectors.dot(column, column, 0, factor.size());
      if (correlations.of(target, 0, target, 0) == 0
          || correlations.of(source, 1, source, 1) == 0) {
        outcomes.untested(source, Obstacle.CONSTANT);
      } else if (factor.size() < own + lags) {
        outcomes.untested(source, Obstacle.COLLINEAR);
      } else if (left <= DEPENDENT) {
        outcomes.untested(source, Obstacle.EXACT_FIT);
      } else {
        outcomes.tested(
            source,
            Vectors.dot(column, column, own, factor.size()) / left,
            (double) (samples - factor.size() - 1));
      }
    }
  }

  /**
   * Appends those of a node's lags that are independent of what the factor holds, which are the
   * target's lags.
   *
   * @param predictors the lag of each of the factor's variables
   */
  private void append(
      UpdatableCholesky factor, int[] predictors, int target, int node, double[] column) {
    int own = factor.size();
    for (int lag = 1; lag <= lags; lag++) {
      predictors[factor.size()] = lag;
      for (int k = 0; k < factor.size(); k++) {
        column[k] = correlations.of(k < own ? target : node, predictors[k], node, lag);
      }
      factor.append(column, correlations.of(node, lag, node, lag));
    }
  }
}
