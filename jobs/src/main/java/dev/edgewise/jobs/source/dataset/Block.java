package dev.edgewise.jobs.source.dataset;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Iterator;
import java.util.zip.CRC32C;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.Platform;
import org.jspecify.annotations.Nullable;

/**
 * A cursor over about a megabyte of rows in Spark's own binary form. They are stored as one array
 * of bytes, which every serialiser can write: the number of rows and a checksum, and then each row
 * after its size.
 */
final class Block {
  private static final int BYTES = 1 << 20;

  /** Both headers keep the rows aligned. */
  private static final int HEADER = Long.BYTES;

  private final ByteBuffer bytes;
  private int position = HEADER;

  Block(byte[] stored) {
    bytes = ByteBuffer.wrap(stored);
  }

  /** Stores rows in blocks, none of which is empty. */
  static Iterator<byte[]> pack(Iterator<InternalRow> rows, StructType schema) {
    return new Iterator<>() {
      private ByteBuffer buffer = ByteBuffer.allocate(BYTES / 16);
      private @Nullable UnsafeProjection conversion;

      @Override
      public boolean hasNext() {
        return rows.hasNext();
      }

      @Override
      public byte[] next() {
        int end = HEADER;
        int count = 0;
        for (; end < BYTES && rows.hasNext(); count++) {
          UnsafeRow row = binary(rows.next());
          int start = end + HEADER;
          end = start + row.getSizeInBytes();
          if (end > buffer.capacity()) {
            buffer = ByteBuffer.wrap(Arrays.copyOf(buffer.array(), end + Math.min(end, BYTES)));
          }
          buffer.putLong(start - HEADER, row.getSizeInBytes());
          row.writeToMemory(buffer.array(), (long) Platform.BYTE_ARRAY_OFFSET + start);
        }
        CRC32C checksum = new CRC32C();
        checksum.update(buffer.array(), HEADER, end - HEADER);
        buffer.putInt(0, count).putInt(Integer.BYTES, (int) checksum.getValue());
        return Arrays.copyOf(buffer.array(), end);
      }

      private UnsafeRow binary(InternalRow row) {
        if (row instanceof UnsafeRow binary) {
          return binary;
        }
        conversion = conversion == null ? UnsafeProjection.create(schema) : conversion;
        return conversion.apply(row);
      }
    };
  }

  int rows() {
    return bytes.getInt(0);
  }

  int checksum() {
    return bytes.getInt(Integer.BYTES);
  }

  /** Points a row at the next one of the block, if there is one. */
  boolean next(UnsafeRow row) {
    if (position == bytes.capacity()) {
      return false;
    }
    int size = (int) bytes.getLong(position);
    row.pointTo(bytes.array(), (long) Platform.BYTE_ARRAY_OFFSET + position + HEADER, size);
    position += HEADER + size;
    return true;
  }
}
