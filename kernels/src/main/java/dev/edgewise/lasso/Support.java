package dev.edgewise.lasso;

import dev.edgewise.linalg.UpdatableCholesky;
import dev.edgewise.linalg.Vectors;
import java.util.Arrays;
import java.util.BitSet;

/**
 * The nonzero coefficients of a working set, with a Cholesky factor of their Gram matrix that
 * follows them along the path.
 *
 * <p>While the signs are fixed the lasso is a quadratic, so one solve with this factor ends what
 * would take coordinate descent thousands of sweeps on collinear data (Osborne, Presnell and
 * Turlach 2000).
 */
final class Support {
  private final WorkingSet set;
  private final UpdatableCholesky factor = new UpdatableCholesky();
  private final BitSet factored = new BitSet();

  /** The working-set position of each variable of the factor. */
  private int[] members = new int[0];

  private boolean held;

  private double[] slopes = new double[0];
  private double[] direction = new double[0];

  Support(WorkingSet set) {
    this.set = set;
  }

  /** With {@code signsHeld}, no coefficient may cross zero even where it has no penalty. */
  void reset(boolean signsHeld) {
    held = signsHeld;
    factor.truncate(0);
    factored.clear();
  }

  /** About how many sweeps of coordinate descent it costs to bring the factor up to date. */
  int cost() {
    return (set.size - factor.size()) / 3;
  }

  /** Minimises over the nonzero coefficients. One that reaches zero on the way stays there. */
  void minimise(double penalty) {
    synchronise(penalty);
    for (int k = 0; k < factor.size(); k++) {
      slopes[k] = slope(members[k], penalty);
    }
    while (factor.size() > 0) {
      int count = factor.size();
      System.arraycopy(slopes, 0, direction, 0, count);
      factor.solveLower(direction);
      factor.solveUpper(direction);
      int blocking = penalty > 0 || held ? firstToVanish(count, 1) : -1;
      double step = blocking < 0 ? 1 : stepToZero(blocking);
      advance(count, step, blocking);
      if (blocking < 0) {
        break;
      }
      for (int k = 0; k < count; k++) {
        slopes[k] *= 1 - step;
      }
      dropZeros();
    }
    set.refresh();
  }

  /**
   * How much variance least squares on the nonzero coefficients' predictors explains, of a variable
   * with these covariances.
   */
  double explainedVariance(double[] covariances) {
    synchronise(0);
    for (int k = 0; k < factor.size(); k++) {
      direction[k] = covariances[members[k]];
    }
    factor.solveLower(direction);
    return Vectors.dot(direction, direction, 0, factor.size());
  }

  /**
   * Makes the factor hold the nonzero coefficients, less those whose predictors depend on the rest.
   */
  private void synchronise(double penalty) {
    if (members.length <= set.size) {
      members = Arrays.copyOf(members, set.variables.length + 1);
      slopes = new double[members.length];
      direction = new double[members.length];
    }
    dropZeros();
    for (int at = 0; at < set.size; at++) {
      boolean open = !factored.get(at);
      while (open && set.coefficients[at] != 0) {
        open = !append(at) && penalty > 0 && shedDependence(at, penalty);
      }
    }
  }

  private boolean append(int at) {
    int count = factor.size();
    double[] row = set.products[at];
    for (int k = 0; k < count; k++) {
      direction[k] = row[members[k]];
    }
    members[count] = at;
    boolean independent = factor.append(direction, row[at]);
    factored.set(at, independent);
    return independent;
  }

  /**
   * Follows a failed append. Trading a dependent predictor against those that span it leaves the
   * loss as it is, so this goes the way that lowers the penalty until a coefficient vanishes.
   *
   * @return whether one did
   */
  private boolean shedDependence(int at, double penalty) {
    int count = factor.size();
    double curvature = set.products[at][at] - Vectors.dot(direction, direction, 0, count);
    factor.solveUpper(direction);
    direction[count] = -1;
    double descent = 0;
    for (int k = 0; k <= count; k++) {
      descent += direction[k] * slope(members[k], penalty);
    }
    if (Math.abs(descent) <= 1e-14 * set.units[at]) {
      // A tie, as between duplicate predictors: the later one gives way.
      descent = set.coefficients[at];
      curvature = 0;
    }
    for (int k = 0; k <= count; k++) {
      direction[k] *= Math.signum(descent);
    }
    int blocking =
        firstToVanish(count + 1, curvature > 0 ? Math.abs(descent) / curvature : Double.MAX_VALUE);
    if (blocking < 0) {
      return false;
    }
    advance(count + 1, stepToZero(blocking), blocking);
    dropZeros();
    set.refresh();
    return true;
  }

  /** The rate at which the objective falls as a nonzero coefficient rises. */
  private double slope(int at, double penalty) {
    return set.pulls[at] - Math.copySign(penalty * set.weights[at], set.coefficients[at]);
  }

  /**
   * The penalised member that the direction takes to zero first, or -1 if none gets there within
   * the step.
   */
  private int firstToVanish(int count, double longestStep) {
    int first = -1;
    double shortest = longestStep;
    for (int k = 0; k < count; k++) {
      double step = stepToZero(k);
      if (step > 0 && step <= shortest && (held || set.weights[members[k]] > 0)) {
        shortest = step;
        first = k;
      }
    }
    return first;
  }

  private double stepToZero(int k) {
    return -set.coefficients[members[k]] / direction[k];
  }

  private void advance(int count, double step, int blocking) {
    for (int k = 0; k < count; k++) {
      set.coefficients[members[k]] += step * direction[k];
    }
    if (blocking >= 0) {
      set.coefficients[members[blocking]] = 0;
    }
  }

  private void dropZeros() {
    for (int k = factor.size() - 1; k >= 0; k--) {
      if (set.coefficients[members[k]] == 0) {
        factored.clear(members[k]);
        factor.remove(k);
        System.arraycopy(members, k + 1, members, k, factor.size() - k);
        System.arraycopy(slopes, k + 1, slopes, k, factor.size() - k);
      }
    }
  }
}
