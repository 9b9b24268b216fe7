package dev.edgewise.jobs.source.parquet;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Objects;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.PageType;
import org.apache.parquet.format.Util;
import org.jspecify.annotations.Nullable;

/** The pages of one column in one row group. Only those that are asked for are decompressed. */
final class ParquetPages {
  private final ParquetFooter.Chunk chunk;
  private final PageBuffers buffers;
  private final long end;
  private @Nullable Page dictionary;
  private @Nullable Page present;
  private long position;

  /** A page that starts with some entry of the column, and whose contents follow its header. */
  record Page(PageHeader header, long contents, long first, int entries) {}

  ParquetPages(ParquetFooter.Chunk chunk, PageBuffers buffers) {
    this.chunk = chunk;
    this.buffers = buffers;
    position = chunk.start();
    end = position + chunk.bytes();
  }

  /** Marks a decoder's failure as damage, which a failure to read is not. */
  static EOFException malformed(IOException cause) {
    return (EOFException) new EOFException(cause.getMessage()).initCause(cause);
  }

  /** The page that has an entry; null past the last. The entries that are asked for must rise. */
  @Nullable Page of(long entry) throws IOException {
    long next = present == null ? 0 : present.first + present.entries;
    while (next <= entry && entry < chunk.entries()) {
      PageHeader header = header();
      int entries =
          header.getType() == PageType.DATA_PAGE
              ? header.getData_page_header().getNum_values()
              : header.getType() == PageType.DATA_PAGE_V2
                  ? header.getData_page_header_v2().getNum_values()
                  : 0;
      present = new Page(header, position, next, entries);
      dictionary = header.getType() == PageType.DICTIONARY_PAGE ? present : dictionary;
      position += Objects.checkIndex(header.getCompressed_page_size(), end);
      next += entries;
    }
    return entry < chunk.entries() ? present : null;
  }

  Page dictionary() throws EOFException {
    if (dictionary == null) {
      throw new EOFException("a column lacks its dictionary");
    }
    return dictionary;
  }

  /** Valid until the buffers get another page. */
  ByteBuffer contents(Page page) throws IOException {
    return buffers.page(page.header, chunk.codec(), page.contents, end);
  }

  private PageHeader header() throws IOException {
    // A failure of the storage shows here, and not as damage.
    buffers.at(position, end);
    try {
      return Util.readPageHeader(
          new InputStream() {
            @Override
            public int read() throws IOException {
              return buffers.at(position++, end);
            }

            @Override
            public int read(byte[] target, int from, int length) throws IOException {
              for (int k = 0; k < length; k++) {
                target[from + k] = (byte) read();
              }
              return length;
            }
          });
    } catch (IOException e) {
      throw malformed(e);
    }
  }
}
