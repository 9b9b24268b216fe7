package dev.edgewise.coupled;

import dev.edgewise.lasso.Regression;
import dev.edgewise.linalg.Eigen;
import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.solving.Layer;
import java.util.Arrays;

/**
 * A {@link RegressionLayer} on standardised variables, in two pieces: the penalty with the bars,
 * and the squared error.
 *
 * <p>With R the Gram matrix and e the target's unit vector, a row's error is {@code (b - e)'R(b -
 * e) / 2}. So one decomposition of R serves all rows and steps, and the proximal map costs two
 * matrix products.
 *
 * @param penalties of each coefficient or its group, infinite where it is barred
 * @param groups see {@link Regression#groups}
 */
record StandardizedLassos(
    Eigen gram, double[] penalties, int groups, double[] variances, double[] units)
    implements Layer {
  /** A variable without variance neither predicts nor is predicted. */
  static StandardizedLassos of(RegressionLayer layer, double[] variances) {
    int size = variances.length;
    double[] units =
        Arrays.stream(variances).map(variance -> variance > 0 ? Math.sqrt(variance) : 1).toArray();
    double[][] gram = new double[size][size];
    double[][] penalties = new double[layer.regressions().size()][size];
    for (int i = 0; i < size; i++) {
      for (int j = 0; j <= i; j++) {
        gram[i][j] = layer.covariance()[i][j] / (units[i] * units[j]);
      }
    }
    for (int i = 0; i < penalties.length; i++) {
      double[] weights = layer.regressions().get(i).weightsOfAll(size);
      for (int j = 0; j < size; j++) {
        penalties[i][j] =
            variances[i] > 0 && variances[j] > 0
                ? Regression.times(layer.lambda() / (units[i] * units[j]), weights[j])
                : Double.POSITIVE_INFINITY;
      }
    }
    return new StandardizedLassos(
        Eigen.of(gram),
        Matrices.flat(penalties),
        layer.regressions().get(0).groups(),
        variances,
        units);
  }

  /** Each regression's error as a combination of the variables: {@code b - e}. */
  static double[][] residuals(double[] coefficients, int variables) {
    double[][] rows = Matrices.unflat(coefficients, coefficients.length / variables);
    for (int i = 0; i < rows.length; i++) {
      rows[i][i] -= 1;
    }
    return rows;
  }

  @Override
  public int pieces() {
    return 2;
  }

  @Override
  public double[] prox(int piece, double[] point, double step) {
    if (piece == 0) {
      return shrunk(point, step);
    }
    double[] shares =
        Arrays.stream(gram.values()).map(value -> 1 / (1 + step * Math.max(0, value))).toArray();
    double[][] rotated = rotated(point);
    Arrays.setAll(rotated, i -> Vectors.times(shares, rotated[i]));
    double[][] rows = Matrices.product(rotated, gram.vectors());
    for (int i = 0; i < rows.length; i++) {
      rows[i][i] += 1;
    }
    return Matrices.flat(rows);
  }

  @Override
  public double loss(double[] solution) {
    return Arrays.stream(rotated(solution))
        .mapToDouble(row -> Vectors.dot(gram.values(), Vectors.times(row, row)))
        .sum();
  }

  @Override
  public double slope() {
    return 1;
  }

  @Override
  public double curvature() {
    return 1;
  }

  /** The residuals in the basis of R's eigenvectors. */
  private double[][] rotated(double[] point) {
    return Matrices.innerProducts(residuals(point, units.length), gram.vectors());
  }

  private double[] shrunk(double[] point, double step) {
    double[] shrunk = new double[point.length];
    if (groups == 0) {
      Arrays.setAll(shrunk, k -> Vectors.shrunk(point[k], step * penalties[k]));
      return shrunk;
    }
    int size = units.length;
    double[] squares = new double[groups];
    for (int row = 0; row < point.length; row += size) {
      Arrays.fill(squares, 0);
      for (int j = 0; j < size; j++) {
        squares[j % groups] +=
            Double.isFinite(penalties[row + j]) ? point[row + j] * point[row + j] : 0;
      }
      for (int j = 0; j < size; j++) {
        double share = 1 - step * penalties[row + j] / Math.sqrt(squares[j % groups]);
        shrunk[row + j] = share > 0 ? share * point[row + j] : 0;
      }
    }
    return shrunk;
  }
}
