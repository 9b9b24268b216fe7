package dev.edgewise.moments;

import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Values of which only the ratios within a row mean anything, such as counts of sequenced reads.
 */
public final class Compositions {
  private static final double TRIMMED = 0.2;
  private static final int MOST_ROUNDS = 50;

  private Compositions() {}

  /**
   * Writes over the first values their centred log-ratios (Aitchison 1982). None may be negative. A
   * zero counts as half the row's smallest other value, and a row of zeros becomes missing.
   */
  public static void centreLogs(double[] row, int count) {
    double least = Double.POSITIVE_INFINITY;
    for (int i = 0; i < count; i++) {
      least = row[i] > 0 ? Math.min(least, row[i]) : least;
    }
    double sum = 0;
    int present = 0;
    for (int i = 0; i < count; i++) {
      row[i] = Math.log(row[i] == 0 ? least / 2 : row[i]);
      sum += Double.isNaN(row[i]) ? 0 : row[i];
      present += Double.isNaN(row[i]) ? 0 : 1;
    }
    for (int i = 0; i < count; i++) {
      row[i] -= sum / present;
    }
  }

  /**
   * The moments of the logarithms themselves, from those of the centred ones. Centring takes {@code
   * u 1' + 1 u'} from the covariance. If most pairs are unrelated, u is that which leaves each
   * row's trimmed mean off the diagonal at zero. The result need not be semidefinite.
   */
  public static Moments uncentred(Moments centred) {
    int n = centred.size();
    if (n < 4 || centred.count() == 0) {
      return centred;
    }
    Scatter.Triangle scatter = centred.scatter().triangle();
    double scale = IntStream.range(0, n).mapToDouble(scatter::diagonal).average().orElseThrow();
    double[] u = new double[n];
    for (int round = 0; round < MOST_ROUNDS; round++) {
      double[] left =
          IntStream.range(0, n).parallel().mapToDouble(i -> trimmedMean(scatter, u, i)).toArray();
      double common = Arrays.stream(left).average().orElseThrow() / 2;
      Arrays.setAll(u, i -> u[i] - left[i] + common);
      if (Vectors.largest(left) < 1e-9 * scale) {
        break;
      }
    }
    double[][] rows = Matrices.copy(scatter.rows());
    for (int i = 0; i < n; i++) {
      for (int j = 0; j < i; j++) {
        rows[i][j] += u[i] + u[j];
      }
      rows[i][i] = Math.max(rows[i][i] / 10, rows[i][i] + 2 * u[i]);
    }
    return new Moments(centred.count(), centred.centre(), new Scatter.Triangle(rows));
  }

  private static double trimmedMean(Scatter scatter, double[] u, int i) {
    double[] row = new double[u.length];
    scatter.row(i, row);
    Vectors.addScaled(1, u, row, 0, row.length);
    row[i] = Double.POSITIVE_INFINITY;
    Arrays.sort(row);
    int cut = (int) (TRIMMED * (row.length - 1));
    return u[i] + Arrays.stream(row, cut, row.length - 1 - cut).average().orElseThrow();
  }
}
