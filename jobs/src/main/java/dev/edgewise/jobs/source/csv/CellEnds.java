package dev.edgewise.jobs.source.csv;

import java.nio.ByteOrder;
import java.util.stream.IntStream;

/** Finds the delimiter or line end that follows a cell, eight bytes at a time. */
final class CellEnds {
  private static final java.lang.invoke.VarHandle WORDS =
      java.lang.invoke.MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final long ONES = 0x0101010101010101L;
  private static final long SIGNS = ONES << 7;

  private final boolean[] ends = new boolean[256];
  private final long delimiters;

  CellEnds(int delimiter) {
    IntStream.of('\n', '\r', delimiter, delimiter == ' ' ? '\t' : delimiter)
        .filter(end -> end != CsvScanner.WHOLE_LINES)
        .forEach(end -> ends[end] = true);
    delimiters = (delimiter & 0xFF) * ONES;
  }

  /** The first such position from one on, or at least the limit. */
  int find(byte[] bytes, int from, int limit) {
    int at = from;
    for (; at + Long.BYTES <= limit; at += Long.BYTES) {
      long word = (long) WORDS.get(bytes, at);
      long other = word ^ delimiters;
      // The lowest sign bit that is set marks the first byte up to a carriage return, or delimiter.
      long marks = (((word - ('\r' + 1) * ONES) & ~word) | ((other - ONES) & ~other)) & SIGNS;
      if (marks != 0) {
        at += Long.numberOfTrailingZeros(marks) / Byte.SIZE;
        break;
      }
    }
    while (at < limit && !ends[bytes[at] & 0xFF]) {
      at++;
    }
    return at;
  }
}
