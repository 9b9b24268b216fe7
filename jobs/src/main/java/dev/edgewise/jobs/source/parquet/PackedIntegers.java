package dev.edgewise.jobs.source.parquet;

import java.io.EOFException;
import java.io.IOException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Objects;
import java.util.stream.IntStream;
import org.apache.parquet.bytes.ByteBufferInputStream;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.Encoding;
import org.apache.parquet.column.ValuesType;
import org.apache.parquet.column.values.ValuesReader;

/**
 * A page's levels or dictionary indices, in bulk. The library decodes one per call, which would be
 * over half of a scan.
 */
@FunctionalInterface
interface PackedIntegers {
  /** Decodes the next ones to the start of an array. */
  void read(int[] target, int count) throws IOException;

  /** The levels at the front of a version 1 page, which is advanced past them. */
  static PackedIntegers prefixed(
      ColumnDescriptor column, ValuesType type, Encoding encoding, int entries, ByteBuffer page)
      throws IOException {
    int greatest =
        type == ValuesType.REPETITION_LEVEL
            ? column.getMaxRepetitionLevel()
            : column.getMaxDefinitionLevel();
    if (greatest == 0 || encoding == Encoding.RLE) {
      return levels(greatest, page, greatest == 0 ? 0 : page.getInt());
    }
    ValuesReader reader = encoding.getValuesReader(column, type);
    ByteBufferInputStream bytes = ByteBufferInputStream.wrap(page.slice());
    reader.initFromPage(entries, bytes);
    page.position(page.limit() - bytes.available());
    return (levels, count) ->
        IntStream.range(0, count).forEach(k -> levels[k] = reader.readInteger());
  }

  /** Levels that take the next so many bytes of a page, which is advanced past them. */
  static PackedIntegers levels(int greatest, ByteBuffer page, int length) {
    ByteBuffer own = page.duplicate().limit(page.position() + length);
    page.position(own.limit());
    return greatest == 0
        ? (levels, count) -> Arrays.fill(levels, 0, count, 0)
        : new Hybrid(Integer.SIZE - Integer.numberOfLeadingZeros(greatest), own);
  }

  /** The indices that make up the rest of a page. One that has only nulls may have none. */
  static PackedIntegers indices(ByteBuffer page) {
    return new Hybrid(page.hasRemaining() ? page.get() : 0, page);
  }

  /** Each header says whether one value repeats, or groups of eight packed ones follow. */
  final class Hybrid implements PackedIntegers {
    private static final VarHandle WORDS =
        MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    private final int width;
    private final ByteBuffer bytes;
    private boolean packed;
    private int repeated;
    private int left;

    /** Where the next packed value starts in the buffer. */
    private long bit;

    private Hybrid(int width, ByteBuffer bytes) {
      this.width = Objects.checkIndex(width, Integer.SIZE + 1);
      this.bytes = bytes;
    }

    @Override
    public void read(int[] target, int count) throws IOException {
      for (int at = 0; at < count; ) {
        if (left == 0) {
          startRun();
        }
        int taken = Math.min(left, count - at);
        if (packed) {
          unpack(target, at, at + taken);
        } else {
          Arrays.fill(target, at, at + taken, repeated);
        }
        at += taken;
        left -= taken;
      }
    }

    private void startRun() {
      int header = 0;
      int next = -1;
      for (int shift = 0; next < 0; shift += 7) {
        next = bytes.get();
        header |= (next & 0x7F) << shift;
      }
      packed = (header & 1) == 1;
      left = Math.multiplyExact(header >>> 1, packed ? 8 : 1);
      bit = 8L * bytes.position();
      repeated = 0;
      for (int shift = 0; !packed && shift < width; shift += 8) {
        repeated |= (bytes.get() & 0xFF) << shift;
      }
      if (packed) {
        // Some writers cut the last group short.
        bytes.position((int) Math.min(bytes.limit(), (bit + (long) left * width) / 8));
      }
    }

    private void unpack(int[] target, int from, int to) throws EOFException {
      if (bit + (long) (to - from) * width > 8L * bytes.limit()) {
        throw new EOFException("a page ends early");
      }
      byte[] array = bytes.array();
      long mask = (1L << width) - 1;
      long at = bit + 8L * bytes.arrayOffset();
      for (int k = from; k < to; k++, at += width) {
        target[k] = (int) (((long) WORDS.get(array, (int) (at >>> 3)) >>> (at & 7)) & mask);
      }
      bit += (long) (to - from) * width;
    }
  }
}
