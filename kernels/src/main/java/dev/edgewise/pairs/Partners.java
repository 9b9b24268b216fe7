package dev.edgewise.pairs;

import java.io.Serializable;

/**
 * Each node's pairs of the largest size, and a bound on the size of all its others.
 *
 * @param nodes so many {@code places} for each node, of which the empty ones are no node's number
 * @param values those of the pairs in the same places
 */
public record Partners(int places, int[] nodes, double[] values, double[] bounds)
    implements Serializable {
  private static final int FEW = 24;

  /** Beyond so many, they cost what they spare. */
  private static final int MANY = 200;

  /** What a place takes while they are being found. */
  private static final int PLACE_BYTES = 20;

  /**
   * How many places bring the bounds on the correlations of so many samples down to a size. Where
   * that takes too many, a few still find the strongest. It is 0 if not even those fit in the
   * bytes.
   */
  public static int places(int nodes, double samples, double size, long bytes) {
    long most = Math.min(Math.min(MANY, nodes - 1), bytes / PLACE_BYTES / nodes);
    for (int places = FEW; places <= most; places += 8) {
      if (Discoveries.chanceSize(samples, (double) places / nodes) <= size) {
        return places;
      }
    }
    return most < FEW ? 0 : FEW;
  }

  /** Of the correlations of so many samples, in one scan. */
  public static Partners of(Pairs correlations, double samples, int places) {
    double floor = Discoveries.chanceSize(samples, (double) places / correlations.nodes());
    return Nearest.of(
            correlations.atLeast(floor), (node, earlier, value) -> Math.abs(value), places)
        .partners(floor);
  }
}
