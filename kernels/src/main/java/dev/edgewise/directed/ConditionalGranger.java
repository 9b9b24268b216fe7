package dev.edgewise.directed;

import dev.edgewise.linalg.Backend;
import dev.edgewise.linalg.Gram;
import dev.edgewise.linalg.LeastSquares;
import dev.edgewise.linalg.UpdatableCholesky;
import dev.edgewise.linalg.Vectors;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * Tests a source given the past of all other nodes, with every pair taken from one factorisation.
 *
 * <p>With V the inverse of the lags' Gram matrix and b a target's least-squares coefficients,
 * leaving out source j adds {@code b_j' inv(V_jj) b_j} to the residual sum of squares. That costs
 * O((N L)^3) for all pairs together.
 *
 * @param explained by source and then target, the share of the target's variance that only that
 *     source explains; empty for a collinear source
 * @param left the share of each target's variance that the full model leaves
 * @param constant the nodes that never change
 */
public record ConditionalGranger(
    double[][] explained, double[] left, BitSet constant, double freedom) implements Granger {
  public static ConditionalGranger of(
      Gram correlations, int nodes, int lags, long samples, Backend backend) {
    int[] variables =
        IntStream.range(0, nodes * lags).map(k -> (1 + k % lags) * nodes + k / lags).toArray();
    try (LeastSquares design = LeastSquares.on(correlations, variables, DEPENDENT, backend)) {
      double[][] coefficients = design.coefficients(IntStream.range(0, nodes).toArray());
      int[] kept = design.predictors();
      double[] left = new double[nodes];
      double[] column = new double[kept.length];
      BitSet constant = new BitSet();
      for (int node = 0; node < nodes; node++) {
        correlations.gather(node, kept, kept.length, column);
        left[node] = 1 - Vectors.dot(column, coefficients[node], 0, kept.length);
        constant.set(node, correlations.entry(node, node) == 0);
      }
      BitSet collinear = new BitSet();
      design.entangled().forEach(variable -> collinear.set(variable % nodes));
      double[][] explained = new double[nodes][0];
      double[][] inverse = design.inverse();
      for (int at = 0; at < kept.length; at++) {
        if (kept[at] / nodes == 1 && !collinear.get(kept[at] % nodes)) {
          explained[kept[at] % nodes] = explainedBy(inverse, at, lags, coefficients);
        }
      }
      return new ConditionalGranger(
          explained, left, constant, (double) (samples - kept.length - 1));
    }
  }

  @Override
  public void test(int target, Outcomes outcomes) {
    for (int source = 0; source < left.length; source++) {
      if (source == target) {
        continue;
      }
      if (constant.get(target) || constant.get(source)) {
        outcomes.untested(source, Obstacle.CONSTANT);
      } else if (explained[source].length == 0) {
        outcomes.untested(source, Obstacle.COLLINEAR);
      } else if (left[target] <= DEPENDENT) {
        outcomes.untested(source, Obstacle.EXACT_FIT);
      } else {
        outcomes.tested(source, explained[source][target] / left[target], freedom);
      }
    }
  }

  /**
   * For each target, what the predictors at {@code [first, first + lags)} explain beyond the rest.
   */
  private static double[] explainedBy(
      double[][] inverse, int first, int lags, double[][] coefficients) {
    UpdatableCholesky block = new UpdatableCholesky(0);
    for (int at = first; at < first + lags; at++) {
      if (!block.append(Arrays.copyOfRange(inverse[at], first, at), inverse[at][at])) {
        return new double[0];
      }
    }
    return Arrays.stream(coefficients)
        .mapToDouble(
            all -> {
              double[] own = Arrays.copyOfRange(all, first, first + lags);
              block.solveLower(own);
              return Vectors.dot(own, own, 0, lags);
            })
        .toArray();
  }
}
