package dev.edgewise.jobs.source.csv;

import dev.edgewise.jobs.diagnostics.Words;
import java.io.Closeable;
import java.io.IOException;

/**
 * The rows of a text file that start before an offset, each checked for its shape. Comments and
 * empty rows are passed over.
 */
final class CsvRecords implements Closeable {
  private final CsvText source;
  private final CsvScanner scanner;
  private final long end;
  private final Header header;
  private final boolean withEmpty;

  /** The empty rows still to be reported, before the record that the scanner holds. */
  private long waiting;

  private long emptyOffset;
  private boolean ahead;
  private boolean empty;

  /**
   * With {@code withEmpty}, a row of empty cells counts, unless no filled one follows it in the
   * file.
   */
  CsvRecords(CsvText source, CsvScanner scanner, long end, Header header, boolean withEmpty) {
    this.source = source;
    this.scanner = scanner;
    this.end = end;
    this.header = header;
    this.withEmpty = withEmpty;
  }

  CsvText source() {
    return source;
  }

  /** It holds the present row, unless that is empty. */
  CsvScanner scanner() {
    return scanner;
  }

  /** Whether the rows that were read are the table's last. */
  boolean isAtEnd() {
    return scanner.isAtEnd() || scanner.offset() >= header.tableEnd();
  }

  boolean isEmpty() {
    return empty;
  }

  long offset() {
    return empty ? emptyOffset : scanner.offset();
  }

  boolean next() throws IOException {
    if (!ahead && !findFilled()) {
      return false;
    }
    empty = waiting > 0;
    ahead = empty;
    if (empty) {
      waiting--;
      return true;
    }
    if (scanner.offset() >= end) {
      return false;
    }
    checkShape();
    return true;
  }

  @Override
  public void close() throws IOException {
    scanner.close();
  }

  private boolean findFilled() throws IOException {
    while (scanner.next(waiting > 0 ? Long.MAX_VALUE : end)) {
      if (scanner.extent() > 0) {
        if (scanner.offset() >= header.tableEnd()) {
          return false;
        }
        if (!header.isComment(scanner)) {
          return true;
        }
      } else if (withEmpty && scanner.offset() < end) {
        emptyOffset = waiting++ == 0 ? scanner.offset() : emptyOffset;
      }
    }
    return false;
  }

  private void checkShape() throws CsvScanner.Malformed {
    int cells = Math.max(scanner.extent(), Math.min(header.width(), scanner.cells()));
    if (cells != header.width()) {
      String remedy =
          cells < header.width() && scanner.isAtEnd()
              ? "It is the last and has no line end, so the file looks truncated. Copy or write it"
                  + " again."
              : scanner.extent() == 1
                  ? "Every row needs one cell per column. If it is a note, remove it or begin it"
                      + " with '# '. If the table ends here, add --footer."
                  : "Every row needs one cell per column, and a cell that holds the delimiter needs"
                      + " quotes.";
      throw new CsvScanner.Malformed(
          "the row has "
              + Words.count(cells, "cell")
              + ", but the "
              + (header.rows() == 0 ? "table" : "header")
              + " has "
              + header.width()
              + ". "
              + remedy);
    }
    for (int cell : header.vacant()) {
      if (!scanner.isEmpty(cell)) {
        throw new CsvScanner.Malformed(
            "column "
                + (cell + 1)
                + " is empty in the first rows and has no name, but holds "
                + Words.quote(scanner.text(cell))
                + " here. Name it in a header, or clear it.");
      }
    }
    // The next task began after a line break, which may be the one inside this record.
    if (scanner.isMultiline()
        && scanner.endOffset() >= end
        && end < Math.min(header.tableEnd(), source.slice().length())) {
      throw new CsvScanner.Malformed(
          "a quoted cell holds a line break where the file is cut for parallel reading. Add"
              + " --multiline, so that one task reads each file.");
    }
  }
}
