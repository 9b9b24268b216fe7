package dev.edgewise.jobs.input;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.storage.Storage;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.zip.GZIPInputStream;
import org.apache.hadoop.fs.FSDataInputStream;

/** The text of a CSV file, gzipped or not. Offsets count uncompressed bytes. */
record CsvText(Storage storage, Slice slice, boolean gzipped) {
  private static final byte[] BYTE_ORDER_MARK = {(byte) 0xEF, (byte) 0xBB, (byte) 0xBF};

  /** A scanner at the header. */
  CsvScanner fromStart(byte delimiter) throws IOException {
    InputStream in = new BufferedInputStream(open());
    in.mark(BYTE_ORDER_MARK.length);
    if (Arrays.equals(in.readNBytes(BYTE_ORDER_MARK.length), BYTE_ORDER_MARK)) {
      return new CsvScanner(in, BYTE_ORDER_MARK.length, delimiter);
    }
    in.reset();
    return new CsvScanner(in, 0, delimiter);
  }

  /** A scanner at the first line that starts at or after an offset above 0. */
  CsvScanner from(long offset, byte delimiter) throws IOException {
    FSDataInputStream in = storage.open(slice.path());
    in.seek(offset - 1);
    CsvScanner scanner = new CsvScanner(in, offset - 1, delimiter);
    scanner.skipLine();
    return scanner;
  }

  /**
   * The file and the line of an offset. A task knows only offsets, so this counts from the file's
   * start.
   */
  String where(long offset) throws IOException {
    long line = 1;
    try (InputStream in = open()) {
      byte[] chunk = new byte[1 << 16];
      byte previous = 0;
      for (long left = offset; left > 0; left -= chunk.length) {
        int count = in.readNBytes(chunk, 0, (int) Math.min(left, chunk.length));
        for (int i = 0; i < count; i++) {
          line += chunk[i] == '\r' || (chunk[i] == '\n' && previous != '\r') ? 1 : 0;
          previous = chunk[i];
        }
      }
    }
    return slice.display() + ", line " + line;
  }

  Refusal refusal(CsvScanner scanner, CsvScanner.Malformed fault) throws IOException {
    return new Refusal(where(scanner.offset()) + ": " + fault.getMessage(), fault);
  }

  private InputStream open() throws IOException {
    InputStream file = storage.open(slice.path());
    if (!gzipped) {
      return file;
    }
    try {
      return new GZIPInputStream(file, 1 << 16) {
        @Override
        public int read(byte[] target, int from, int length) throws IOException {
          try {
            return super.read(target, from, length);
          } catch (EOFException | java.util.zip.ZipException e) {
            throw damaged(e);
          }
        }
      };
    } catch (EOFException | java.util.zip.ZipException e) {
      file.close();
      throw damaged(e);
    }
  }

  private Refusal damaged(IOException cause) {
    return new Refusal(
        slice.display() + " is a truncated or damaged gzip file. Copy or write it again.", cause);
  }
}
