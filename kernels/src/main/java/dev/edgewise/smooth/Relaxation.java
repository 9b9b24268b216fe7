package dev.edgewise.smooth;

import dev.edgewise.linalg.DenseGram;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.pairs.Above;
import dev.edgewise.pairs.PairList;
import dev.edgewise.pairs.Pairs;
import dev.edgewise.solving.Certificate;
import dev.edgewise.solving.Milestones;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The convex relaxation of noisy edge selection: minimises {@code tr(X'(I + alpha L)^-1 X) + alpha
 * tr(X'LX) - |X|^2} over weights from 0 to 1 on the allowed pairs that sum to K.
 *
 * <p>It is solved without the semidefinite form, by projected gradients with Barzilai-Borwein steps
 * (Birgin, Martinez and Raydan 2000). The derivative by a weight is alpha times its distance in X
 * less that in the denoised signals. The certificate is the Frank-Wolfe gap, as a share of {@code
 * alpha tr(X'LX)}.
 */
final class Relaxation {
  /** A step need only improve on the worst of so many last objectives. */
  private static final int MEMORY = 10;

  private static final int MOST_HALVINGS = 30;

  private final double[][] distances;
  private final EdgeSelection problem;
  private final PairList pairs;
  private final double[] lengths;

  /** The lower triangle of the weights. */
  record Solution(double[][] weights, Certificate certificate) {}

  private record Point(double[] weights, double objective, double[] gradient, double scale)
      implements Serializable {}

  /**
   * Where a step starts.
   *
   * @param recent the last objectives
   */
  private record State(Point point, double[] recent, double length, int step)
      implements Serializable {}

  Relaxation(double[][] distances, EdgeSelection problem) {
    this.distances = distances;
    this.problem = problem;
    pairs =
        Above.of(
            Pairs.of(new DenseGram(distances)),
            (i, j, z) -> problem.prior().allows(i, j) ? 0 : -1,
            0);
    lengths = pairs.map((i, j, z) -> z);
  }

  Solution solve(Milestones milestones) {
    int m = lengths.length;
    double typical = Arrays.stream(lengths).average().orElseThrow();
    // The curvature by a weight grows with its distance.
    double[] metric =
        Arrays.stream(lengths)
            .map(z -> typical == 0 ? 1 : 1 / (problem.alpha() * (z + 1e-9 * typical)))
            .toArray();
    State start = milestones.latest("relaxation", State.class).orElseGet(() -> start(metric));
    Point point = start.point;
    double[] recent = start.recent.clone();
    double length = start.length;
    double gap = gap(point);
    for (int step = start.step;
        step < problem.stopping().maxIterations() && gap > problem.stopping().tolerance();
        step++) {
      double[] direction = point.weights.clone();
      Vectors.addScaled(-length, Vectors.times(metric, point.gradient), direction, 0, m);
      direction = project(direction, metric);
      Vectors.addScaled(-1, point.weights, direction, 0, m);
      Point next = search(point, direction, Arrays.stream(recent).max().orElseThrow());
      double moved = 0;
      double curved = 0;
      for (int e = 0; e < m; e++) {
        double move = next.weights[e] - point.weights[e];
        moved += move * move / metric[e];
        curved += move * (next.gradient[e] - point.gradient[e]);
      }
      length = curved > 0 ? Math.min(1e8, moved / curved) : 1;
      point = next;
      recent[step % MEMORY] = point.objective;
      gap = gap(point);
      State state = new State(point, recent.clone(), length, step + 1);
      milestones.offer("relaxation", State.class, () -> state);
    }
    double[][] weights = new double[distances.length][distances.length];
    for (int e = 0; e < m; e++) {
      weights[pairs.higher(e)][pairs.lower(e)] = point.weights[e];
    }
    return new Solution(weights, Certificate.of(gap, problem.stopping()));
  }

  private State start(double[] metric) {
    Point point = at(project(new double[metric.length], metric));
    double[] recent = new double[MEMORY];
    Arrays.fill(recent, point.objective);
    return new State(point, recent, 1, 0);
  }

  private Point search(Point from, double[] direction, double ceiling) {
    double slope = Vectors.dot(from.gradient, direction, 0, direction.length);
    for (int halving = 0; ; halving++) {
      double length = Math.scalb(1.0, -halving);
      double[] moved = from.weights.clone();
      Vectors.addScaled(length, direction, moved, 0, moved.length);
      Point next = at(moved);
      if (next.objective <= ceiling + 1e-4 * length * slope + 1e-13 * from.scale
          || halving == MOST_HALVINGS) {
        return next;
      }
    }
  }

  private Point at(double[] weights) {
    Denoiser denoiser = Denoiser.on(pairs.graph(distances.length, weights), problem.alpha());
    double[][] smooth = denoiser.distances(distances);
    double scale = problem.alpha() * Vectors.dot(weights, lengths, 0, weights.length);
    return new Point(
        weights,
        scale - denoiser.cost(distances),
        pairs.map((i, j, z) -> problem.alpha() * (z - smooth[i][j])),
        scale);
  }

  private double gap(Point point) {
    double[] sorted = point.gradient.clone();
    Arrays.sort(sorted);
    double best = Arrays.stream(sorted, 0, problem.edges()).sum();
    return point.scale == 0
        ? 0
        : Math.max(0, Vectors.dot(point.gradient, point.weights, 0, sorted.length) - best)
            / point.scale;
  }

  /**
   * The nearest feasible weights in a diagonal metric: all move along it until, cut off at 0 and 1,
   * they sum to K.
   */
  private double[] project(double[] wanted, double[] metric) {
    int m = wanted.length;
    double low = IntStream.range(0, m).mapToDouble(e -> -wanted[e] / metric[e]).min().orElseThrow();
    double high =
        IntStream.range(0, m).mapToDouble(e -> (1 - wanted[e]) / metric[e]).max().orElseThrow();
    double[] weights = new double[m];
    double level = (low + high) / 2;
    for (int step = 0; step < 200; step++) {
      double surplus = -problem.edges();
      double slope = 0;
      for (int e = 0; e < m; e++) {
        double free = wanted[e] + level * metric[e];
        weights[e] = free <= 0 ? 0 : free >= 1 ? 1 : free;
        surplus += weights[e];
        slope += free > 0 && free < 1 ? metric[e] : 0;
      }
      low = surplus < 0 ? level : low;
      high = surplus < 0 ? high : level;
      double newton = level - surplus / slope;
      double next = newton > low && newton < high ? newton : (low + high) / 2;
      if (Math.abs(surplus) <= 1e-13 * problem.edges() || next == level) {
        break;
      }
      level = next;
    }
    return weights;
  }
}
