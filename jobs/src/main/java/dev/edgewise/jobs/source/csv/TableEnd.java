package dev.edgewise.jobs.source.csv;

import dev.edgewise.jobs.source.Cells;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.Conventions;
import dev.edgewise.jobs.source.DateParts;
import dev.edgewise.jobs.source.Numeral;
import dev.edgewise.jobs.source.Reading;
import java.io.IOException;
import java.util.Arrays;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds where notes or a second table begin below a table. Anything that could be a damaged row is
 * left to be refused as one.
 */
final class TableEnd {
  /** The offset where nothing is below. */
  static final long NONE = Long.MAX_VALUE;

  /** A plain file is searched whole only if something is found in so many last bytes. */
  private static final int TAIL = 1 << 17;

  /** Beyond this size it is not searched whole even then, since one core would read it. */
  private static final long MOST_PLAIN = 256L << 20;

  /** A packed file or a workbook has no tail to look at. */
  private static final long MOST_PACKED = 4L << 20;

  private static final int SAMPLED_CELLS = 50;
  private static final Pattern MARKER =
      Pattern.compile("(?is)[!^\\[<$].*|[-=_*~]{3}.*|end(\\b|_).*|eof");
  private static final Pattern PROSE =
      Pattern.compile("(?s)(?=.*\\p{L}{2})(.*:.*|.+ .+ .+|\\p{L}+ \\p{L}+|[(*\\u00a9].*)");

  private static final String MONTH_OR_DAY = "(18|19|20)\\d\\d(0[1-9]|1[0-2])([0-3]\\d)?";

  private final int width;
  private final int[] numeric;
  private final Line names;

  /** Where the lines that are no rows began, or -1 after a row. */
  private long start = -1;

  private boolean titled;
  private boolean headed;
  private boolean sameNames;

  /** Of the last row; null before the first. */
  private @Nullable String label;

  /** Whether that row stood apart too, as all do in a file whose line ends are doubled. */
  private boolean spaced;

  private TableEnd(FilePreview preview, TableStart table) {
    width = preview.width();
    numeric = Arrays.stream(table.numeric()).filter(at -> at > 0).limit(SAMPLED_CELLS).toArray();
    names = table.first();
  }

  /** The offset of the first line below the table. Only a table's first file is always searched. */
  static long of(CsvText source, FilePreview preview, TableStart table, Conventions conventions)
      throws IOException {
    Conventions.FirstFile first = conventions.first();
    boolean asked = conventions.reading().footer();
    if (first != null && first.file().equals(source.slice().file())) {
      return first.end();
    }
    if (Arrays.stream(table.numeric()).noneMatch(at -> at > 0)
        || conventions.reading().equals(Reading.OWN)
        || (first != null && first.end() == NONE && !asked)) {
      return NONE;
    }
    long length = source.slice().length();
    if (source.isSplittable() && !asked && length - TAIL > table.lastOffset()) {
      long near =
          new TableEnd(preview, table).search(source.from(length - TAIL, preview.delimiter()), -1);
      if (near == NONE || length > MOST_PLAIN) {
        return near;
      }
    } else if (!source.isSplittable() && !asked && !preview.marked() && length > MOST_PACKED) {
      return NONE;
    }
    return new TableEnd(preview, table)
        .search(source.at(table.first().offset(), preview.delimiter()), table.lastOffset());
  }

  /** Passes over the lines up to an offset, which is -1 among the rows, and closes the scanner. */
  private long search(CsvScanner line, long skipped) throws IOException {
    label = skipped < 0 ? "" : null;
    try (line) {
      for (boolean belowEmpty = false; ; ) {
        try {
          if (!line.next(Long.MAX_VALUE)) {
            return start < 0 ? NONE : start;
          }
          if (line.extent() > 0
              && line.offset() > skipped
              && ends(line, belowEmpty || line.followsBlankLine())) {
            return start;
          }
          belowEmpty = line.extent() == 0;
        } catch (CsvScanner.Malformed strayQuote) {
          if (start < 0 || strayQuote.isPastLimit()) {
            return NONE;
          }
          line.skipLines(1);
        }
      }
    }
  }

