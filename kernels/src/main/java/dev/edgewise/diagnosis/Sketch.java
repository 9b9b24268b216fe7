package dev.edgewise.diagnosis;

import dev.edgewise.linalg.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * Sums for a random few of some groups of rows: those with the smallest hashes, so that the choice
 * does not depend on how the rows were divided.
 *
 * @param keys the hashes, rising
 * @param sums for each, its number of rows and then any sums over them
 */
public record Sketch(long[] keys, double[][] sums) implements Serializable {
  private static final int GROUPS = 256;

  Sketch plus(Sketch other) {
    Accumulator both = new Accumulator();
    for (Sketch part : List.of(this, other)) {
      IntStream.range(0, part.keys.length).forEach(k -> both.add(part.keys[k], part.sums[k]));
    }
    return both.finish();
  }

  /** The size of the group that a random row is in; 1 if there are none. */
  double typicalSize() {
    double rows = Arrays.stream(sums).mapToDouble(sum -> sum[0]).sum();
    return rows == 0 ? 1 : Arrays.stream(sums).mapToDouble(sum -> sum[0] * sum[0]).sum() / rows;
  }

  /** Whether there are many groups, and most have several rows. */
  boolean isMostlyCopied() {
    return sums.length >= 30
        && 2 * Arrays.stream(sums).filter(sum -> sum[0] > 1).count() > sums.length;
  }

  /** The share of a variable's variance that lies between the groups, beyond chance. */
  double between(int column, double variance) {
    double rows = Arrays.stream(sums).mapToDouble(sum -> sum[0]).sum();
    double mean = Arrays.stream(sums).mapToDouble(sum -> sum[column + 1]).sum() / rows;
    double squares =
        Arrays.stream(sums)
            .mapToDouble(sum -> sum[0] * Math.pow(sum[column + 1] / sum[0] - mean, 2))
            .sum();
    double freedom = keys.length - 1;
    double excess = squares / variance - freedom;
    return excess > 4 * Math.sqrt(2 * freedom) + 4 ? Math.min(1, excess / (rows - freedom)) : 0;
  }

  /** Takes rows one by one. */
  static final class Accumulator {
    private final TreeMap<Long, double[]> groups = new TreeMap<>();
    private long largest = Long.MAX_VALUE;

    boolean wants(long key) {
      return key <= largest;
    }

    void add(long key, double[] values) {
      if (wants(key)) {
        Vectors.addScaled(
            1,
            values,
            groups.computeIfAbsent(key, added -> new double[values.length]),
            0,
            values.length);
        if (groups.size() > GROUPS) {
          groups.pollLastEntry();
          largest = groups.lastKey();
        }
      }
    }

    Sketch finish() {
      return new Sketch(
          groups.keySet().stream().mapToLong(key -> key).toArray(),
          groups.values().toArray(double[][]::new));
    }
  }
}
