package dev.edgewise.smooth;

import dev.edgewise.linalg.ConjugateGradients;
import dev.edgewise.linalg.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Finds potentials u at which the weights {@code w_ij = gain_ij max(0, u_i + u_j - cost_ij)} give
 * every node the degree that it asks for. That is the dual of both smoothness models, and has one
 * variable per node.
 *
 * <p>A sweep balances each node exactly, which finds the pairs that are on. A Newton step by
 * conjugate gradients then moves all nodes together. The excess {@code u_i + u_j - cost_ij} is
 * updated and never recomputed, since it can be far smaller than its terms.
 */
final class DegreeDual {
  private static final int MOST_BISECTIONS = 40;
  private static final int MOST_CG_STEPS = 200;

  /** With no new low in the residual for so many steps, rounding has the upper hand. */
  private static final int PATIENCE = 25;

  private final Candidates pairs;
  private final DegreeTerm term;
  private final double[] gains;
  private final double[] potentials;
  private final double[] excess;
  private int steps;

  /** The potentials are the start, and are overwritten. */
  DegreeDual(
      Candidates pairs, DegreeTerm term, double[] costs, double[] gains, double[] potentials) {
    this.pairs = pairs;
    this.term = term;
    this.gains = gains;
    this.potentials = potentials;
    excess = pairs.sums(potentials);
    Vectors.addScaled(-1, costs, excess, 0, excess.length);
  }

  /** Steps until no degree is off by more than this share, and returns the weights. */
  double[] solve(double tolerance, int mostSteps) {
    double lowest = Double.POSITIVE_INFINITY;
    for (int idle = 0; ; idle++) {
      sweep();
      double[] weights = new double[excess.length];
      Arrays.setAll(weights, e -> excess[e] > 0 ? gains[e] * excess[e] : 0);
      double[] lacking = pairs.degrees(weights);
      double mean = mean(potentials);
      double residual = 0;
      for (int i = 0; i < lacking.length; i++) {
        if (isLeftOut(i)) {
          continue;
        }
        double asked = term.degree(potentials[i], mean);
        lacking[i] = asked - lacking[i];
        residual =
            Math.max(
                residual, Math.abs(lacking[i]) / (term.isCentred() ? Math.max(1, asked) : asked));
      }
      idle = residual < lowest ? 0 : idle;
      lowest = Math.min(lowest, residual);
      if (++steps >= mostSteps || !(residual > tolerance) || idle > PATIENCE) {
        return weights;
      }
      advance(newtonDirection(lacking, Math.max(1e-3, Math.min(0.1, residual))), lacking);
    }
  }

  int steps() {
    return steps;
  }

  /** The logarithm of a degree that must be 0 is no part of the objective. */
  private boolean isLeftOut(int node) {
    return !term.isCentred() && pairs.isIsolated(node);
  }

  private void sweep() {
    double mean = mean(potentials);
    for (int i = 0; i < potentials.length; i++) {
      double rise = isLeftOut(i) ? 0 : balance(i, mean);
      potentials[i] += rise;
      for (int at = pairs.starts[i]; at < pairs.starts[i + 1]; at++) {
        excess[pairs.incident[at]] += rise;
      }
    }
  }

  /**
   * Solves with the pairs that are on, until that leaves the same ones on. After the first round
   * the rise only falls.
   */
  private double balance(int node, double mean) {
    int from = pairs.starts[node];
    int to = pairs.starts[node + 1];
    double rise = 0;
    for (int round = 0, before = -1; round <= to - from + 1; round++) {
      double present = 0;
      double slope = 0;
      int on = 0;
      int nearest = from < to ? pairs.incident[from] : -1;
      for (int at = from; at < to; at++) {
        int e = pairs.incident[at];
        if (excess[e] + rise > 0) {
          present += gains[e] * excess[e];
          slope += gains[e];
          on++;
        } else if (on == 0 && excess[e] > excess[nearest]) {
          nearest = e;
        }
      }
      if (on == before) {
        break;
      }
      // A logarithm always needs a pair.
      boolean forced = on == 0 && !term.isCentred();
      before = forced ? -2 : on;
      rise =
          term.balance(
              potentials[node],
              mean,
              forced ? gains[nearest] * excess[nearest] : present,
              forced ? gains[nearest] : slope);
    }
    return rise;
  }

  private double[] newtonDirection(double[] lacking, double reduction) {
    int[] on = IntStream.range(0, excess.length).filter(e -> excess[e] > 0).toArray();
    int[] lower = Vectors.gather(pairs.lower, on);
    int[] higher = Vectors.gather(pairs.higher, on);
    double[] slopes = Vectors.gather(gains, on);
    double[] own = Arrays.stream(potentials).map(term::curvature).toArray();
    double[] scales = own.clone();
    for (int k = 0; k < on.length; k++) {
      scales[lower[k]] += slopes[k];
      scales[higher[k]] += slopes[k];
    }
    Arrays.setAll(scales, i -> 1 / scales[i]);
    return ConjugateGradients.solve(
        v -> {
          double[] product = Vectors.times(own, v);
          Vectors.addScaled(-mean(v), own, product, 0, product.length);
          for (int k = 0; k < lower.length; k++) {
            double flow = slopes[k] * (v[lower[k]] + v[higher[k]]);
            product[lower[k]] += flow;
            product[higher[k]] += flow;
          }
          return product;
        },
        residual -> Vectors.times(scales, residual),
        lacking,
        reduction,
        MOST_CG_STEPS);
  }

  /**
   * Goes the whole way if the dual's slope has at most just turned there, and else to where it has
   * nearly vanished.
   */
  private void advance(double[] direction, double[] lacking) {
    double[] rises = pairs.sums(direction);
    double start = -Vectors.dot(lacking, direction, 0, direction.length);
    double low = 0;
    double high = 1;
    double length = 1;
    for (int step = 0; step < MOST_BISECTIONS; step++) {
      double slope = slope(direction, rises, length);
      if (slope <= -0.1 * start && (step == 0 || slope >= 0.5 * start)) {
        low = length;
        break;
      }
      low = slope < 0 ? length : low;
      high = slope < 0 ? high : length;
      length = (low + high) / 2;
    }
    Vectors.addScaled(low, direction, potentials, 0, potentials.length);
    Vectors.addScaled(low, rises, excess, 0, excess.length);
  }

  private double slope(double[] direction, double[] rises, double length) {
    double slope = 0;
    for (int e = 0; e < excess.length; e++) {
      double moved = excess[e] + length * rises[e];
      slope += moved > 0 ? gains[e] * moved * rises[e] : 0;
    }
    double mean = mean(potentials) + length * mean(direction);
    for (int i = 0; i < direction.length; i++) {
      slope -= direction[i] * term.degree(potentials[i] + length * direction[i], mean);
    }
    return slope;
  }

  private double mean(double[] values) {
    return term.isCentred() ? Arrays.stream(values).average().orElseThrow() : 0;
  }
}
