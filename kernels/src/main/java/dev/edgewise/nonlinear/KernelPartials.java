package dev.edgewise.nonlinear;

import dev.edgewise.linalg.Cholesky;
import dev.edgewise.linalg.DenseGram;
import dev.edgewise.linalg.Gram;
import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.UpdatableCholesky;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.pairs.Association;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Beta;

/**
 * Tests each pair given all other nodes, by additive kernel ridge regression.
 *
 * <p>Node j's value and node i's features are regressed on the features of all others. The weight
 * is the largest correlation of j's residual with a combination of i's, and has the F test of
 * adding i. That is exact where j is an additive function of the others plus normal noise. Where
 * rare values of both could meet by chance, the degrees of freedom are lowered to match the
 * variance under permutation (Box and Watson 1962). A pair takes the better of its two directions,
 * with its p-value doubled.
 *
 * <p>One inverse serves all pairs, each of which then costs O(D^3) for D features.
 *
 * @param evidences by pair, the root of -2 log p
 */
public record KernelPartials(double[][] weights, double[][] evidences, long tests)
    implements Association {
  /**
   * From the correlations of the features, in which variable {@code d N + j} is feature d of node
   * j. So many samples as {@code dependence} hold the evidence of one independent one.
   */
  public static KernelPartials of(
      Gram features, List<KernelFeatures> maps, double samples, double dependence, double ridge) {
    int nodes = maps.size();
    double[][] matrix = Matrices.copy(features.dense());
    int[][] members =
        IntStream.range(0, nodes)
            .mapToObj(
                node ->
                    IntStream.iterate(node, k -> k < matrix.length, k -> k + nodes)
                        .filter(k -> matrix[k][k] > 0)
                        .toArray())
            .toArray(int[][]::new);
    int all = Arrays.stream(members).mapToInt(own -> own.length).sum();
    IntStream.range(0, matrix.length).forEach(k -> matrix[k][k] = 1 + ridge);
    double[][] precision = inverse(matrix);
    double[][] weights = new double[nodes][nodes];
    double[][] evidences = new double[nodes][nodes];
    int[] varying = IntStream.range(0, nodes).filter(node -> members[node].length > 0).toArray();
    for (int j : varying) {
      double[][] residuals = inverse(block(precision, members[j], members[j]));
      double freedom = (samples - 1 - (all - members[j].length)) / dependence;
      for (int i : varying) {
        double gain = i == j ? 0 : gain(precision, members[j], members[i], residuals);
        double left = residuals[0][0] / (residuals[0][0] + gain);
        double inflation =
            1
                + Math.max(0, maps.get(j).kurtosis())
                    * Math.max(0, maps.get(i).leverage())
                    / (2 * members[i].length * samples);
        double pValue =
            Math.min(
                1,
                2
                    * Beta.regularizedBeta(
                        left, freedom / 2 / inflation, members[i].length / 2.0 / inflation));
        int row = Math.max(i, j);
        int column = Math.min(i, j);
        weights[row][column] = Math.max(weights[row][column], Math.sqrt(1 - left));
        evidences[row][column] =
            Math.max(
                evidences[row][column],
                Math.sqrt(-2 * Math.log(Math.max(Double.MIN_NORMAL, pValue))));
      }
    }
    return new KernelPartials(
        DenseGram.fromLower(weights).rows(),
        DenseGram.fromLower(evidences).rows(),
        (long) varying.length * (varying.length - 1) / 2);
  }

  /**
   * The same without evidence for the pairs that are weaker than some share of the product of the
   * two weights on a way through a third node. Two causes of one effect depend on each other given
   * it, if only faintly, and enough samples show that.
   */
  public KernelPartials withoutIndirect(double share) {
    double[][] direct = Matrices.copy(evidences);
    for (int i = 0; i < weights.length; i++) {
      for (int j = 0; j < i; j++) {
        if (weights[i][j] < share * Vectors.largest(Vectors.times(weights[i], weights[j]))) {
          direct[i][j] = 0;
          direct[j][i] = 0;
        }
      }
    }
    return new KernelPartials(weights, direct, tests);
  }

  @Override
  public double weight(int node, int earlier, double value) {
    return value;
  }

  @Override
  public double evidence(int node, int earlier, double value) {
    return evidences[node][earlier];
  }

  @Override
  public double pValue(double evidence) {
    return Math.exp(-evidence * evidence / 2);
  }

  /**
   * By how much the target's residual variance would rise without another node: {@code b' Q^-1 b},
   * for that node's coefficients b and its block Q of the predictors' inverse.
   */
  private static double gain(double[][] precision, int[] own, int[] other, double[][] residuals) {
    double[][] cross = block(precision, other, own);
    double[][] coefficients = Matrices.combinations(cross, residuals);
    UpdatableCholesky factor = new UpdatableCholesky();
    double[] side = new double[other.length];
    for (int a = 0; a < other.length; a++) {
      double[] column = new double[a + 1];
      for (int b = 0; b <= a; b++) {
        column[b] = precision[other[a]][other[b]] - Vectors.dot(coefficients[a], cross[b]);
      }
      if (!factor.append(column, column[a])) {
        break;
      }
      side[a] = coefficients[a][0];
    }
    factor.solveLower(side);
    return Vectors.dot(side, side, 0, factor.size());
  }

  private static double[][] block(double[][] matrix, int[] rows, int[] columns) {
    return Arrays.stream(rows)
        .mapToObj(row -> Vectors.gather(matrix[row], columns))
        .toArray(double[][]::new);
  }

  private static double[][] inverse(double[][] matrix) {
    try (Cholesky factor = new Cholesky(matrix)) {
      if (!factor.exists()) {
        throw new IllegalArgumentException("the ridge is too small for double precision");
      }
      return factor.inverse(matrix);
    }
  }
}
