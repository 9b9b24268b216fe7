package dev.edgewise.jobs.source.parquet;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.parquet.bytes.ByteBufferInputStream;
import org.apache.parquet.bytes.BytesUtils;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.Encoding;
import org.apache.parquet.column.ValuesType;
import org.apache.parquet.column.values.ValuesReader;
import org.apache.parquet.column.values.bitpacking.BytePacker;
import org.apache.parquet.column.values.bitpacking.Packer;

/**
 * A page's repetition or definition levels, in bulk. The library decodes one per call, which would
 * be over half of a scan of arrays.
 */
@FunctionalInterface
interface ParquetLevels {
  /** Decodes the next levels to the start of an array. */
  void read(int[] levels, int count) throws IOException;

  /** The levels at the front of a version 1 page, which is advanced past them. */
  static ParquetLevels prefixed(
      ColumnDescriptor column,
      ValuesType type,
      Encoding encoding,
      int entries,
      ByteBufferInputStream page)
      throws IOException {
    int greatest =
        type == ValuesType.REPETITION_LEVEL
            ? column.getMaxRepetitionLevel()
            : column.getMaxDefinitionLevel();
    if (greatest == 0) {
      return hybrid(0, page);
    }
    if (encoding == Encoding.RLE) {
      return hybrid(greatest, page.sliceStream(BytesUtils.readIntLittleEndian(page)));
    }
    ValuesReader reader = encoding.getValuesReader(column, type);
    reader.initFromPage(entries, page);
    return (levels, count) ->
        IntStream.range(0, count).forEach(k -> levels[k] = reader.readInteger());
  }

  /** Levels in Parquet's mix of runs and bit-packed groups. */
  static ParquetLevels hybrid(int greatest, ByteBufferInputStream bytes) {
    return greatest == 0
        ? (levels, count) -> Arrays.fill(levels, 0, count, 0)
        : new Hybrid(BytesUtils.getWidthFromMaxInt(greatest), bytes);
  }

  /** Each header says whether one level repeats, or groups of eight packed ones follow. */
  final class Hybrid implements ParquetLevels {
    private final ByteBufferInputStream bytes;
    private final BytePacker packer;
    private final int[] group = new int[8];
    private boolean packed;
    private int repeated;
    private int left;

    private Hybrid(int width, ByteBufferInputStream bytes) {
      this.bytes = bytes;
      packer = Packer.LITTLE_ENDIAN.newBytePacker(width);
    }

    @Override
    public void read(int[] levels, int count) throws IOException {
      for (int at = 0; at < count; ) {
        if (left == 0) {
          int header = BytesUtils.readUnsignedVarInt(bytes);
          packed = (header & 1) == 1;
          left = Math.multiplyExact(header >>> 1, packed ? group.length : 1);
          repeated =
              packed
                  ? 0
                  : BytesUtils.readIntLittleEndianPaddedOnBitWidth(bytes, packer.getBitWidth());
        } else if (packed) {
          int within = -left & 7;
          if (within == 0) {
            unpackGroup();
          }
          levels[at++] = group[within];
          left--;
        } else {
          int taken = Math.min(left, count - at);
          Arrays.fill(levels, at, at + taken, repeated);
          at += taken;
          left -= taken;
        }
      }
    }

    /** Some writers cut the last group short. */
    private void unpackGroup() throws IOException {
      byte[] bits = new byte[packer.getBitWidth()];
      if (bytes.readNBytes(bits, 0, bits.length) == 0) {
        throw new EOFException("the levels end early");
      }
      packer.unpack8Values(ByteBuffer.wrap(bits), 0, group, 0);
    }
  }
}
