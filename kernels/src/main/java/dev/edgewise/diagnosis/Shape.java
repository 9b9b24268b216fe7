package dev.edgewise.diagnosis;

/** The first four moments of one variable. A constant one has NaN for the last two. */
public record Shape(double count, double mean, double variance, double skewness, double kurtosis) {
  /** From the sums of the powers 0 to 4 of the values less an origin. */
  static Shape of(double origin, double[] powers) {
    double count = powers[0];
    double[] central = shifted(powers, -powers[1] / count);
    double variance = Math.max(0, central[2] / count);
    return new Shape(
        count,
        origin + powers[1] / count,
        variance,
        central[3] / count / Math.pow(variance, 1.5),
        central[4] / count / (variance * variance));
  }

  /** From the sums of the powers of x, from the power 0 on, those of {@code x + by}. */
  static double[] shifted(double[] powers, double by) {
    double[] moved = powers.clone();
    for (int from = 1; from < moved.length; from++) {
      for (int power = moved.length - 1; power >= from; power--) {
        moved[power] += by * moved[power - 1];
      }
    }
    return moved;
  }

  /** How many deviations a value lies from the mean. */
  public double distance(double value) {
    return Math.abs(value - mean) / Math.sqrt(variance);
  }
}
