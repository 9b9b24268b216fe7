package dev.edgewise.jobs.source.csv;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.stream.LongStream;

/**
 * Reads the usual cell, such as -12.345, while its end is sought. Up to 15 digits and their power
 * of ten are exact doubles, so one division rounds correctly (Clinger 1990).
 */
final class ShortDecimal {
  /** So many bytes must follow a cell's start. */
  static final int REACH = 40;

  private static final int MOST_DIGITS = 15;
  private static final VarHandle WORDS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final long ONES = 0x0101010101010101L;
  private static final long[] TENS = LongStream.iterate(1, power -> 10 * power).limit(17).toArray();

  private ShortDecimal() {}

  /**
   * Stores the value of the decimal that starts at a position, and returns where it ends. The value
   * is NaN if there are no digits or too many.
   */
  static int read(byte[] bytes, int from, double[] values, int place) {
    // Half of all signs are minus, so a branch would be mispredicted.
    int minus = (((bytes[from] & 0xFF) ^ '-') - 1) >>> 31;
    int first = from + minus;
    int at = first;
    long digits = 0;
    while (bytes[at] >= '0' && bytes[at] <= '9' && at - first <= MOST_DIGITS) {
      digits = 10 * digits + bytes[at++] - '0';
    }
    int whole = at - first;
    int decimals = 0;
    if (bytes[at] == '.') {
      at++;
      for (int count = Long.BYTES; count == Long.BYTES && decimals <= MOST_DIGITS; ) {
        long word = (long) WORDS.get(bytes, at) ^ ('0' * ONES);
        count = Long.numberOfTrailingZeros(((word + 0x76 * ONES) | word) & (0x80 * ONES)) >>> 3;
        digits = digits * TENS[count] + (count == 0 ? 0 : eight(word << (Long.SIZE - 8 * count)));
        decimals += count;
        at += count;
      }
    }
    values[place] =
        whole + decimals == 0 || whole + decimals > MOST_DIGITS
            ? Double.NaN
            : (double) digits / (double) (TENS[decimals] * (1 - 2 * minus));
    return at;
  }

  /** The number whose eight digits are these bytes, the lowest first. */
  private static long eight(long word) {
    long twos = (word * 10 + (word >>> 8)) & 0x00FF00FF00FF00FFL;
    long fours = (twos * 100 + (twos >>> 16)) & 0x0000FFFF0000FFFFL;
    return (fours * 10_000 + (fours >>> 32)) & 0xFFFFFFFFL;
  }
}
