package dev.edgewise.lasso;

import java.util.Arrays;

/** The weighted sum of absolute coefficients. Each predictor is a candidate. */
final class AbsolutePenalty implements Penalty {
  private static final int SWEEPS_PER_SOLVE = 2;

  private final Regression regression;
  private final WorkingSet set;
  private final Support support;

  /** By variable, or empty if all are 1. */
  private final double[] weights;

  AbsolutePenalty(Regression regression, WorkingSet set, Support support) {
    this.regression = regression;
    this.set = set;
    this.support = support;
    weights =
        regression.isRestricted()
            ? regression.weightsOfAll(regression.end())
            : regression.weights();
  }

  @Override
  public double[] strengths(double[] pulls) {
    if (weights.length == 0 && !regression.nonnegative()) {
      return pulls;
    }
    double[] strengths = new double[pulls.length];
    Arrays.setAll(strengths, j -> Math.max(0, strength(pulls[j])) / weight(j));
    return strengths;
  }

  @Override
  public boolean isOutside(int variable) {
    return variable >= regression.first()
        && variable != regression.target()
        && !set.contains(variable)
        && weight(variable) < Double.POSITIVE_INFINITY;
  }

  @Override
  public double unit(int variable) {
    return set.unit(variable) / weight(variable);
  }

  @Override
  public void enter(int variable) {
    set.add(variable, weight(variable));
  }

  @Override
  public int candidateOf(int variable) {
    return variable;
  }

  @Override
  public void sweep(double penalty, double slack) {
    for (int at = 0; at < set.size; at++) {
      double coefficient = set.coefficients[at];
      double threshold = penalty * set.weights[at];
      if (coefficient != 0 || strength(set.pulls[at]) - threshold > slack * set.units[at]) {
        double variance = set.products[at][at];
        double free = set.pulls[at] + variance * coefficient;
        double excess = strength(free) - threshold;
        set.move(at, excess > 0 ? Math.copySign(excess, free) / variance : 0);
      }
    }
  }

  @Override
  public void accelerate(double penalty, int sweeps) {
    if (sweeps % SWEEPS_PER_SOLVE == 0 && sweeps >= support.cost()) {
      support.minimise(penalty);
    }
  }

  @Override
  public double residual(double penalty) {
    double worst = 0;
    for (int at = 0; at < set.size; at++) {
      double coefficient = set.coefficients[at];
      double threshold = penalty * set.weights[at];
      double violation =
          coefficient == 0
              ? strength(set.pulls[at]) - threshold
              : Math.abs(set.pulls[at] - Math.copySign(threshold, coefficient));
      if (!(violation <= worst * set.units[at])) {
        worst = Math.max(worst, violation / set.units[at]);
      }
    }
    return worst;
  }

  @Override
  public double entryPenalty() {
    double largest = 0;
    for (int at = 0; at < set.size; at++) {
      if (set.coefficients[at] == 0 && set.weights[at] > 0) {
        largest = Math.max(largest, strength(set.pulls[at]) / set.weights[at]);
      }
    }
    return largest;
  }

  private double weight(int variable) {
    return weights.length == 0 ? 1 : weights[variable];
  }

  private double strength(double pull) {
    return regression.nonnegative() ? pull : Math.abs(pull);
  }
}
