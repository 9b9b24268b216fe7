package dev.edgewise.factors;

import dev.edgewise.linalg.Eigen;
import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.Vectors;
import java.io.Serializable;
import java.util.Arrays;

/**
 * The likeliest factors of a covariance S, given the precision matrix T of the remainder.
 *
 * <p>They are the leading solutions of {@code S T v = c v} with {@code v'Tv = 1}, and have the
 * loadings {@code v sqrt(c - 1)}. Taking them out leaves in their directions the variance that T
 * expects there, where taking out principal components would leave none. Each matrix has a row per
 * factor, strongest first.
 *
 * @param filters {@code T v}
 * @param strengths c, or 1 where that is less
 * @param residual the largest entry of {@code S T v / c - v}
 */
record Factors(
    double[][] directions,
    double[][] filters,
    double[] strengths,
    double[][] loadings,
    double residual)
    implements Serializable {
  private static final int MOST_STEPS = 30;
  private static final double SOLVED = 1e-14;

  /**
   * By subspace iteration from some directions, at O(K N^2) a step.
   *
   * @param shift it must make {@code S T + shift I} positive definite
   */
  static Factors of(double[][] covariance, double[][] precision, double[][] start, double shift) {
    int count = start.length;
    if (count == 0) {
      return new Factors(start, start, new double[0], start, 0);
    }
    double[][] basis = start;
    for (int step = 1; ; step++) {
      double[][] filters = Matrices.combinations(basis, precision);
      double[][] whitening =
          Eigen.of(Matrices.innerProducts(basis, filters)).map(value -> 1 / Math.sqrt(value));
      double[][] images = Matrices.combinations(filters, covariance);
      Eigen small =
          Eigen.of(Matrices.congruent(whitening, Matrices.innerProducts(filters, images)));
      double[][] falling = new double[count][];
      Arrays.setAll(falling, k -> small.vectors()[count - 1 - k]);
      double[][] rotation = Matrices.combinations(falling, whitening);
      double[][] directions = Matrices.combinations(rotation, basis);
      images = Matrices.combinations(rotation, images);
      double[] strengths = new double[count];
      double[][] loadings = new double[count][];
      double residual = 0;
      basis = new double[count][];
      for (int k = 0; k < count; k++) {
        double c = Math.max(1, small.values()[count - 1 - k]);
        strengths[k] = c;
        // In this form the remainder is semidefinite even before the iteration has converged.
        loadings[k] = Vectors.scaled(images[k], Math.sqrt(c - 1) / c);
        residual =
            Math.max(residual, Vectors.largest(Vectors.sum(images[k], -c, directions[k])) / c);
        basis[k] = Vectors.scaled(Vectors.sum(images[k], shift, directions[k]), 1 / (c + shift));
      }
      if (residual <= SOLVED || step == MOST_STEPS) {
        return new Factors(
            directions, Matrices.combinations(rotation, filters), strengths, loadings, residual);
      }
    }
  }

  /** {@code S + sign B'B} for loadings B. */
  static double[][] plus(double[][] covariance, double sign, double[][] loadings) {
    double[][] sum = Matrices.copy(covariance);
    for (double[] loading : loadings) {
      for (int i = 0; i < sum.length; i++) {
        Vectors.addScaled(sign * loading[i], loading, sum[i], 0, sum.length);
      }
    }
    return sum;
  }

  /** The largest difference between two covariances, in units of the first one's deviations. */
  static double change(double[][] one, double[][] other) {
    double largest = 0;
    for (int i = 0; i < one.length; i++) {
      for (int j = 0; j <= i; j++) {
        double scale = one[i][i] * one[j][j];
        largest =
            Math.max(largest, scale > 0 ? Math.abs(one[i][j] - other[i][j]) / Math.sqrt(scale) : 0);
      }
    }
    return largest;
  }
}
