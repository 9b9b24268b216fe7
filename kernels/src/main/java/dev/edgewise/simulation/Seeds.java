package dev.edgewise.simulation;

import java.util.SplittableRandom;

/**
 * Random streams that depend on a seed and a position alone, never on the order of calls or on
 * partitioning.
 */
final class Seeds {
  /** Rows use their own positions, and a series' run-in those just below 0. */
  static final long GRAPH = Long.MIN_VALUE;

  static final long TIMELINE = Long.MIN_VALUE + 1;

  private Seeds() {}

  static SplittableRandom at(long seed, long position) {
    return new SplittableRandom(
        new SplittableRandom(new SplittableRandom(seed).nextLong() + position).nextLong());
  }
}
