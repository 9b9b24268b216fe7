package dev.edgewise.jobs.source.csv;

import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.source.Cells;
import dev.edgewise.jobs.storage.FormulaGuard;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.util.Arrays;

/**
 * Splits bytes into records and cells by RFC 4180, with any line ends. Blank lines are skipped. A
 * space as the delimiter stands for any run of spaces and tabs.
 *
 * <p>Cells stay in the buffer, so reading a number allocates nothing. That, and the byte offsets
 * that splitting a file needs, are why this is not a CSV library.
 */
public final class CsvScanner implements Closeable {
  /** A delimiter that no byte is, so that a line is one cell. */
  public static final int WHOLE_LINES = 256;

  private static final int LONGEST_RECORD = 64 << 20;

  /** What DOS programs leave as a last line. */
  private static final byte END_OF_FILE = 0x1A;

  private static final int MOST_CELLS = 1 << 21;
  private static final int LONGEST_NAME = 1 << 16;

  private final InputStream in;
  private final int delimiter;
  private final Charset charset;
  private final CellEnds cellEnds;
  private final byte[] digits = new byte[40];
  private byte[] buffer = new byte[1 << 16];
  private long bufferOffset;
  private int position;
  private int limit;
  private boolean exhausted;
  private int recordStart;
  private int[] starts = new int[16];
  private int[] ends = new int[16];

  /** The value of each cell that is a {@link ShortDecimal}, and else NaN. */
  private double[] values = new double[16];

  private int cells;
  private boolean multiline;
  private int lineEnds;

  /** A record that cannot be split into cells. */
  public static final class Malformed extends IOException {
    private static final long serialVersionUID = 1;

    private final boolean pastLimit;

    public Malformed(String message) {
      this(message, false);
    }

    private Malformed(String message, boolean pastLimit) {
      super(message);
      this.pastLimit = pastLimit;
    }

    /** Whether the record is too large to read past. */
    boolean isPastLimit() {
      return pastLimit;
    }
  }

  /** Reads from a stream that stands at {@code offset} in its file. */
  CsvScanner(InputStream in, long offset, int delimiter, Charset charset) {
    this.in = in;
    this.delimiter = delimiter;
    this.charset = charset;
    bufferOffset = offset;
    cellEnds = new CellEnds(delimiter);
  }

  /** Skips so many lines, whatever quotes they have. */
  void skipLines(int count) throws IOException {
    for (int line = 0; line < count && (position < limit || refill()); line++) {
      while ((position < limit || refill()) && !isLineEnd(buffer[position])) {
        position++;
      }
      if (position < limit
          && buffer[position++] == '\r'
          && (position < limit || refill())
          && buffer[position] == '\n') {
        position++;
      }
    }
  }

