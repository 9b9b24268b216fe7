package dev.edgewise.jobs.source.csv;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.source.FileSlice;
import dev.edgewise.jobs.source.Reading;
import dev.edgewise.jobs.source.xlsx.Workbook;
import dev.edgewise.jobs.storage.Encoding;
import dev.edgewise.jobs.storage.Storage;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;
import org.apache.commons.io.input.ReaderInputStream;
import org.apache.hadoop.fs.FSDataInputStream;
import org.jspecify.annotations.Nullable;

/**
 * The text of a file or of a sheet, as bytes among which ASCII stands for itself.
 *
 * <p>Offsets count those bytes. They are the file's own unless it is gzipped or must be decoded.
 */
public record CsvText(
    Storage storage,
    FileSlice slice,
    boolean gzipped,
    Encoding encoding,
    @Nullable Workbook workbook) {
  private static final int SAMPLED_BYTES = 1 << 20;

  /** Gzip's usual gain on numbers, for the estimate of rows. */
  private static final double EXPANSION = 2.5;

  public static CsvText ofFile(Storage storage, FileSlice slice, boolean gzipped, Reading reading)
      throws IOException {
    byte[] head;
    try (InputStream in = new CsvText(storage, slice, gzipped, Encoding.UTF_8, null).stored()) {
      head = in.readNBytes(SAMPLED_BYTES);
    }
    Encoding encoding = Encoding.of(head, reading.encoding());
    UnsupportedFormats.check(slice, head, encoding);
    return new CsvText(storage, slice, gzipped, encoding, null);
  }

  public static CsvText ofWorkbook(Storage storage, FileSlice slice, Reading reading)
      throws IOException {
    return new CsvText(
        storage, slice, false, Encoding.UTF_8, new Workbook(storage, slice, reading.sheet()));
  }

  /** In a workbook, exactly the cells that are stored as text have quotes. */
  boolean isWorkbook() {
    return workbook != null;
  }

  public boolean isSplittable() {
    return workbook == null && !gzipped && encoding.isBytewise();
  }

  double estimatedBytes() {
    return (double) slice.length()
        * (gzipped || workbook != null ? EXPANSION : 1)
        / (encoding.charset().name().startsWith("UTF-16") ? 2 : 1);
  }

  String name() {
    return slice.display() + (workbook == null ? "" : ", sheet " + Words.quote(workbook.sheet()));
  }

  /** Says what was guessed. */
  public void describe(Journal journal) {
    if (encoding.guessed()) {
      journal.notice(
          name()
              + " is not UTF-8, so it is read as windows-1252. If names look wrong, give"
              + " --encoding.");
    }
    if (workbook != null && !workbook.passedOver().isEmpty()) {
      journal.warn(
          name()
              + " is read, and not "
              + Words.names(workbook.passedOver())
              + ". Choose with --sheet.");
    }
  }

  /** A scanner at the first line. */
  public CsvScanner fromStart(int delimiter) throws IOException {
    return at(encoding.isBytewise() ? encoding.mark() : 0, delimiter);
  }

  /** A scanner at an offset. */
  CsvScanner at(long offset, int delimiter) throws IOException {
    InputStream in = open();
    try {
      in.skipNBytes(offset);
    } catch (IOException | RuntimeException e) {
      in.close();
      throw e;
    }
    return new CsvScanner(
        in, offset, delimiter, encoding.isBytewise() ? encoding.charset() : StandardCharsets.UTF_8);
  }

  /**
   * In a splittable file, a scanner at the first line that starts at or after an offset above 0.
   */
  public CsvScanner from(long offset, int delimiter) throws IOException {
    FSDataInputStream in = storage.open(slice.path());
    in.seek(offset - 1);
    CsvScanner scanner = new CsvScanner(in, offset - 1, delimiter, encoding.charset());
    scanner.skipLines(1);
    return scanner;
  }

  /**
   * The file and the line of an offset. A task knows only offsets, so this counts from the file's
   * start.
   */
  public String where(long offset) throws IOException {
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
    return name() + (workbook == null ? ", line " : ", row ") + line;
  }

  public Refusal refusal(CsvScanner scanner, CsvScanner.Malformed fault) throws IOException {
    return new Refusal(where(scanner.offset()) + ": " + fault.getMessage(), fault);
  }

  private InputStream open() throws IOException {
    if (workbook != null) {
      return workbook.open();
    }
    InputStream in = stored();
    if (encoding.isBytewise()) {
      return in;
    }
    in.skipNBytes(encoding.mark());
    return ReaderInputStream.builder()
        .setCharset(StandardCharsets.UTF_8)
        .setReader(
            new InputStreamReader(in, encoding.charset().newDecoder()) {
              @Override
              public int read(char[] target, int from, int length) throws IOException {
                try {
                  return super.read(target, from, length);
                } catch (CharacterCodingException e) {
                  throw new Refusal(
                      name()
                          + " is truncated, or is not all in "
                          + encoding.charset()
                          + ". Copy it again, or give its --encoding.",
                      e);
                }
              }
            })
        .get();
  }

  private InputStream stored() throws IOException {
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
          } catch (EOFException | ZipException e) {
            throw damaged(e);
          }
        }
      };
    } catch (EOFException | ZipException e) {
      file.close();
      throw damaged(e);
    }
  }

  private Refusal damaged(IOException cause) {
    return new Refusal(
        slice.display() + " is a truncated or damaged gzip file. Copy or write it again.", cause);
  }
}