  /** Takes the next line, and returns whether it shows that another table has begun. */
  private boolean ends(CsvScanner line, boolean apart) {
    boolean row = isRow(line);
    String before = label;
    if (before != null && (start >= 0 || (apart && !spaced)) && (row || hasValue(line))) {
      // The same header above rows of the same form may go on with the same table.
      if ((start >= 0 && headed && (titled || !sameNames))
          || (row && changesForm(before, line.text(0)))) {
        start = start < 0 ? line.offset() : start;
        return true;
      }
    }
    if (row) {
      start = -1;
      label = line.text(0);
      spaced = apart;
      return false;
    }
    return before != null && acceptNote(line, apart);
  }

  /** Whether dates or numbers give way to words, or months to years. */
  private static boolean changesForm(String before, String after) {
    if (before.isEmpty() || after.isEmpty() || Cells.isMissing(after)) {
      return false;
    }
    if (Numeral.of(before) != null) {
      return Numeral.of(after) == null
          || (before.matches(MONTH_OR_DAY)
              && after.matches("(18|19|20)\\d\\d(\\d\\d)?")
              && after.length() < before.length());
    }
    return DateParts.of(before) != null
        && DateParts.of(after) == null
        && after.matches("(?s)\\d{4}|\\D.*");
  }

  static String firstFilled(CsvScanner line) {
    return Cells.trimmed(
        line.text(
            IntStream.range(0, line.extent())
                .filter(at -> !line.isEmpty(at))
                .findFirst()
                .orElse(0)));
  }

  /** Whether the present line or one of the next few has several numbers. */
  static boolean hasRows(CsvScanner line) throws IOException {
    try {
      for (int seen = 0; seen < SAMPLED_CELLS && (seen == 0 || line.next(Long.MAX_VALUE)); seen++) {
        if (IntStream.range(0, Math.min(SAMPLED_CELLS, line.extent()))
                .filter(at -> isValue(line, at))
                .count()
            > 1) {
          return true;
        }
      }
      return false;
    } catch (CsvScanner.Malformed strayQuote) {
      return false;
    }
  }

  /** Takes a line that is no row, and returns whether it marks the table's end. */
  private boolean acceptNote(CsvScanner line, boolean apart) {
    String first = firstFilled(line);
    int filled = (int) IntStream.range(0, line.extent()).filter(at -> !line.isEmpty(at)).count();
    boolean marker = filled == 1 && MARKER.matcher(first).matches();
    boolean prose = PROSE.matcher(first).matches() && (filled == 1 || line.cells() != width);
    if (start < 0) {
      // A line that begins with a digit may be a row that was cut off.
      if (line.isComment() || !(marker || prose || (apart && !first.matches("(?s)\\d.*")))) {
        return false;
      }
      start = line.offset();
      titled = false;
    }
    // Several numbers in a line of the wrong length are a damaged row.
    start = hasValue(line) && !prose && filled > 2 ? -1 : start;
    headed = filled > 1 && !hasValue(line);
    titled |= !headed || prose;
    sameNames =
        IntStream.range(1, Math.min(SAMPLED_CELLS, line.extent()))
            .allMatch(at -> line.text(at).equals(names.cell(at).text()));
    return marker && first.endsWith("_end");
  }

  /**
   * It has the cells of a row, some value or gap beside its label, and not only words for numbers.
   */
  private boolean isRow(CsvScanner line) {
    if (line.cells() < width || line.extent() > width) {
      return false;
    }
    boolean words = false;
    for (int at : numeric) {
      if (isValue(line, at)) {
        return true;
      }
      words |= !Cells.isMissing(line.text(at));
    }
    return !words && (line.extent() > 1 || (start < 0 && !line.text(0).contains(" ")));
  }

  private static boolean hasValue(CsvScanner line) {
    return IntStream.range(1, Math.min(SAMPLED_CELLS, line.extent()))
        .anyMatch(at -> isValue(line, at));
  }

  private static boolean isValue(CsvScanner line, int at) {
    return !Double.isNaN(line.number(at))
        || Numeral.of(line.text(at)) != null
        || Column.isTruth(line.text(at));
  }
}
