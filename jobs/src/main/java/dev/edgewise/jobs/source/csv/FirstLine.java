package dev.edgewise.jobs.source.csv;

import dev.edgewise.jobs.source.DateParts;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Whether a table's first line names its columns. Numbers can be names: years, wavelengths,
 * identifiers.
 */
enum FirstLine {
  NAMES,
  PERHAPS_NAMES,
  PERHAPS_ROW,
  ROW;

  private static final Pattern CORNER =
      Pattern.compile(
          "(?i)(|id|name|node|gene|sample|index|time|date|day|year|label|subject|unnamed: 0)s?_*");

  /** So many numbers are seldom in order by chance, and twice as many never. */
  private static final int TELLING = 6;

  /**
   * Compares the line with later rows.
   *
   * @param numeric the positions at which those have numbers
   */
  static FirstLine of(Line line, List<Line> later, int[] numeric) {
    List<Line> rows = later.stream().filter(row -> row.offset() > line.offset()).toList();
    int[] valued = Arrays.stream(numeric).filter(at -> line.cell(at).isValue()).toArray();
    long worded = Arrays.stream(numeric).filter(at -> line.cell(at).isText()).count();
    if (valued.length == 0 || worded >= valued.length) {
      return numeric.length > 0
              && line.count(cell -> cell.kind() != Line.Kind.MISSING) == 0
              && line.filled() < 2
          ? ROW
          : NAMES;
    }
    if (hasDifferentForm(line, rows, numeric)) {
      return NAMES;
    }
    boolean labelled = worded > 0 || CORNER.matcher(line.cell(0).text()).matches();
    if (isWholeAboveFractions(line, rows, valued)) {
      return labelled || isOrdered(values(line, valued)) || isMostlyOutlying(line, rows, valued)
          ? NAMES
          : PERHAPS_NAMES;
    }
    boolean repeats =
        Arrays.stream(valued).mapToObj(at -> line.cell(at).text()).distinct().count()
            < valued.length;
    boolean gaps = Arrays.stream(numeric).anyMatch(at -> at > 0 && line.cell(at).text().isEmpty());
    if (worded == 0
        && (repeats
            || gaps
            || line.count(
                    cell -> cell.kind() == Line.Kind.TRUTH || DateParts.of(cell.text()) != null)
                > 0)) {
      return ROW;
    }
    return byValues(line, rows, valued, labelled);
  }

  private static double[] values(Line line, int[] valued) {
    return Arrays.stream(valued).mapToDouble(at -> line.cell(at).value()).toArray();
  }

  /** With {@code labelled}, the line also has a word that a header would have. */
  private static FirstLine byValues(Line line, List<Line> rows, int[] valued, boolean labelled) {
    double[] values = values(line, valued);
    boolean whole = Arrays.stream(valued).allMatch(at -> line.cell(at).kind() == Line.Kind.WHOLE);
    boolean outlying = isMostlyOutlying(line, rows, valued);
    boolean ordered = isOrdered(values);
    if (labelled) {
      return whole || ordered || outlying
          ? NAMES
          : line.cell(0).text().isEmpty() ? PERHAPS_ROW : PERHAPS_NAMES;
    }
    if (outlying) {
      return ordered ? NAMES : whole ? PERHAPS_NAMES : PERHAPS_ROW;
    }
    if (whole) {
      return ordered || rows.isEmpty() ? PERHAPS_NAMES : PERHAPS_ROW;
    }
    int inOrder = ordered ? values.length : 0;
    return inOrder >= 2 * TELLING
        ? PERHAPS_NAMES
        : inOrder >= TELLING || line.count(Line.Cell::isText) > 0 ? PERHAPS_ROW : ROW;
  }

  boolean isNames() {
    return this == NAMES || this == PERHAPS_NAMES;
  }

  boolean isDoubtful() {
    return this == PERHAPS_NAMES || this == PERHAPS_ROW;
  }

  /** Quoted above bare numbers, or a word above dates. */
  private static boolean hasDifferentForm(Line line, List<Line> rows, int[] numeric) {
    if (rows.isEmpty()) {
      return false;
    }
    Line row = rows.get(0);
    return Arrays.stream(numeric)
            .anyMatch(
                at ->
                    line.cell(at).isValue()
                        && line.cell(at).quoted()
                        && line.cell(at).text().matches("[-\\d.]+")
                        && rows.stream().noneMatch(other -> other.cell(at).quoted()))
        || IntStream.range(0, row.sample().size())
            .anyMatch(
                at ->
                    Arrays.binarySearch(numeric, at) < 0
                        && DateParts.of(row.cell(at).text()) != null
                        && DateParts.of(line.cell(at).text()) == null);
  }

  /** Several different whole numbers where the rows have only fractions. */
  private static boolean isWholeAboveFractions(Line line, List<Line> rows, int[] valued) {
    boolean distinct =
        line.sample().stream()
                .map(Line.Cell::text)
                .filter(text -> !text.isEmpty())
                .distinct()
                .count()
            == line.count(cell -> !cell.text().isEmpty());
    return distinct
        && valued.length > 1
        && rows.size() > 2
        && Arrays.stream(valued).allMatch(at -> line.cell(at).kind() == Line.Kind.WHOLE)
        && 2
                * Arrays.stream(valued)
                    .filter(
                        at ->
                            rows.stream()
                                .noneMatch(other -> other.cell(at).kind() == Line.Kind.WHOLE))
                    .count()
            > valued.length;
  }

  private static boolean isMostlyOutlying(Line line, List<Line> rows, int[] valued) {
    return 2 * Arrays.stream(valued).filter(at -> isOutlying(line, rows, at)).count()
        > valued.length;
  }

  /** Whether a cell is further from its column's later values than those spread. */
  private static boolean isOutlying(Line line, List<Line> rows, int at) {
    DoubleSummaryStatistics range =
        rows.stream()
            .mapToDouble(row -> row.cell(at).value())
            .filter(Double::isFinite)
            .summaryStatistics();
    double spread = range.getMax() - range.getMin();
    return range.getCount() > 2
        && (line.cell(at).value() > range.getMax() + spread
            || line.cell(at).value() < range.getMin() - spread);
  }

  /** Rising, or if there are many, falling. The first of many may be a label. */
  private static boolean isOrdered(double[] values) {
    int from = values.length >= TELLING ? 2 : 1;
    return IntStream.range(from, values.length).allMatch(k -> values[k] > values[k - 1])
        || (values.length >= TELLING
            && IntStream.range(from, values.length).allMatch(k -> values[k] < values[k - 1]));
  }
}
