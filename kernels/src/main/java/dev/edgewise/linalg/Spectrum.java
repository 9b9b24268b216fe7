package dev.edgewise.linalg;

import java.util.Arrays;
import java.util.SplittableRandom;

/** The smallest and the largest eigenvalue of a symmetric matrix. */
public record Spectrum(double lowest, double highest) {
  private static final int MOST_STEPS = 400;

  /** Estimates both from inside by the Lanczos iteration, in a few hundred sparse products. */
  public static Spectrum of(SparseRows symmetric) {
    int n = symmetric.rowCount();
    double[] diagonal = new double[MOST_STEPS];
    double[] beside = new double[MOST_STEPS + 1];
    double[] previous = new double[n];
    double[] current = new SplittableRandom(1).doubles(n, -1, 1).toArray();
    normalise(current);
    double bound = 0;
    int steps = 0;
    do {
      double[] next = new double[n];
      double[] vector = current;
      symmetric.forEach((i, j, value) -> next[i] += value * vector[j]);
      Vectors.addScaled(-beside[steps], previous, next, 0, n);
      diagonal[steps] = Vectors.dot(next, current, 0, n);
      Vectors.addScaled(-diagonal[steps], current, next, 0, n);
      beside[steps + 1] = normalise(next);
      bound = Math.max(bound, beside[steps] + Math.abs(diagonal[steps]) + beside[steps + 1]);
      previous = current;
      current = next;
      steps++;
    } while (steps < MOST_STEPS && beside[steps] > 1e-12 * bound);
    double[] used = Arrays.copyOf(diagonal, steps);
    return new Spectrum(
        eigenvalue(used, beside, 0, bound), eigenvalue(used, beside, steps - 1, bound));
  }

  private static double normalise(double[] vector) {
    double length = Math.sqrt(Vectors.dot(vector, vector, 0, vector.length));
    Arrays.setAll(vector, i -> vector[i] / length);
    return length;
  }

  /**
   * Bisects for an eigenvalue of a tridiagonal matrix. Its negative pivots count the eigenvalues
   * below the shift.
   */
  private static double eigenvalue(double[] diagonal, double[] beside, int rank, double bound) {
    double low = -bound;
    double high = bound;
    for (int step = 0; step < 60; step++) {
      double shift = (low + high) / 2;
      int below = 0;
      double pivot = 1;
      for (int k = 0; k < diagonal.length; k++) {
        pivot = diagonal[k] - shift - beside[k] * beside[k] / pivot;
        below += pivot < 0 ? 1 : 0;
      }
      if (below > rank) {
        high = shift;
      } else {
        low = shift;
      }
    }
    return (low + high) / 2;
  }
}
