package dev.edgewise.jobs.source.parquet;

import com.github.luben.zstd.Zstd;
import dev.edgewise.jobs.storage.Storage;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.zip.CRC32;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.format.CompressionCodec;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.hadoop.CodecFactory;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.xerial.snappy.Snappy;

/**
 * The memory through which pages pass: a window on the file, a page and a dictionary. Columns that
 * are decoded one after another share one, which then stays in the cache.
 */
final class PageBuffers {
  /** A page's array has so many more bytes, so that a whole word can be read anywhere in it. */
  static final int SLACK = Long.BYTES;

  private static final int WINDOW = 1 << 20;

  private final Storage storage;
  private final FSDataInputStream file;
  private byte[] window = new byte[0];
  private long windowStart;
  private long windowEnd;
  private byte[] page = new byte[0];
  private double[] dictionary = new double[0];

  PageBuffers(Storage storage, FSDataInputStream file) {
    this.storage = storage;
    this.file = file;
  }

  /** Other buffers for the same file. */
  PageBuffers separate() {
    return new PageBuffers(storage, file);
  }

  /** The byte at a position in a chunk that has this end. */
  int at(long position, long end) throws IOException {
    int offset = hold(position, 1, end);
    return window[offset] & 0xFF;
  }

  /** The contents of the page whose header ends at a position. They last until the next call. */
  ByteBuffer page(PageHeader header, CompressionCodec codec, long position, long end)
      throws IOException {
    int stored = header.getCompressed_page_size();
    int size = header.getUncompressed_page_size();
    int from = hold(position, stored, end);
    if (header.isSetCrc()) {
      CRC32 sum = new CRC32();
      sum.update(window, from, stored);
      if ((int) sum.getValue() != header.getCrc()) {
        throw new EOFException("a page does not have its checksum");
      }
    }
    page = page.length < size + SLACK ? new byte[size + size / 8 + SLACK] : page;
    // A page of version 2 begins with its levels, which are never compressed.
    int plain =
        codec == CompressionCodec.UNCOMPRESSED
            ? stored
            : !header.isSetData_page_header_v2()
                ? 0
                : header.getData_page_header_v2().isIs_compressed()
                    ? header.getData_page_header_v2().getRepetition_levels_byte_length()
                        + header.getData_page_header_v2().getDefinition_levels_byte_length()
                    : stored;
    System.arraycopy(window, from, page, 0, plain);
    int expanded = plain == stored ? 0 : expand(codec, from + plain, stored - plain, plain, size);
    if (plain + expanded != size) {
      throw new EOFException("a page does not have its size");
    }
    return ByteBuffer.wrap(page, 0, size).order(ByteOrder.LITTLE_ENDIAN);
  }

  /** Room for so many numbers. */
  double[] dictionary(int size) {
    dictionary = dictionary.length < size ? new double[size + size / 8] : dictionary;
    return dictionary;
  }

  /** The usual codecs are called directly, which spares two copies and Hadoop's settings. */
  private int expand(CompressionCodec codec, int from, int length, int to, int end)
      throws EOFException {
    try {
      if (codec == CompressionCodec.SNAPPY) {
        // Snappy would write past the array.
        return Snappy.uncompressedLength(window, from, length) == end - to
            ? Snappy.uncompress(window, from, length, page, to)
            : -1;
      }
      if (codec == CompressionCodec.ZSTD) {
        return (int) Zstd.decompressByteArray(page, to, end - to, window, from, length);
      }
      CodecFactory codecs = new CodecFactory(storage.configuration(), 0);
      try {
        return codecs
            .getDecompressor(CompressionCodecName.fromParquet(codec))
            .decompress(BytesInput.from(window, from, length), end - to)
            .toInputStream()
            .readNBytes(page, to, end - to);
      } finally {
        codecs.release();
      }
    } catch (IOException e) {
      throw ParquetPages.malformed(e);
    }
  }

  /** Brings some bytes into the window, and returns where they are in it. */
  private int hold(long position, int length, long end) throws IOException {
    if (length < 0 || position + length > end) {
      throw new EOFException("a page runs past its column");
    }
    if (position < windowStart || position + length > windowEnd) {
      int size = (int) Math.min(end - position, Math.max(WINDOW, length + 1024L));
      window = window.length < size ? new byte[size + size / 8] : window;
      file.seek(position);
      file.readFully(window, 0, size);
      windowStart = position;
      windowEnd = position + size;
    }
    return (int) (position - windowStart);
  }
}
