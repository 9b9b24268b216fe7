package dev.edgewise.inference;

import java.io.Serializable;
import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.math3.special.Beta;
import org.apache.commons.math3.util.FastMath;

/**
 * The estimate of one edge's weight, and its test.
 *
 * @param lag that of the source's largest coefficient; 0 without lags
 * @param error the standard error of the weight, or for a correlation that of its Fisher's z
 * @param freedom the degrees of freedom
 */
public record Effect(
    int source,
    int target,
    int lag,
    double weight,
    double error,
    boolean isCorrelation,
    double freedom,
    double pValue)
    implements Serializable {

  /** The two ends of the 95% interval. */
  public double[] interval() {
    double reach = error * new TDistribution(null, freedom).inverseCumulativeProbability(0.975);
    if (!isCorrelation) {
      return new double[] {weight - reach, weight + reach};
    }
    double z = FastMath.atanh(weight);
    return new double[] {Math.tanh(z - reach), Math.tanh(z + reach)};
  }

  /** The same with the larger of its own p-value and another. */
  Effect atLeast(double other) {
    return new Effect(
        source, target, lag, weight, error, isCorrelation, freedom, Math.max(pValue, other));
  }

  /** The p-value of the F test of so many coefficients, from that many times F. */
  static double pValueOf(double score, int tested, double freedom) {
    return Beta.regularizedBeta(freedom / (freedom + score), freedom / 2, tested / 2.0);
  }
}