  /** Reads the next record, if one starts before the offset {@code end}. */
  public boolean next(long end) throws IOException {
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
  public long offset() {
    return bufferOffset + recordStart;
  }

  /** Where the record ends in the file. */
  public long endOffset() {
    return bufferOffset + position;
  }

  public int cells() {
    return cells;
  }

  /** Whether a quoted cell of the record holds a line break. */
  boolean isMultiline() {
    return multiline;
  }

  public boolean followsBlankLine() {
    return lineEnds > 1;
  }

  boolean isEmpty(int cell) {
    return ends[cell] - starts[cell] == (isQuoted(cell) ? 2 : 0);
  }

  /** A cell's number of bytes. */
  int width(int cell) {
    return ends[cell] - starts[cell];
  }

  /** Whether a cell is too long for a name or a number. */
  boolean isHuge(int cell) {
    return ends[cell] - starts[cell] > LONGEST_NAME;
  }

  /** The position after the record's last filled cell. */
  int extent() {
    int extent = cells;
    while (extent > 0 && isEmpty(extent - 1)) {
      extent--;
    }
    return extent;
  }

  /**
   * Whether the record starts with a hash sign that is a word of its own, or is one cell with it.
   */
  boolean isComment() {
    return starts[0] < ends[0]
        && buffer[starts[0]] == '#'
        && (cells == 1 || (starts[0] + 1 < limit && buffer[starts[0] + 1] == ' '));
  }

  /** Whether the line starts with a hash sign, whatever its cells are. */
  boolean startsWithHash() {
    return recordStart < limit && buffer[recordStart] == '#';
  }

  /** Of a cell that is not empty, without its quote. */
  byte firstByte(int cell) {
    return buffer[starts[cell] + (isQuoted(cell) ? 1 : 0)];
  }

  boolean hasPoint(int cell) {
    int at = starts[cell];
    while (at < ends[cell] && buffer[at] != '.') {
      at++;
    }
    return at < ends[cell];
  }

  int delimiter() {
    return delimiter;
  }

  /** Whether nothing but line ends followed the last record that was read. */
  boolean isAtEnd() {
    return exhausted && position == limit;
  }

  /** A cell as a plain decimal number, or NaN if it is anything else. */
  public double number(int cell) {
    if (!Double.isNaN(values[cell])) {
      return values[cell];
    }
    int quote = isQuoted(cell) ? 1 : 0;
    return Cells.decimal(buffer, starts[cell] + quote, ends[cell] - quote);
  }

  /** The same for a decimal with a comma. */
  double numberWithComma(int cell) {
    int quote = isQuoted(cell) ? 1 : 0;
    int length = ends[cell] - starts[cell] - 2 * quote;
    for (int k = 0; k < length; k++) {
      byte digit = buffer[starts[cell] + quote + k];
      if (digit == '.' || length > digits.length) {
        return Double.NaN;
      }
      digits[k] = digit == ',' ? (byte) '.' : digit;
    }
    return Cells.decimal(digits, 0, length);
  }

  /**
   * A cell without its quotes. Bytes that are not in the encoding become replacement characters.
   */
  public String text(int cell) {
    int quote = isQuoted(cell) ? 1 : 0;
    String text =
        new String(
            buffer,
            starts[cell] + quote,
            Math.min(LONGEST_NAME, ends[cell] - starts[cell] - 2 * quote),
            charset);
    return quote == 0 ? text : text.replace("\"\"", "\"");
  }

  /** A cell as a name. It must decode, since two damaged names could look the same. */
  public String name(int cell) throws Malformed {
    String text =
        delimiter == WHOLE_LINES && !isQuoted(cell)
            ? new String(buffer, starts[cell], ends[cell] - starts[cell], charset)
            : text(cell);
    if (text.indexOf(0xFFFD) >= 0 || text.indexOf(0) >= 0) {
      throw new Malformed(
          "the text is not "
              + charset
              + ". Give its --encoding, such as windows-1252, or save the table as UTF-8.");
    }
    if (isHuge(cell) && delimiter != WHOLE_LINES) {
      throw new Malformed(
          "cell "
              + (cell + 1)
              + " is longer than "
              + (LONGEST_NAME >> 10)
              + " KiB, the limit for a name. Look for a quote that is never closed, or see"
              + " --delimiter.");
    }
    return FormulaGuard.remove(isQuoted(cell) ? text : Cells.trimmed(text));
  }

  @Override
  public void close() throws IOException {
    in.close();
  }

  boolean isQuoted(int cell) {
    return starts[cell] < ends[cell] && buffer[starts[cell]] == '"';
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
      at = splitDecimals(at);
      while (at < end && isPadding(bytes[at])) {
        at++;
      }
      int start = at;
      int afterQuote = at < end && bytes[at] == '"' ? closingQuote(at) + 1 : -1;
      at = Math.max(at, afterQuote);
      at = cellEnds.find(bytes, at, end);
      if (at >= end && !exhausted) {
        return false;
      }
      int stop = unpadded(start, Math.min(at, end));
      if (afterQuote >= 0 && afterQuote != stop) {
        throw unclosed(afterQuote > end);
      }
      if (delimiter != ' ' || start < stop || cells == 0) {
        addCell(start, stop);
      }
      if (at == end || isLineEnd(bytes[at])) {
        position = at;
        return true;
      }
    }
  }

  /** Adds the cells from a position on that are short decimals before a delimiter. */
  private int splitDecimals(int from) {
    byte[] bytes = buffer;
    int last = ",;|\t".indexOf(delimiter) < 0 ? 0 : limit - ShortDecimal.REACH;
    int at = from;
    int cell = cells;
    for (; at < last && cell < values.length; cell++) {
      int stop = ShortDecimal.read(bytes, at, values, cell);
      if (bytes[stop] != delimiter) {
        break;
      }
      starts[cell] = at;
      ends[cell] = stop;
      at = stop + 1;
    }
    cells = cell;
    return at;
  }

  private int unpadded(int start, int end) {
    int stop = end;
    while (stop > start && isPadding(buffer[stop - 1])) {
      stop--;
    }
    return stop;
  }

  private Malformed unclosed(boolean atEnd) {
    return new Malformed(
        "the quotes of cell "
            + (cells + 1)
            + " do not enclose it. "
            + (atEnd
                ? "The file ends inside them, so it may be truncated. Else close the quote."
                : "Close the quote, and double any quote inside."));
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

  private void addCell(int start, int end) throws Malformed {
    if (cells == starts.length) {
      if (cells == MOST_CELLS) {
        throw new Malformed(
            "the row has over "
                + Words.count(MOST_CELLS, "cell")
                + ", the limit. Give so many nodes a row each, with --layout nodes.",
            true);
      }
      starts = Arrays.copyOf(starts, 2 * cells);
      ends = Arrays.copyOf(ends, 2 * cells);
      values = Arrays.copyOf(values, 2 * cells);
    }
    values[cells] = Double.NaN;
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
              + " MiB, the limit. Look for a quote that is never closed.",
          true);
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
    return b == ' ' || (b == '\t' && delimiter != '\t') || b == END_OF_FILE;
  }

  private static boolean isLineEnd(byte b) {
    return b == '\n' || b == '\r';
  }
}
