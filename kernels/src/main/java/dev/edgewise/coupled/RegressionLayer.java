package dev.edgewise.coupled;

import dev.edgewise.lasso.Regression;
import dev.edgewise.linalg.Gram;
import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.linalg.SparseVector;
import dev.edgewise.solving.Layer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The sum of some lassos on one period's Gram matrix G, each {@code b'Gb / 2 - c'b} plus its
 * penalty. A solution is their coefficients, row after row, so a coupling counts each once.
 *
 * @param regressions of the first variables in their order, all with the same groups and without
 *     signs
 */
public record RegressionLayer(double[][] covariance, List<Regression> regressions, double lambda)
    implements Layer {
  public RegressionLayer {
    for (int row = 0; row < regressions.size(); row++) {
      Regression own = regressions.get(row);
      if (own.target() != row || own.groups() != regressions.get(0).groups() || own.nonnegative()) {
        throw new IllegalArgumentException(
            "regression "
                + row
                + " must explain that variable, in the first one's groups and with free signs");
      }
    }
  }

  public static RegressionLayer of(Gram gram, List<Regression> regressions, double lambda) {
    return new RegressionLayer(gram.dense(), regressions, lambda);
  }

  /** Some coefficients as a solution. */
  public static double[] start(SparseRows coefficients, int variables) {
    double[] start = new double[Math.multiplyExact(coefficients.rowCount(), variables)];
    coefficients.forEach((row, variable, value) -> start[row * variables + variable] = value);
    return start;
  }

  /** The nonzeros of a solution, a row per regression. */
  public static SparseRows coefficients(double[] solution, int variables) {
    return SparseRows.of(
        Arrays.stream(Matrices.unflat(solution, solution.length / variables))
            .map(row -> SparseVector.of(row, variables))
            .toList());
  }

  @Override
  public int pieces() {
    return 2;
  }

  /** This decomposes G. A {@link Joint} does that once, for its {@link #standardized} layer. */
  @Override
  public double[] prox(int piece, double[] point, double step) {
    double[] ones = new double[covariance.length];
    Arrays.fill(ones, 1);
    return standardized(ones).prox(piece, point, step);
  }

  /** The sum of the regressions' mean squared errors. */
  @Override
  public double loss(double[] solution) {
    double[][] residuals = StandardizedLassos.residuals(solution, covariance.length);
    return Matrices.dot(residuals, Matrices.innerProducts(residuals, covariance));
  }

  /** The median of the variances that are not 0. */
  @Override
  public double slope() {
    double[] sorted =
        Arrays.stream(variances()).filter(variance -> variance > 0).sorted().toArray();
    return sorted.length == 0 ? 1 : sorted[sorted.length / 2];
  }

  @Override
  public double curvature() {
    return slope();
  }

  /** The members of a group have their mean, so that standardising leaves its norm Euclidean. */
  @Override
  public double[] variances() {
    int size = covariance.length;
    int groups = regressions.get(0).groups();
    int stride = groups > 0 ? groups : size;
    return IntStream.range(0, size)
        .mapToDouble(
            j ->
                IntStream.iterate(j % stride, k -> k < size, k -> k + stride)
                    .mapToDouble(k -> covariance[k][k])
                    .average()
                    .orElseThrow())
        .toArray();
  }

  @Override
  public Layer standardized(double[] variances) {
    return StandardizedLassos.of(this, variances);
  }
}
