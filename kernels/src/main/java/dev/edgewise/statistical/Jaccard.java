package dev.edgewise.statistical;

import dev.edgewise.moments.Moments;
import dev.edgewise.pairs.Association;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Gamma;

/**
 * Of the samples in which either of two nodes is present, the share in which both are. The scanned
 * value is the covariance of their indicators.
 *
 * <p>The test is Fisher's exact one, one-sided: whether they are together more often than by
 * chance.
 *
 * @param present in how many samples each node is
 * @param inflation how many samples hold the evidence of one independent one. The log of a small
 *     p-value grows with the samples, and is divided by this, which errs on the side of caution.
 */
public record Jaccard(double samples, double[] present, double inflation, long tests)
    implements Association {
  /** From the moments of ones for presence and zeros for absence. */
  public static Jaccard of(Moments indicators, double inflation) {
    double samples = (double) indicators.count();
    long varying =
        IntStream.range(0, indicators.size()).filter(i -> !indicators.isConstant(i)).count();
    return new Jaccard(
        samples,
        IntStream.range(0, indicators.size())
            .mapToDouble(i -> Math.rint(samples * indicators.centre().mean(i)))
            .toArray(),
        inflation,
        varying * (varying - 1) / 2);
  }

  /** A node that is always or never present has no edges. */
  @Override
  public double weight(int node, int earlier, double value) {
    double both = both(node, earlier, value);
    return both == 0 || Math.max(present[node], present[earlier]) == samples
        ? 0
        : both / (present[node] + present[earlier] - both);
  }

  /** Minus the log of the hypergeometric distribution's upper tail. */
  @Override
  public double evidence(int node, int earlier, double value) {
    double a = present[node];
    double b = present[earlier];
    double both = both(node, earlier, value);
    if (both <= Math.max(0, a + b - samples)) {
      return 0;
    }
    // Summing away from the mode ends soon, so the lower tail stands in where it is the smaller.
    boolean upper = both > a * b / samples;
    double k = upper ? both : both - 1;
    double logFirst = logChoose(a, k) + logChoose(samples - a, b - k) - logChoose(samples, b);
    double sum = 0;
    for (double term = 1; term > 1e-17 * sum; k += upper ? 1 : -1) {
      sum += term;
      double neither = samples - a - b + k;
      term *=
          upper
              ? (a - k) * (b - k) / ((k + 1) * (neither + 1))
              : k * neither / ((a - k + 1) * (b - k + 1));
    }
    return Math.max(0, upper ? -logFirst - Math.log(sum) : -Math.log1p(-Math.exp(logFirst) * sum))
        / inflation;
  }

  @Override
  public double pValue(double evidence) {
    return Math.exp(-evidence);
  }

  private double both(int node, int earlier, double covariance) {
    return Math.abs(Math.rint(samples * covariance + present[node] * present[earlier] / samples));
  }

  private static double logChoose(double n, double k) {
    return Gamma.logGamma(n + 1) - Gamma.logGamma(k + 1) - Gamma.logGamma(n - k + 1);
  }
}
