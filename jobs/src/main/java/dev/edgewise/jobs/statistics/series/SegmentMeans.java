package dev.edgewise.jobs.statistics.series;

import dev.edgewise.jobs.signals.Observation;
import dev.edgewise.linalg.Vectors;
import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.stream.Stream;

/**
 * The means of the first segments, to notice recordings with baselines of their own, which one
 * intercept cannot follow.
 */
final class SegmentMeans implements Serializable {
  private static final long serialVersionUID = 1;
  private static final int MOST_SEGMENTS = 200;

  /** For each segment, the sum of each node's values and then their count. */
  private final LinkedHashMap<String, double[]> sums = new LinkedHashMap<>();

  /** Takes a complete row. */
  void accept(Observation row) {
    int nodes = row.values().length;
    if (!row.segment().isEmpty()
        && (sums.size() < MOST_SEGMENTS || sums.containsKey(row.segment()))) {
      double[] sum = sums.computeIfAbsent(row.segment(), segment -> new double[nodes + 1]);
      Vectors.addScaled(1, row.values(), sum, 0, nodes);
      sum[nodes]++;
    }
  }

  SegmentMeans then(SegmentMeans next) {
    SegmentMeans both = new SegmentMeans();
    Stream.concat(sums.entrySet().stream(), next.sums.entrySet().stream())
        .forEach(
            entry -> {
              if (both.sums.size() < MOST_SEGMENTS || both.sums.containsKey(entry.getKey())) {
                Vectors.addScaled(
                    1,
                    entry.getValue(),
                    both.sums.computeIfAbsent(
                        entry.getKey(), segment -> new double[entry.getValue().length]),
                    0,
                    entry.getValue().length);
              }
            });
    return both;
  }

  /**
   * Whether the segments' means make up a fifth more of a node's variance than they would by
   * chance.
   */
  boolean differ(int node, double variance) {
    double rows = sums.values().stream().mapToDouble(sum -> sum[sum.length - 1]).sum();
    double mean = sums.values().stream().mapToDouble(sum -> sum[node]).sum() / rows;
    double between =
        sums.values().stream()
                .mapToDouble(
                    sum ->
                        sum[sum.length - 1] * Math.pow(sum[node] / sum[sum.length - 1] - mean, 2))
                .sum()
            / rows;
    return variance > 0 && between > (0.2 + sums.size() / rows) * variance;
  }
}
