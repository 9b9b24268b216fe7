package dev.edgewise.simulation;

import java.util.SplittableRandom;

/**
 * Random streams that depend on a seed and a position alone, never on the order of calls or on
 * partitioning.
 */
final class Seeds {
  /** Rows use the positions from 0 up. */
  static final long GRAPH = -1;

  private Seeds() {}

  static SplittableRandom at(long seed, long position) {
    return new SplittableRandom(
        new SplittableRandom(new SplittableRandom(seed).nextLong() + position).nextLong());
  }
}
