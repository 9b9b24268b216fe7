package dev.edgewise.pairs;

import java.io.Serializable;
/**
 * Each node's few pairs of the largest size, and a bound on the size of all its others.
 *
 * @param nodes {@link #PLACES} for each node, of which the empty ones are no node's number
 * @param values those of the pairs in the same places
 */
public record Partners(int[] nodes, double[] values, double[] bounds) implements Serializable {
  public static final int PLACES = 24;

  /** What finding them takes for a node. */
  public static final int NODE_BYTES = 20 * PLACES;

  /** Of the correlations of so many samples, in one scan. */
  public static Partners of(Pairs correlations, double samples) {
    double floor = Discoveries.chanceSize(samples, (double) PLACES / correlations.nodes());
    return Nearest.of(correlations.atLeast(floor), (node, earlier, value) -> Math.abs(value), PLACES)
        .partners(floor);
  }
}
