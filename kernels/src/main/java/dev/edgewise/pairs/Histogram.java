package dev.edgewise.pairs;

import java.util.Arrays;

/** Counts pairs by a key that is at least 0, in bins a thousandth of their own size wide. */
public record Histogram(Key key, long[] counts) implements PairCollector<Histogram> {
  public static final int BINS = 1 << 16;

  /** A bin is a double's exponent and the first ten bits of its fraction, from 2^-32 on. */
  private static final int DROPPED_BITS = 42;

  private static final long FIRST = Double.doubleToRawLongBits(0x1p-32) >> DROPPED_BITS;

  public static Histogram of(Pairs pairs, Key key) {
    return pairs.scan(() -> new Histogram(key, new long[BINS]));
  }

  public static int binOf(double key) {
    return Math.max(
        0, Math.min(BINS - 1, (int) ((Double.doubleToRawLongBits(key) >> DROPPED_BITS) - FIRST)));
  }

  /** The least key in a bin. The first bin starts at 0 and the last has no end. */
  public static double start(int bin) {
    return bin == 0
        ? 0
        : bin == BINS
            ? Double.POSITIVE_INFINITY
            : Double.longBitsToDouble((FIRST + bin) << DROPPED_BITS);
  }

  /** For each bin and one more, how many pairs are in it or above. */
  public long[] tails() {
    long[] tails = new long[BINS + 1];
    for (int bin = BINS - 1; bin >= 0; bin--) {
      tails[bin] = tails[bin + 1] + counts[bin];
    }
    return tails;
  }

  @Override
  public void accept(int row, int first, int count, double[] values) {
    for (int k = 0; k < count; k++) {
      counts[binOf(key.of(row, first + k, values[k]))]++;
    }
  }

  @Override
  public Histogram plus(Histogram other) {
    Arrays.setAll(counts, bin -> counts[bin] + other.counts[bin]);
    return this;
  }
}
