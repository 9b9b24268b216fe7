package dev.edgewise.coupled;

import dev.edgewise.linalg.Vectors;
import java.util.Arrays;

/**
 * The proximal maps of couplings that act on each entry alone, for one entry's values in all
 * periods. Each overwrites them. One thread uses one.
 */
final class Fusion {
  private final double[] weights;
  private final double total;
  private final int periods;
  private final boolean ordered;
  private final double[] low;
  private final double[] high;
  private final double[] knots;
  private final double[] slopes;
  private final double[] offsets;

  /** The weights w of the periods must be 1, except for {@link #absolute} on ordered ones. */
  Fusion(double[] weights, boolean ordered) {
    this.weights = weights;
    total = Arrays.stream(weights).sum();
    periods = weights.length;
    this.ordered = ordered;
    low = new double[periods];
    high = new double[periods];
    knots = new double[2 * periods];
    slopes = new double[2 * periods];
    offsets = new double[2 * periods];
  }

  /** Minimises {@code |x - y|^2 + c sum (x_t - x_u)^2}. */
  void squared(double[] y, double c) {
    double mean = mean(y);
    if (!ordered) {
      Arrays.setAll(y, t -> mean + (y[t] - mean) / (1 + c * periods));
      return;
    }
    // Elimination along the chain, in a form in which nothing cancels for a large c.
    double weight = 1;
    for (int t = 1; t < periods; t++) {
      low[t - 1] = weight;
      double passed = weight * (c / (weight + c));
      weight = 1 + passed;
      y[t] = (y[t] + passed * y[t - 1]) / weight;
    }
    for (int t = periods - 2; t >= 0; t--) {
      y[t] += (y[t + 1] - y[t]) * (c / (low[t] + c));
    }
  }

  /** Minimises {@code sum w_t (x_t - y_t)^2 / 2 + c sum |x_t - x_u|}. */
  void absolute(double[] y, double c) {
    double mean = mean(y);
    double sum = 0;
    boolean fused = true;
    for (int t = 0; t < periods && fused; t++) {
      sum += weights[t] * (y[t] - mean);
      fused = Math.abs(ordered ? sum : y[t] - mean) <= c;
    }
    if (fused) {
      Arrays.fill(y, mean);
    } else if (ordered) {
      chain(y, c);
    } else {
      cluster(y, c);
    }
  }

  /**
   * Dynamic programming on the derivative, which is piecewise linear and is clipped at each period
   * (Johnson 2013).
   */
  private void chain(double[] y, double c) {
    int left = periods;
    int right = periods - 1;
    for (int t = 0; t < periods; t++) {
      double bound = t == periods - 1 ? 0 : c;
      double slope = weights[t];
      double offset = -weights[t] * y[t] - (t == 0 ? 0 : c);
      for (; left <= right && slope * knots[left] + offset < -bound; left++) {
        slope += slopes[left];
        offset += offsets[left];
      }
      low[t] = (-bound - offset) / slope;
      if (t == periods - 1) {
        break;
      }
      double upperSlope = weights[t];
      double upperOffset = -weights[t] * y[t] + (t == 0 ? 0 : c);
      for (; left <= right && upperSlope * knots[right] + upperOffset > c; right--) {
        upperSlope -= slopes[right];
        upperOffset -= offsets[right];
      }
      high[t] = (c - upperOffset) / upperSlope;
      mark(--left, low[t], slope, offset + c);
      mark(++right, high[t], -upperSlope, c - upperOffset);
    }
    y[periods - 1] = low[periods - 1];
    for (int t = periods - 2; t >= 0; t--) {
      y[t] = Math.max(low[t], Math.min(high[t], y[t + 1]));
    }
  }

  private void mark(int place, double knot, double slope, double offset) {
    knots[place] = knot;
    slopes[place] = slope;
    offsets[place] = offset;
  }

  /**
   * The values keep their order, in which the penalty is linear. That leaves an isotonic
   * regression, by pooling neighbours.
   */
  private void cluster(double[] y, double c) {
    int[] order = Vectors.order(y);
    int pools = 0;
    for (int rank = 0; rank < periods; rank++) {
      low[pools] = y[order[rank]] - c * (2 * rank - periods + 1);
      high[pools++] = 1;
      for (;
          pools > 1 && low[pools - 2] / high[pools - 2] >= low[pools - 1] / high[pools - 1];
          pools--) {
        low[pools - 2] += low[pools - 1];
        high[pools - 2] += high[pools - 1];
      }
    }
    for (int pool = 0, rank = 0; pool < pools; pool++) {
      for (int k = 0; k < high[pool]; k++) {
        y[order[rank++]] = low[pool] / high[pool];
      }
    }
  }

  private double mean(double[] y) {
    double sum = 0;
    for (int t = 0; t < periods; t++) {
      sum += weights[t] * y[t];
    }
    return sum / total;
  }
}
