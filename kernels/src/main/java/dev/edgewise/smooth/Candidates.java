package dev.edgewise.smooth;

import dev.edgewise.pairs.PairList;
import java.util.Arrays;
import java.util.stream.IntStream;

/** The pairs that may get a weight, as arrays, and those at each node. */
final class Candidates {
  final int nodes;
  final int[] lower;
  final int[] higher;

  /** Node i is in the pairs {@code incident[starts[i]]} up to {@code incident[starts[i + 1]]}. */
  final int[] starts;

  final int[] incident;

  Candidates(int nodes, PairList pairs) {
    this.nodes = nodes;
    lower = IntStream.range(0, pairs.size()).map(pairs::lower).toArray();
    higher = IntStream.range(0, pairs.size()).map(pairs::higher).toArray();
    starts = new int[nodes + 1];
    for (int e = 0; e < size(); e++) {
      starts[lower[e] + 1]++;
      starts[higher[e] + 1]++;
    }
    Arrays.parallelPrefix(starts, Math::addExact);
    incident = new int[starts[nodes]];
    int[] next = starts.clone();
    for (int e = 0; e < size(); e++) {
      incident[next[lower[e]]++] = e;
      incident[next[higher[e]]++] = e;
    }
  }

  int size() {
    return lower.length;
  }

  boolean isIsolated(int node) {
    return starts[node] == starts[node + 1];
  }

  double[] degrees(double[] weights) {
    double[] degrees = new double[nodes];
    for (int e = 0; e < weights.length; e++) {
      degrees[lower[e]] += weights[e];
      degrees[higher[e]] += weights[e];
    }
    return degrees;
  }

  /** For each pair, the sum of its nodes' values. */
  double[] sums(double[] byNode) {
    double[] sums = new double[size()];
    for (int e = 0; e < sums.length; e++) {
      sums[e] = byNode[lower[e]] + byNode[higher[e]];
    }
    return sums;
  }
}
