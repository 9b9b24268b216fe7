package dev.edgewise.jobs.source.csv;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.source.Contents;
import dev.edgewise.jobs.source.FileSlice;
import dev.edgewise.jobs.source.Reading;
import dev.edgewise.jobs.source.xlsx.Workbook;
import dev.edgewise.jobs.storage.Encoding;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import org.apache.commons.io.input.ReaderInputStream;
import org.apache.hadoop.fs.FSDataInputStream;
import org.jspecify.annotations.Nullable;

/**
 * The text of a file or of a sheet, as bytes among which ASCII stands for itself.
 *
 * <p>Offsets count those bytes. They are the file's own unless it is packed or must be decoded.
 */
public record CsvText(Contents contents, Encoding encoding, @Nullable Workbook workbook) {
  private static final int SAMPLED_BYTES = 1 << 20;

  /** A sheet's text is about so many times its workbook. */
  private static final double EXPANSION = 2.5;

  public static CsvText ofFile(Contents contents, Reading reading) throws IOException {
    byte[] head;
    try (InputStream in = contents.open()) {
      head = in.readNBytes(SAMPLED_BYTES);
    }
    Encoding encoding = Encoding.of(head, reading.encoding());
    UnsupportedFormats.check(contents, head, encoding);
    return new CsvText(contents, encoding, null);
  }

  public static CsvText ofWorkbook(Contents contents, Reading reading) throws IOException {
    return new CsvText(
        contents,
        Encoding.UTF_8,
        new Workbook(contents.storage(), contents.slice(), reading.sheet()));
  }

  public FileSlice slice() {
    return contents.slice();
  }

  /** In a workbook, exactly the cells that are stored as text have quotes. */
  boolean isWorkbook() {
    return workbook != null;
  }

  public boolean isSplittable() {
    return workbook == null && !contents.isPacked() && encoding.isBytewise();
  }

  double estimatedBytes() {
    return contents.estimatedBytes()
        * (workbook != null ? EXPANSION : 1)
        / (encoding.charset().name().startsWith("UTF-16") ? 2 : 1);
  }

  String name() {
    return contents.name() + (workbook == null ? "" : ", sheet " + Words.quote(workbook.sheet()));
  }

  /** Says what was guessed. */
  public void describe(Journal journal) {
    if (!contents.member().isEmpty()) {
      journal.notice(name() + " is read (see --sheet).");
    }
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
  public CsvScanner at(long offset, int delimiter) throws IOException {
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
    FSDataInputStream in = contents.storage().open(slice().path());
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
    InputStream in = contents.open();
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
}
