package dev.edgewise.diagnosis;

import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.Vectors;
import java.io.Serializable;
import java.util.Arrays;

/**
 * One of the few variables that are followed closely: over time, and beside a partner.
 *
 * @param origins its first value, and its partner's
 * @param products entry (a, b) sums its power a times its partner's power b, of values less the
 *     origins
 * @param variogram for each of {@link #LAGS}, the sum of the squared differences over so many rows
 * @param pairs how many differences each of those has
 * @param drift the sum of its values less the origin, each times its position
 * @param head its first values, as far as a lag reaches
 * @param tail its last ones
 */
public record Probe(
    double[] origins,
    double[][] products,
    double[] variogram,
    double[] pairs,
    double drift,
    boolean whole,
    double[] head,
    double[] tail)
    implements Serializable {
  /** They have the usual seasons: a week, a year of months and a day of hours. */
  static final int[] LAGS = {1, 2, 3, 4, 5, 7, 12, 16, 24, 40, 64, 128, 256};

  static final int REACH = 256;

  /** Of the first so many values of a variable and its partner. */
  static Probe of(double[] values, double[] partner, int count) {
    double[] origins = {values[0], partner[0]};
    double[][] sums = new double[3][3];
    double drift = 0;
    boolean whole = true;
    for (int t = 0; t < count; t++) {
      double x = values[t] - origins[0];
      double y = partner[t] - origins[1];
      add(sums[0], 1, y);
      add(sums[1], x, y);
      add(sums[2], x * x, y);
      drift += t * x;
      whole = whole && values[t] == Math.rint(values[t]);
    }
    double[] variogram = new double[LAGS.length];
    Arrays.setAll(variogram, k -> squaredSteps(values, LAGS[k], LAGS[k], count));
    return new Probe(
        origins,
        sums,
        variogram,
        Arrays.stream(LAGS).mapToDouble(lag -> Math.max(0, count - lag)).toArray(),
        drift,
        whole,
        Arrays.copyOf(values, Math.min(count, REACH)),
        Arrays.copyOfRange(values, Math.max(0, count - REACH), count));
  }

  /** These rows followed by others. */
  Probe then(Probe next) {
    double[][] sums =
        shifted(next.products, next.origins[0] - origins[0], next.origins[1] - origins[1]);
    double later = next.count();
    double moved =
        next.drift
            + (next.origins[0] - origins[0]) * later * (later - 1) / 2
            + count() * sums[1][0];
    Matrices.addScaled(1, products, sums);
    double[] seam = joined(tail, next.head);
    double[] steps = Vectors.sum(variogram, 1, next.variogram);
    double[] counts = Vectors.sum(pairs, 1, next.pairs);
    for (int k = 0; k < LAGS.length; k++) {
      int from = Math.max(LAGS[k], tail.length);
      int to = Math.min(seam.length, tail.length + LAGS[k]);
      steps[k] += squaredSteps(seam, LAGS[k], from, to);
      counts[k] += Math.max(0, to - from);
    }
    double[] first = joined(head, next.head);
    double[] last = joined(tail, next.tail);
    return new Probe(
        origins,
        sums,
        steps,
        counts,
        drift + moved,
        whole && next.whole,
        Arrays.copyOf(first, Math.min(first.length, REACH)),
        Arrays.copyOfRange(last, Math.max(0, last.length - REACH), last.length));
  }

  /** The same without its raw values, to be stored. No lag then crosses to other rows. */
  Probe closed() {
    return new Probe(
        origins, products, variogram, pairs, drift, whole, new double[0], new double[0]);
  }

  double count() {
    return products[0][0];
  }

  double variance() {
    return central()[2][0] / count();
  }

  /** With its partner; NaN if either is constant. */
  double correlation() {
    double[][] sums = central();
    return sums[1][1] / Math.sqrt(sums[2][0]) / Math.sqrt(sums[0][2]);
  }

  /**
   * How much more the two are far out together than Gaussian variables of their correlation are.
   */
  double sharedLoudness() {
    double[][] sums = central();
    return sums[2][2] * count() / sums[2][0] / sums[0][2] / (1 + 2 * Math.pow(correlation(), 2));
  }

  /** At the lag with this position in {@link #LAGS}. */
  double autocorrelation(int lag) {
    return Math.max(-1, 1 - variogram[lag] / (2 * pairs[lag] * variance()));
  }

  /** The share of its variance that a straight line through time explains. */
  double trend() {
    double rows = count();
    double covariance = (drift - products[1][0] * (rows - 1) / 2) / rows;
    return covariance * covariance / (variance() * (rows * rows - 1) / 12);
  }

  private double[][] central() {
    return shifted(products, -products[1][0] / count(), -products[0][1] / count());
  }

  private static void add(double[] sums, double factor, double y) {
    sums[0] += factor;
    sums[1] += factor * y;
    sums[2] += factor * y * y;
  }

  private static double[][] shifted(double[][] sums, double own, double partners) {
    return Matrices.transposed(shifted(Matrices.transposed(shifted(sums, partners)), own));
  }

  private static double[][] shifted(double[][] rows, double by) {
    return Arrays.stream(rows).map(row -> Shape.shifted(row, by)).toArray(double[][]::new);
  }

  private static double squaredSteps(double[] values, int lag, int from, int to) {
    double even = 0;
    double odd = 0;
    int t = from;
    for (; t < to - 1; t += 2) {
      even += (values[t] - values[t - lag]) * (values[t] - values[t - lag]);
      odd += (values[t + 1] - values[t + 1 - lag]) * (values[t + 1] - values[t + 1 - lag]);
    }
    return even + odd + (t < to ? Math.pow(values[t] - values[t - lag], 2) : 0);
  }

  private static double[] joined(double[] first, double[] second) {
    double[] both = Arrays.copyOf(first, first.length + second.length);
    System.arraycopy(second, 0, both, first.length, second.length);
    return both;
  }
}
