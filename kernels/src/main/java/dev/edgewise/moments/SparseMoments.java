package dev.edgewise.moments;

import dev.edgewise.linalg.SparseRows;
import dev.edgewise.linalg.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The moments of samples that are mostly zeros, in time of the order of their squared numbers of
 * nonzeros.
 */
public final class SparseMoments {
  private SparseMoments() {}

  /**
   * Sums raw products and centres them at the end. That is accurate for a variable that is
   * sometimes zero, since its variance is then not small beside its mean. One that never is zero is
   * taken relative to its first value.
   */
  public static Moments of(SparseRows samples, int size) {
    int count = samples.rowCount();
    if (count == 0) {
      return Moments.empty(size);
    }
    int[] columns = samples.columns();
    double[] origin = origin(samples, size);
    double[] values = new double[columns.length];
    Arrays.setAll(values, at -> samples.values()[at] - origin[columns[at]]);

    double[] sums = new double[size];
    double[][] triangle =
        IntStream.range(0, size).mapToObj(i -> new double[i + 1]).toArray(double[][]::new);
    for (int sample = 0; sample < count; sample++) {
      int first = samples.starts()[sample];
      for (int at = first; at < samples.starts()[sample + 1]; at++) {
        double[] row = triangle[columns[at]];
        double value = values[at];
        sums[columns[at]] += value;
        for (int other = first; other <= at; other++) {
          row[columns[other]] += value * values[other];
        }
      }
    }
    double[] offset = Arrays.stream(sums).map(sum -> sum / count).toArray();
    for (int i = 0; i < size; i++) {
      Vectors.addScaled(-sums[i], offset, triangle[i], 0, i + 1);
    }
    return new Moments(count, new Centre(count, origin, offset), new Scatter.Triangle(triangle));
  }

  /** The moments of samples with weights above 0 in the wide form, which is dense. */
  public static Moments wide(SparseRows samples, double[] weights, int size) {
    int count = samples.rowCount();
    if (count == 0) {
      return Moments.empty(size);
    }
    double[] origin = origin(samples, size);
    double total = Arrays.stream(weights).sum();
    double[] offset = new double[size];
    samples.forEach(
        (sample, i, value) -> offset[i] += weights[sample] / total * (value - origin[i]));
    double[][] rows = new double[count][];
    for (int sample = 0; sample < count; sample++) {
      double[] row = samples.scatter(sample, new double[size]);
      double root = Math.sqrt(weights[sample]);
      for (int i = 0; i < size; i++) {
        row[i] = root * (row[i] - origin[i] - offset[i]);
      }
      rows[sample] = row;
    }
    return new Moments(count, new Centre(total, origin, offset), new Scatter.Factor(rows));
  }

  private static double[] origin(SparseRows samples, int size) {
    int[] appearances = new int[size];
    Arrays.stream(samples.columns()).forEach(column -> appearances[column]++);
    double[] origin = new double[size];
    Arrays.setAll(origin, i -> appearances[i] == samples.rowCount() ? samples.get(0, i) : 0);
    return origin;
  }
}
