package dev.edgewise.linalg;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/** Seeded test data, and textbook statistics of it that share no code with the product. */
public final class Samples {
  private Samples() {}

  /** Rows of variables that share a factor of the given strength and lean on their predecessor. */
  public static double[][] correlated(long seed, int rows, int columns, double common) {
    Random random = new Random(seed);
    double[][] x = new double[rows][columns];
    for (double[] row : x) {
      double factor = random.nextGaussian();
      double own = 0;
      for (int j = 0; j < columns; j++) {
        own = 0.6 * own + random.nextGaussian();
        row[j] = own + common * factor;
      }
    }
    return x;
  }

  /** The covariance with divisor P, by Commons Math's two passes. */
  public static double[][] covariance(double[][] x) {
    return new org.apache.commons.math3.stat.correlation.Covariance(x, false)
        .getCovarianceMatrix()
        .getData();
  }

  public static double[][] dense(SparseRows sparse, int columns) {
    double[][] dense = new double[sparse.rowCount()][columns];
    sparse.forEach((i, j, value) -> dense[i][j] = value);
    return dense;
  }

  public static double largestDifference(double[][] first, double[][] second) {
    assertThat(first).hasSameDimensionsAs(second);
    double largest = 0;
    for (int i = 0; i < first.length; i++) {
      for (int j = 0; j < first[i].length; j++) {
        largest = Math.max(largest, Math.abs(first[i][j] - second[i][j]));
      }
    }
    return largest;
  }

  public static List<Backend> backends() {
    return List.of(new OpenBlas(), new Netlib());
  }

  /** Each row of a series from the L-th on, followed by its L predecessors. */
  public static double[][] windows(double[][] series, int lags) {
    return IntStream.range(lags, series.length)
        .mapToObj(
            t ->
                IntStream.rangeClosed(0, lags)
                    .boxed()
                    .flatMapToDouble(lag -> Arrays.stream(series[t - lag]))
                    .toArray())
        .toArray(double[][]::new);
  }
}
