package dev.edgewise.directed;

/** The model of one series by its own past. */
public final class Autoregression {
  private Autoregression() {}

  /**
   * The coefficients of the lags from 1 on, by the recursion of Levinson and Durbin, at the order
   * with the lowest criterion of Hannan and Quinn (1979).
   *
   * @param covariances the sums of the centred series' products, from lag 0 on
   */
  public static double[] fit(double[] covariances, double rows) {
    double[] best = new double[0];
    double[] present = best;
    double left = 1;
    double lowest = 0;
    for (int order = 1; order < covariances.length && covariances[0] > 0 && left > 1e-12; order++) {
      double unexplained = covariances[order];
      for (int k = 1; k < order; k++) {
        unexplained -= present[k - 1] * covariances[order - k];
      }
      double reflection = unexplained / (left * covariances[0]);
      double[] longer = new double[order];
      for (int k = 1; k < order; k++) {
        longer[k - 1] = present[k - 1] - reflection * present[order - k - 1];
      }
      longer[order - 1] = reflection;
      present = longer;
      left *= 1 - reflection * reflection;
      double score = rows * Math.log(left) + 2 * order * Math.log(Math.log(Math.max(16, rows)));
      if (score < lowest) {
        lowest = score;
        best = present;
      }
    }
    return best;
  }
}
