package dev.edgewise.jobs.input;

import dev.edgewise.jobs.storage.FormulaGuard;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Locale;
import java.util.Set;

/**
 * Splits UTF-8 bytes into records and cells by RFC 4180, with any line ends. Blank lines are
 * skipped.
 *
 * <p>Cells stay in the buffer, so reading a number allocates nothing. That, and the byte offsets
 * that splitting a file needs, are why this is not a CSV library.
 */
final class CsvScanner implements Closeable {
  private static final int LONGEST_RECORD = 64 << 20;
  private static final Set<String> SUMMARIES =
      Set.of("total", "totals", "grand total", "sum", "average", "mean");

  private final InputStream in;
  private final byte delimiter;
  private byte[] buffer = new byte[1 << 16];
  private long bufferOffset;
  private int position;
  private int limit;
  private boolean exhausted;
  private int recordStart;
  private int[] starts = new int[16];
  private int[] ends = new int[16];
  private int cells;
  private boolean multiline;
  private int lineEnds;

  /** A record that cannot be split into cells. */
  static final class Malformed extends IOException {
    private static final long serialVersionUID = 1;

    Malformed(String message) {
      super(message);
    }
  }

  /** Reads from a stream that stands at {@code offset} in its file. */
  CsvScanner(InputStream in, long offset, byte delimiter) {
    this.in = in;
    this.delimiter = delimiter;
    bufferOffset = offset;
  }

  /** Skips to the next line end, whatever quotes there are. */
  void skipLine() throws IOException {
    while ((position < limit || refill()) && !isLineEnd(buffer[position])) {
      position++;
    }
  }

  /** Reads the next record, if one starts before the offset {@code end}. */
  boolean next(long end) throws IOException {
    lineEnds = 0;
    while (nextLine(end)) {
      if (cells > 1 || !isEmpty(0)) {
        return true;
      }
    }
    return false;
  }

  private boolean nextLine(long end) throws IOException {
    byte previous = 0;
    while ((position < limit || refill()) && isLineEnd(buffer[position])) {
      lineEnds += buffer[position] == '\n' && previous == '\r' ? 0 : 1;
      previous = buffer[position++];
    }
    recordStart = position;
    if (position == limit || offset() >= end) {
      return false;
    }
    while (!split()) {
      refill();
      recordStart = position;
    }
    return true;
  }

  /** Where the record starts in the file. */
  long offset() {
    return bufferOffset + recordStart;
  }

  /** Where the record ends in the file. */
  long endOffset() {
    return bufferOffset + position;
  }

  int cells() {
    return cells;
  }

  /** Whether a quoted cell of the record holds a line break. */
  boolean isMultiline() {
    return multiline;
  }

  boolean followsBlankLine() {
    return lineEnds > 1;
  }

  boolean isEmpty(int cell) {
    return starts[cell] == ends[cell];
  }

  /** Whether the record starts with a word that labels a spreadsheet's summary row. */
  boolean isLabelledAsSummary() {
    int first = starts[0] + (isQuoted(0) ? 1 : 0);
    return first < ends[0]
        && "tsgam".indexOf(buffer[first] | ' ') >= 0
        && SUMMARIES.contains(text(0).toLowerCase(Locale.ROOT).replace(":", ""));
  }

  /** Whether nothing but line ends followed the last record that was read. */
  boolean isAtEnd() {
    return exhausted && position == limit;
  }

  /** A cell as a plain decimal number, or NaN if it is anything else. */
  double number(int cell) {
    int quote = isQuoted(cell) ? 1 : 0;
    return CsvCells.decimal(buffer, starts[cell] + quote, ends[cell] - quote);
  }

  /** A cell without its quotes. Bytes that are not UTF-8 become replacement characters. */
  String text(int cell) {
    if (!isQuoted(cell)) {
      return new String(buffer, starts[cell], ends[cell] - starts[cell], StandardCharsets.UTF_8);
    }
    return new String(
            buffer, starts[cell] + 1, ends[cell] - starts[cell] - 2, StandardCharsets.UTF_8)
        .replace("\"\"", "\"");
  }

  /** A cell as a name: it must be UTF-8, since two damaged names could look the same. */
  String name(int cell) throws Malformed {
    String text = text(cell);
    if (text.indexOf(0xFFFD) >= 0 || text.indexOf(0) >= 0) {
      throw new Malformed("the text is not UTF-8. Save the table as UTF-8 CSV, or as Parquet.");
    }
    return FormulaGuard.remove(text);
  }

  @Override
  public void close() throws IOException {
    in.close();
  }

  boolean isQuoted(int cell) {
    return !isEmpty(cell) && buffer[starts[cell]] == '"';
  }

  /**
   * Finds the cells of the record at the position; false if the buffer ends first and more can be
   * read.
   */
  private boolean split() throws Malformed {
    byte[] bytes = buffer;
    int end = limit;
    cells = 0;
    multiline = false;
    for (int at = position; ; at++) {
      while (at < end && isPadding(bytes[at])) {
        at++;
      }
      int start = at;
      int afterQuote = at < end && bytes[at] == '"' ? closingQuote(at) + 1 : -1;
      at = Math.max(at, afterQuote);
      while (at < end && bytes[at] != delimiter && !isLineEnd(bytes[at])) {
        at++;
      }
      if (at >= end && !exhausted) {
        return false;
      }
      int stop = Math.min(at, end);
      while (stop > start && isPadding(bytes[stop - 1])) {
        stop--;
      }
      if (afterQuote >= 0 && afterQuote != stop) {
        throw new Malformed(
            "the quotes of cell "
                + (cells + 1)
                + " do not enclose it. Close the quote, and double any quote inside.");
      }
      addCell(start, stop);
      if (at == end || bytes[at] != delimiter) {
        position = at;
        return true;
      }
    }
  }

  /** The position of the quote that closes the one at {@code opening}, or the limit. */
  private int closingQuote(int opening) {
    for (int at = opening + 1; at < limit; at++) {
      multiline |= isLineEnd(buffer[at]);
      if (buffer[at] == '"' && (++at == limit || buffer[at] != '"')) {
        return at - 1;
      }
    }
    return limit;
  }

  private void addCell(int start, int end) {
    if (cells == starts.length) {
      starts = Arrays.copyOf(starts, 2 * cells);
      ends = Arrays.copyOf(ends, 2 * cells);
    }
    starts[cells] = start;
    ends[cells++] = end;
  }

  /** Drops what lies before the position and reads more; false if there is no more. */
  private boolean refill() throws IOException {
    int kept = limit - position;
    if (kept >= LONGEST_RECORD) {
      throw new Malformed(
          "the row is longer than "
              + (LONGEST_RECORD >> 20)
              + " MiB. Look for a quote that is never closed.");
    }
    byte[] target =
        4 * kept > buffer.length && buffer.length < LONGEST_RECORD
            ? new byte[2 * buffer.length]
            : buffer;
    System.arraycopy(buffer, position, target, 0, kept);
    buffer = target;
    bufferOffset += position;
    recordStart = 0;
    position = 0;
    limit = kept + in.readNBytes(buffer, kept, buffer.length - kept);
    exhausted = limit < buffer.length;
    return limit > kept;
  }

  private boolean isPadding(byte b) {
    return b == ' ' || (b == '\t' && delimiter != '\t');
  }

  private static boolean isLineEnd(byte b) {
    return b == '\n' || b == '\r';
  }
}
