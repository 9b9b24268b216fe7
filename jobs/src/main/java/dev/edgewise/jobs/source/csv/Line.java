package dev.edgewise.jobs.source.csv;

import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.Numeral;
import dev.edgewise.jobs.source.Reading;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One of a file's first records, as far as detection looks at it.
 *
 * @param extent the position after its last filled cell
 * @param sample its first cells
 * @param apart whether a blank line or an empty row is above it
 * @param fault why it has no cells
 */
record Line(
    long offset,
    int cells,
    int extent,
    int filled,
    List<Line.Cell> sample,
    boolean apart,
    CsvScanner.@Nullable Malformed fault) {
  static final int SAMPLED_CELLS = 500;
  private static final Pattern COMMENT = Pattern.compile("(?s)(#|%|//|!).*");
  private static final Cell ABSENT = new Cell("", false, Kind.MISSING, Double.NaN);

  /** What a cell holds. */
  enum Kind {
    MISSING,
    WHOLE,
    FRACTION,
    TRUTH,
    TEXT
  }

  /** A cell, with its value under whichever decimal mark gives one. */
  record Cell(String text, boolean quoted, Kind kind, double value) {
    static Cell of(CsvScanner scanner, int at, Reading reading) {
      String text = scanner.isHuge(at) ? "?!" : scanner.text(at);
      double value = scanner.number(at);
      Numeral numeral = Double.isNaN(value) ? Numeral.of(text) : null;
      value =
          numeral == null
              ? value
              : Double.isNaN(numeral.point()) ? numeral.comma() : numeral.point();
      Kind kind =
          !Double.isNaN(value)
              ? (isDigits(text) ? Kind.WHOLE : Kind.FRACTION)
              : reading.isMissing(text)
                  ? Kind.MISSING
                  : text.length() > 1 && Column.isTruth(text) ? Kind.TRUTH : Kind.TEXT;
      return new Cell(text, scanner.isQuoted(at), kind, value);
    }

    /** A loop, since this runs on thousands of cells before anything is compiled. */
    private static boolean isDigits(String text) {
      int at = 0;
      while (at < text.length() && Character.isDigit(text.charAt(at))) {
        at++;
      }
      return at == text.length();
    }

    boolean isValue() {
      return kind != Kind.MISSING && kind != Kind.TEXT;
    }

    boolean isText() {
      return kind == Kind.TEXT;
    }
  }

  static Line of(CsvScanner scanner, boolean apart, Reading reading) {
    int filled =
        (int) IntStream.range(0, scanner.cells()).filter(cell -> !scanner.isEmpty(cell)).count();
    return new Line(
        scanner.offset(),
        scanner.cells(),
        scanner.extent(),
        filled,
        IntStream.range(0, Math.min(SAMPLED_CELLS, scanner.cells()))
            .mapToObj(at -> Cell.of(scanner, at, reading))
            .toList(),
        apart,
        null);
  }

  /** A comment is still one if it has a stray quote. */
  static Line broken(CsvScanner scanner, CsvScanner.Malformed fault) {
    List<Cell> sample =
        scanner.startsWithHash() ? List.of(new Cell("#", false, Kind.TEXT, Double.NaN)) : List.of();
    return new Line(scanner.offset(), 0, 0, 0, sample, false, fault);
  }

  Cell cell(int at) {
    return at >= 0 && at < sample.size() ? sample.get(at) : ABSENT;
  }

  /** Whether it starts as a comment does. It may still be a header or a row. */
  boolean isComment() {
    return cell(0).isText() && !cell(0).quoted && COMMENT.matcher(cell(0).text).matches();
  }

  long count(Predicate<Cell> wanted) {
    return sample.stream().filter(wanted).count();
  }
}
