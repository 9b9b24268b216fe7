package dev.edgewise.linalg;

import java.io.Serializable;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;

/**
 * A function of a sparse symmetric matrix, as a Chebyshev series on an interval that holds its
 * eigenvalues.
 */
public record Chebyshev(double centre, double radius, double[] coefficients)
    implements Serializable {
  private static final int MOST_POINTS = 1 << 13;

  /** The shortest series whose dropped terms are each below {@code tolerance} times the largest. */
  public static Chebyshev fit(
      DoubleUnaryOperator function, double low, double high, double tolerance) {
    double centre = (low + high) / 2;
    double radius = (high - low) / 2;
    for (int points = 64; points <= MOST_POINTS; points *= 2) {
      double[] terms = new double[points];
      for (int j = 0; j < points; j++) {
        double angle = Math.PI * (j + 0.5) / points;
        double value = function.applyAsDouble(centre + radius * Math.cos(angle)) / points;
        for (int k = 0; k < points; k++) {
          terms[k] += (k == 0 ? 1 : 2) * value * Math.cos(k * angle);
        }
      }
      double negligible = tolerance * Arrays.stream(terms).map(Math::abs).max().orElseThrow();
      int length = points;
      while (length > 1 && Math.abs(terms[length - 1]) <= negligible) {
        length--;
      }
      if (length < points - 16) {
        return new Chebyshev(centre, radius, Arrays.copyOf(terms, length));
      }
    }
    throw new IllegalArgumentException(
        "the function is not smooth enough on [" + low + ", " + high + "]");
  }

  /** Multiplies signals, given as a row per node and overwritten, by the function of the matrix. */
  public double[][] apply(SparseRows matrix, double[][] signals) {
    int width = signals[0].length;
    double[][] sum = new double[signals.length][width];
    double[][] previous = new double[signals.length][width];
    double[][] current = signals;
    for (int k = 0; k < coefficients.length; k++) {
      double gain = (k == 0 ? 1 : 2) / radius;
      for (int i = 0; i < signals.length; i++) {
        double[] next = previous[i];
        double[] own = current[i];
        Vectors.addScaled(coefficients[k], own, sum[i], 0, width);
        for (int s = 0; s < width; s++) {
          next[s] = -gain * centre * own[s] - next[s];
        }
        for (int at = matrix.starts()[i]; at < matrix.starts()[i + 1]; at++) {
          Vectors.addScaled(
              gain * matrix.values()[at], current[matrix.columns()[at]], next, 0, width);
        }
      }
      double[][] older = current;
      current = previous;
      previous = older;
    }
    return sum;
  }
}
