package dev.edgewise.inference;

import dev.edgewise.lasso.Fit;
import dev.edgewise.lasso.Lasso;
import dev.edgewise.lasso.Regression;
import dev.edgewise.linalg.Gram;
import dev.edgewise.solving.Stopping;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The lasso that finds what a test must hold fixed, on a matrix of correlations.
 *
 * <p>Among M predictors and P samples the penalty is {@code sigma sqrt(2 log M / P)}, which chance
 * alone seldom passes. The noise level sigma starts at 1, and is then that which least squares on
 * the selected predictors leaves, until it stops falling.
 *
 * @param penalty if given, it is used as it is
 * @param samples how many independent ones the data is worth
 */
public record Pilot(@Nullable Double penalty, double samples, Stopping stopping)
    implements Serializable {
  private static final int MOST_ROUNDS = 8;
  private static final double LEAST_NOISE = 1e-4;

  /** The fit of one regression. */
  public Fit fit(Gram correlations, Regression regression) {
    if (penalty != null) {
      return solve(correlations, regression, penalty, null);
    }
    double chance = chance(regression);
    double noise = 1;
    Fit fit = solve(correlations, regression, chance, null);
    for (int round = 1; round < MOST_ROUNDS && fit.size() < samples / 4; round++) {
      double left =
          Math.max(LEAST_NOISE, Math.sqrt(fit.unexplained()[0] * samples / (samples - fit.size())));
      if (!(left < 0.97 * noise)) {
        break;
      }
      noise = left;
      fit = solve(correlations, regression, noise * chance, fit);
    }
    return fit;
  }

  /** The penalty for a noise level of 1, which is the largest that it chooses itself. */
  public double chance(Regression regression) {
    return Math.sqrt(2 * Math.log(regression.end() - regression.first()) / samples);
  }

  /** The predictors that are selected when some variables are barred. */
  int[] supportWithout(Gram correlations, Regression regression, int[] barred) {
    double[] weights = new double[regression.end()];
    Arrays.fill(weights, 1);
    Arrays.stream(barred).forEach(variable -> weights[variable] = Double.POSITIVE_INFINITY);
    return fit(correlations, regression.weighted(weights).with(regression.listed()))
        .coefficients()
        .columns();
  }

  /** Whether it selects at all. Without a penalty every predictor is kept. */
  boolean selects() {
    return penalty == null || penalty > 0;
  }

  private Fit solve(Gram gram, Regression regression, double lambda, @Nullable Fit start) {
    return Lasso.path(
            gram,
            List.of(regression),
            new double[] {lambda},
            start == null ? null : start.coefficients(),
            stopping)
        .get(0);
  }
}
