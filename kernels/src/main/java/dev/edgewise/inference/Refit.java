package dev.edgewise.inference;

import dev.edgewise.linalg.Gram;
import dev.edgewise.linalg.UpdatableCholesky;
import dev.edgewise.linalg.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.DecompositionSolver;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.RealMatrix;
import org.jspecify.annotations.Nullable;

/**
 * Unpenalised regressions of one target on its own predictors and a few more. They are solved in
 * correlations, and their coefficients are for variables whose deviations are the scales.
 */
final class Refit {
  /** A variable with less than this share of its variance left is a combination of the others. */
  private static final double DEPENDENT = 1e-10;

  private final Gram gram;
  private final double[] scales;
  private final int target;
  private final UpdatableCholesky factor = new UpdatableCholesky(DEPENDENT);
  private final int[] members;
  private final double[] column;
  private final int own;

  /**
   * The tested coefficients of a regression.
   *
   * @param value their Euclidean norm, with the sign of the largest
   * @param spread its variance for one sample and a noise of variance 1
   * @param noise the variance of the residual
   * @param share of what the other predictors leave, the part that they explain
   * @param strongest the variable of the largest
   * @param predictors how many the regression has
   */
  record Slope(
      double value, double spread, double noise, double share, int strongest, int predictors) {}

  Refit(Gram gram, double[] scales, int target, int[] predictors) {
    this.gram = gram;
    this.scales = scales;
    this.target = target;
    members = new int[gram.size()];
    column = new double[gram.size()];
    Arrays.stream(predictors).forEach(this::include);
    own = factor.size();
  }

  Gram gram() {
    return gram;
  }

  int target() {
    return target;
  }

  /**
   * Some predictors' coefficients by least squares; null if the others determine one of them or the
   * target. With k predictors, each one that is not the target's own costs O(k^2).
   *
   * <p>With {@code R'R} the predictors' correlations and c theirs with the target, coefficient j is
   * the product of {@code R^-T e_j} and {@code R^-T c}.
   */
  @Nullable Slope leastSquares(int[] tested, int[] more) {
    factor.truncate(own);
    for (int variable : more) {
      include(variable);
    }
    int[] positions = new int[tested.length];
    for (int k = 0; k < tested.length; k++) {
      positions[k] = include(tested[k]);
      if (positions[k] < 0) {
        return null;
      }
    }
    int size = factor.size();
    gram.gather(target, members, size, column);
    factor.solveLower(column);
    double[][] units = new double[tested.length][size];
    double[] values = new double[tested.length];
    double[] gradient = new double[size];
    int largest = 0;
    for (int k = 0; k < tested.length; k++) {
      units[k][positions[k]] = scales[target] / scales[tested[k]];
      factor.solveLower(units[k]);
      values[k] = Vectors.dot(units[k], column, 0, size);
      Vectors.addScaled(values[k], units[k], gradient, 0, size);
      largest = Math.abs(values[k]) > Math.abs(values[largest]) ? k : largest;
    }
    double square = Vectors.dot(values, values);
    double explained = projected(units);
    double noise = Math.max(0, 1 - Vectors.dot(column, column, 0, size));
    return noise + explained > DEPENDENT
        ? new Slope(
            Math.copySign(Math.sqrt(square), values[largest]),
            square > 0 ? Vectors.dot(gradient, gradient) / square : 0,
            noise,
            explained / (noise + explained),
            tested[largest],
            size)
        : null;
  }

  /** The squared length of the column's projection on some vectors, which are made orthogonal. */
  private double projected(double[][] vectors) {
    double sum = 0;
    for (int k = 0; k < vectors.length; k++) {
      double[] vector = vectors[k];
      double length = Vectors.dot(vector, vector);
      double along = Vectors.dot(vector, column, 0, vector.length);
      sum += along * along / length;
      for (int later = k + 1; later < vectors.length; later++) {
        double overlap = Vectors.dot(vector, vectors[later]) / length;
        Vectors.addScaled(-overlap, vector, vectors[later], 0, vector.length);
      }
    }
    return sum;
  }

  /**
   * One coefficient, with each node's input as its instrument. For predictors X and instruments Z
   * the coefficients are {@code A Z'y} with {@code A = (Z'X)^-1}, and their spread is {@code A Z'Z
   * A'}. The share is of the residual with the coefficient held at 0, so that a weak instrument
   * loses power and does not make a false edge.
   */
  @Nullable Slope instrumented(int predictor, int[] more, int[] inputs) {
    int[] x =
        IntStream.concat(
                IntStream.of(predictor),
                IntStream.concat(Arrays.stream(members, 0, own), Arrays.stream(more)))
            .distinct()
            .toArray();
    int[] z = Arrays.stream(x).map(v -> v < inputs.length ? inputs[v] : v).toArray();
    DecompositionSolver solver = new LUDecomposition(block(z, x), DEPENDENT).getSolver();
    if (!solver.isNonSingular()) {
      return null;
    }
    RealMatrix inverse = solver.getInverse();
    double[] values = inverse.operate(entries(target, z));
    double[] spreads = inverse.operate(block(z, z).operate(inverse.getRow(0)));
    double without = residualVariance(x, Vectors.sum(values, -values[0] / spreads[0], spreads));
    double unit = scales[target] / scales[predictor];
    return without > DEPENDENT && spreads[0] > 0
        ? new Slope(
            values[0] * unit,
            spreads[0] * unit * unit,
            residualVariance(x, values),
            Math.min(1, values[0] * values[0] / (spreads[0] * without)),
            predictor,
            x.length)
        : null;
  }

  private double residualVariance(int[] x, double[] coefficients) {
    double[] pulls = Vectors.sum(block(x, x).operate(coefficients), -2, entries(target, x));
    return Math.max(0, 1 + Vectors.dot(coefficients, pulls));
  }

  private RealMatrix block(int[] rows, int[] columns) {
    return new Array2DRowRealMatrix(
        Arrays.stream(rows).mapToObj(row -> entries(row, columns)).toArray(double[][]::new), false);
  }

  private double[] entries(int row, int[] columns) {
    double[] entries = new double[columns.length];
    gram.gather(row, columns, columns.length, entries);
    return entries;
  }

  /** A variable's position in the factor, to which it is added if need be; -1 if it cannot be. */
  private int include(int variable) {
    int size = factor.size();
    for (int position = 0; position < size; position++) {
      if (members[position] == variable) {
        return position;
      }
    }
    gram.gather(variable, members, size, column);
    members[size] = variable;
    return factor.append(column, gram.entry(variable, variable)) ? size : -1;
  }
}
