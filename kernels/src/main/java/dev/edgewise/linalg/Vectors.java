package dev.edgewise.linalg;

import java.util.Arrays;

/**
 * Loops too short to be worth a native call. Arrays share one index, which is the form that the JIT
 * compiler vectorises.
 */
public final class Vectors {
  private Vectors() {}

  /** {@code y += factor * x} on {@code [from, to)}. */
  public static void addScaled(double factor, double[] x, double[] y, int from, int to) {
    for (int i = from; i < to; i++) {
      y[i] += factor * x[i];
    }
  }

  /**
   * Adds {@code factors[k] * rows[indices[k]]} to {@code y[0, length)} for each k below {@code
   * count}.
   */
  public static void addCombination(
      double[][] rows, int[] indices, double[] factors, int count, double[] y, int length) {
    int k = 0;
    for (; k + 4 <= count; k += 4) {
      addFour(
          factors[k],
          rows[indices[k]],
          factors[k + 1],
          rows[indices[k + 1]],
          factors[k + 2],
          rows[indices[k + 2]],
          factors[k + 3],
          rows[indices[k + 3]],
          y,
          length);
    }
    for (; k < count; k++) {
      addScaled(factors[k], rows[indices[k]], y, 0, length);
    }
  }

  private static void addFour(
      double a,
      double[] p,
      double b,
      double[] q,
      double c,
      double[] r,
      double d,
      double[] s,
      double[] y,
      int length) {
    for (int i = 0; i < length; i++) {
      y[i] += (a * p[i] + b * q[i]) + (c * r[i] + d * s[i]);
    }
  }

  /** The inner product on {@code [from, to)}. */
  public static double dot(double[] x, double[] y, int from, int to) {
    double s0 = 0;
    double s1 = 0;
    double s2 = 0;
    double s3 = 0;
    int i = from;
    for (; i < to - 3; i += 4) {
      s0 += x[i] * y[i];
      s1 += x[i + 1] * y[i + 1];
      s2 += x[i + 2] * y[i + 2];
      s3 += x[i + 3] * y[i + 3];
    }
    for (; i < to; i++) {
      s0 += x[i] * y[i];
    }
    return (s0 + s1) + (s2 + s3);
  }

  /** The entries at some positions. */
  public static double[] gather(double[] x, int[] positions) {
    return Arrays.stream(positions).mapToDouble(i -> x[i]).toArray();
  }

  public static int[] gather(int[] x, int[] positions) {
    return Arrays.stream(positions).map(i -> x[i]).toArray();
  }

  /** The positions by rising value. Ties keep their order. */
  public static int[] order(double[] values) {
    double[] sorted = values.clone();
    Arrays.sort(sorted);
    long[] keys = new long[values.length];
    Arrays.setAll(keys, k -> (long) Arrays.binarySearch(sorted, values[k]) << Integer.SIZE | k);
    Arrays.sort(keys);
    return Arrays.stream(keys).mapToInt(key -> (int) key).toArray();
  }

  /** Whether the first entries are all finite. */
  public static boolean isFinite(double[] x, int count) {
    for (int i = 0; i < count; i++) {
      if (!Double.isFinite(x[i])) {
        return false;
      }
    }
    return true;
  }

  /** The entrywise product. */
  public static double[] times(double[] x, double[] y) {
    double[] product = new double[x.length];
    for (int i = 0; i < product.length; i++) {
      product[i] = x[i] * y[i];
    }
    return product;
  }

  public static double squaredDistance(double[] x, double[] y) {
    return squaredDistance(x, y, x.length);
  }

  /** The same over the first entries. */
  public static double squaredDistance(double[] x, double[] y, int length) {
    double s0 = 0;
    double s1 = 0;
    double s2 = 0;
    double s3 = 0;
    int i = 0;
    for (; i < length - 3; i += 4) {
      s0 += (x[i] - y[i]) * (x[i] - y[i]);
      s1 += (x[i + 1] - y[i + 1]) * (x[i + 1] - y[i + 1]);
      s2 += (x[i + 2] - y[i + 2]) * (x[i + 2] - y[i + 2]);
      s3 += (x[i + 3] - y[i + 3]) * (x[i + 3] - y[i + 3]);
    }
    for (; i < length; i++) {
      s0 += (x[i] - y[i]) * (x[i] - y[i]);
    }
    return (s0 + s1) + (s2 + s3);
  }

  /** A copy with every entry multiplied. */
  public static double[] scaled(double[] x, double factor) {
    double[] scaled = new double[x.length];
    addScaled(factor, x, scaled, 0, x.length);
    return scaled;
  }

  /** {@code x + factor * y}, in a new array. */
  public static double[] sum(double[] x, double factor, double[] y) {
    double[] sum = x.clone();
    addScaled(factor, y, sum, 0, sum.length);
    return sum;
  }

  public static double dot(double[] x, double[] y) {
    return dot(x, y, 0, x.length);
  }

  /** The largest absolute value; NaN if there is a NaN. */
  public static double largest(double[] x) {
    double largest = 0;
    for (double value : x) {
      largest = Math.max(largest, Math.abs(value));
    }
    return largest;
  }

  /**
   * The level by which the values that exceed it do so by a total above 0 (Michelot 1986). Values
   * of minus infinity take no part.
   */
  public static double level(double[] values, double total) {
    double level = Double.NEGATIVE_INFINITY;
    while (true) {
      double sum = -total;
      int count = 0;
      for (double value : values) {
        if (value > level) {
          sum += value;
          count++;
        }
      }
      if (count == 0 || !(sum / count > level)) {
        return level;
      }
      level = sum / count;
    }
  }

  /** The value moved towards 0 by so much, and no further. */
  public static double shrunk(double value, double by) {
    return value > by ? value - by : value < -by ? value + by : 0;
  }
}
