package dev.edgewise.selection;

import java.util.Arrays;

/** The procedure of Benjamini and Hochberg (1995). */
public final class FalseDiscoveries {
  private FalseDiscoveries() {}

  /**
   * The least false discovery rate at which each test is a discovery.
   *
   * @param smallest the smallest p-values of all tests, in any order. A q-value is exact if it is
   *     no more than the p-values that were left out.
   */
  public static double[] qValues(double[] smallest, long tests) {
    double[] sorted = Arrays.stream(smallest).sorted().toArray();
    double[] adjusted = new double[sorted.length];
    double least = 1;
    for (int rank = sorted.length; rank > 0; rank--) {
      least = Math.min(least, sorted[rank - 1] * (double) tests / rank);
      adjusted[rank - 1] = least;
    }
    return Arrays.stream(smallest).map(p -> adjusted[Arrays.binarySearch(sorted, p)]).toArray();
  }
}
