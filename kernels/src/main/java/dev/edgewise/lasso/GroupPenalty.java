package dev.edgewise.lasso;

import dev.edgewise.linalg.UpdatableCholesky;
import dev.edgewise.linalg.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The weighted sum of the Euclidean norms of groups of coefficients (Yuan and Lin 2006).
 *
 * <p>Block descent finds the groups. Where it is slow, Newton steps on the nonzero groups, on which
 * the objective is smooth, find the values.
 */
final class GroupPenalty implements Penalty {
  private static final int MOST_HALVINGS = 30;
  private static final int MOST_STEPS = 20;

  private final Regression regression;
  private final WorkingSet set;
  private final List<Group> groups = new ArrayList<>();
  private final BitSet entered = new BitSet();
  private final UpdatableCholesky hessian = new UpdatableCholesky();
  private final double[] strengths;
  private final double[] weights;

  GroupPenalty(Regression regression, WorkingSet set) {
    this.regression = regression;
    this.set = set;
    strengths = new double[regression.groups()];
    weights = new double[regression.groups()];
    Arrays.setAll(weights, group -> regression.weight(regression.first() + group));
  }

  @Override
  public double[] strengths(double[] pulls) {
    for (int group = 0; group < strengths.length; group++) {
      double squares = 0;
      for (int j = regression.first() + group; j < regression.end(); j += strengths.length) {
        squares += regression.isTarget(j) ? 0 : pulls[j] * pulls[j];
      }
      strengths[group] = Math.sqrt(squares) / weights[group];
    }
    return strengths;
  }

  @Override
  public boolean isOutside(int group) {
    return !entered.get(group) && weights[group] < Double.POSITIVE_INFINITY;
  }

  @Override
  public double unit(int group) {
    return members(group).mapToDouble(set::unit).max().orElse(0) / weights[group];
  }

  @Override
  public void enter(int group) {
    int from = set.size;
    members(group).forEach(variable -> set.add(variable, weights[group]));
    entered.set(group);
    if (set.size > from) {
      groups.add(new Group(set, from, set.size));
    }
  }

  @Override
  public int candidateOf(int variable) {
    return (variable - regression.first()) % strengths.length;
  }

  @Override
  public void sweep(double penalty, double slack) {
    for (Group group : groups) {
      if (group.norm(set.coefficients) > 0 || group.violation(penalty) > slack * group.unit) {
        group.minimise(penalty);
      }
    }
  }

  @Override
  public void accelerate(double penalty, int sweeps) {
    // A factorisation of k variables costs about as much as k / 10 sweeps.
    int size = active().stream().mapToInt(group -> group.to - group.from).sum();
    int steps = sweeps % Math.min(50, 4 + size / 10) == 0 ? MOST_STEPS : 0;
    while (steps > 0 && newtonStep(penalty)) {
      steps--;
    }
  }

  @Override
  public double residual(double penalty) {
    double worst = 0;
    for (Group group : groups) {
      worst = Math.max(worst, group.violation(penalty) / group.unit);
    }
    return worst;
  }

  @Override
  public double entryPenalty() {
    return groups.stream()
        .filter(group -> group.norm(set.coefficients) == 0 && group.weight > 0)
        .mapToDouble(group -> group.norm(set.pulls) / group.weight)
        .max()
        .orElse(0);
  }

  private List<Group> active() {
    return groups.stream().filter(group -> group.norm(set.coefficients) > 0).toList();
  }

  /**
   * Takes a Newton step, but no further than where a group would turn through zero. That group is
   * dropped if it lowers the objective.
   *
   * @return whether a step was taken and cut short, so that another is worthwhile
   */
  private boolean newtonStep(double penalty) {
    List<Group> active = active();
    double[] direction = newtonDirection(active, penalty);
    double step = 1;
    Group blocking = null;
    for (Group group : active) {
      double toZero =
          -Math.pow(group.norm(set.coefficients), 2)
              / Vectors.dot(set.coefficients, direction, group.from, group.to);
      if (group.threshold(penalty) > 0 && toZero > 0 && toZero < step) {
        step = toZero;
        blocking = group;
      }
    }
    double[] moves = new double[set.size];
    Vectors.addScaled(step, direction, moves, 0, set.size);
    if (blocking != null) {
      double[] dropping = moves.clone();
      IntStream.range(blocking.from, blocking.to)
          .forEach(at -> dropping[at] = -set.coefficients[at]);
      if (tryStep(active, dropping, 1, penalty)) {
        return true;
      }
    }
    for (int halving = 0; halving < MOST_HALVINGS; halving++) {
      if (tryStep(active, moves, Math.scalb(1.0, -halving), penalty)) {
        return blocking != null;
      }
    }
    return false;
  }

  private boolean tryStep(List<Group> active, double[] direction, double step, double penalty) {
    boolean descends = change(active, direction, step, penalty) < 0;
    if (descends) {
      Vectors.addScaled(step, direction, set.coefficients, 0, set.size);
      set.refresh();
    }
    return descends;
  }

  /** A group's predictors, less the target and constant ones. */
  private IntStream members(int group) {
    return IntStream.iterate(
            regression.first() + group, j -> j < regression.end(), j -> j + strengths.length)
        .filter(j -> !regression.isTarget(j) && set.unit(j) > 0);
  }

  /**
   * By working-set position. A group with direction u and norm t adds {@code lambda (I - uu') / t}
   * to the Hessian.
   */
  private double[] newtonDirection(List<Group> active, double penalty) {
    int size = set.size;
    int[] positions = new int[size];
    double[] column = new double[size];
    double[] slopes = new double[size];
    double[] b = set.coefficients;
    hessian.truncate(0);
    for (Group group : active) {
      double length = group.norm(b);
      double threshold = group.threshold(penalty);
      for (int at = group.from; at < group.to; at++) {
        int count = hessian.size();
        positions[count] = at;
        for (int k = 0; k <= count; k++) {
          int other = positions[k];
          double curvature =
              other < group.from
                  ? 0
                  : (other == at ? 1 : 0) - (b[at] / length) * (b[other] / length);
          column[k] = set.products[at][other] + threshold / length * curvature;
        }
        slopes[count] = set.pulls[at] - threshold * b[at] / length;
        // A little damping keeps dependent predictors in, and turns their step towards the nearest
        // zero group.
        hessian.append(column, column[count] * (1 + 100 * UpdatableCholesky.DEPENDENT));
      }
    }
    hessian.solveLower(slopes);
    hessian.solveUpper(slopes);
    double[] direction = new double[set.size];
    for (int k = 0; k < hessian.size(); k++) {
      direction[positions[k]] = slopes[k];
    }
    return direction;
  }

  /** The change of the objective under a step, in a form that stays accurate when it is tiny. */
  private double change(List<Group> active, double[] direction, double step, double penalty) {
    double change = 0;
    for (Group group : active) {
      double growth = 0;
      double squares = 0;
      for (int at = group.from; at < group.to; at++) {
        double move = step * direction[at];
        double moved = set.coefficients[at] + move;
        change +=
            move
                * (step / 2 * Vectors.dot(set.products[at], direction, 0, set.size)
                    - set.pulls[at]);
        growth += move * (set.coefficients[at] + moved);
        squares += moved * moved;
      }
      change +=
          group.threshold(penalty) * growth / (Math.sqrt(squares) + group.norm(set.coefficients));
    }
    return change;
  }
}
