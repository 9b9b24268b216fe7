package dev.edgewise.directed;

import dev.edgewise.graph.EdgePrior;
import dev.edgewise.linalg.Gram;
import dev.edgewise.linalg.UpdatableCholesky;
import dev.edgewise.linalg.Vectors;

/**
 * Tests a source given the target's own past alone. A pair costs O(L^3), whatever the number of
 * samples.
 */
public record PairwiseGranger(Gram correlations, int nodes, int lags, long samples, EdgePrior prior)
    implements Granger {
  /** The tests of all pairs. */
  public PairwiseGranger(Gram correlations, int nodes, int lags, long samples) {
    this(correlations, nodes, lags, samples, EdgePrior.NONE);
  }

  @Override
  public void test(int target, Outcomes outcomes) {
    UpdatableCholesky factor = new UpdatableCholesky(DEPENDENT);
    int[] predictors = new int[2 * lags];
    double[] column = new double[2 * lags];
    append(factor, predictors, target, column);
    int own = factor.size();
    for (int source = 0; source < nodes; source++) {
      if (source == target || !prior.allows(target, source)) {
        continue;
      }
      factor.truncate(own);
      append(factor, predictors, source, column);
      correlations.gather(target, predictors, factor.size(), column);
      factor.solveLower(column);
      double left = 1 - Vectors.dot(column, column, 0, factor.size());
      if (correlations.entry(target, target) == 0
          || correlations.entry(nodes + source, nodes + source) == 0) {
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

  /** Appends those of a node's lags that are independent of what the factor holds. */
  private void append(UpdatableCholesky factor, int[] predictors, int node, double[] column) {
    for (int lag = 1; lag <= lags; lag++) {
      int variable = lag * nodes + node;
      predictors[factor.size()] = variable;
      correlations.gather(variable, predictors, factor.size(), column);
      factor.append(column, correlations.entry(variable, variable));
    }
  }
}
