package dev.edgewise.jobs.source.csv;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.source.DateParts;
import dev.edgewise.jobs.source.LevelNames;
import dev.edgewise.jobs.source.Reading;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The lines from a table's first line of names down to its first row: levels of labels, units,
 * descriptions and codes.
 *
 * @param merged whether the first has a label only where a group of columns begins
 * @param indexed whether the last names only the columns of labels, as pandas writes it
 * @param labelsFirst whether the first column holds the rows' labels
 * @param doubtful whether the line below has whole numbers that may be codes, or a row
 */
record HeaderBlock(
    List<Line> lines, boolean merged, boolean indexed, boolean labelsFirst, boolean doubtful) {
  static final HeaderBlock NONE = new HeaderBlock(List.of(), false, false, false, false);

  private static final int MOST_LINES = 50;
  private static final Pattern CODES =
      Pattern.compile(
          "(?i)(transform\\w*|t?codes?|factors?|units?|multiplier|decimals|scale|type):?");

  /**
   * The block that has a line of the preview as its first names.
   *
   * @param numeric the positions at which the rows have numbers
   */
  static HeaderBlock from(FilePreview preview, int at, int[] numeric) {
    Body body = new Body(preview.body(), numeric);
    List<Line> all = preview.lines();
    int end = at + 1;
    boolean indexed = false;
    for (; end < Math.min(all.size() - 1, at + MOST_LINES) && !indexed; end++) {
      Line line = all.get(end);
      indexed = body.isIndexNames(line, end - at);
      if (line.isComment()
          || line.cells() > preview.width()
          || !(indexed || body.isAnnotation(line))) {
        indexed = false;
        break;
      }
    }
    boolean merged = at > 0 && isMergedAbove(all.get(at - 1), all.get(at));
    return new HeaderBlock(
        all.subList(merged ? at - 1 : at, end),
        merged,
        indexed,
        !body.isNumeric(0),
        end < all.size() && body.mayBeCodes(all.get(end)));
  }

  /** Names that repeat need the groups above them, which a sheet gives once each. */
  private static boolean isMergedAbove(Line above, Line names) {
    return !names.apart()
        && !above.isComment()
        && above.cells() <= names.cells()
        && above.filled() > 1
        && names.sample().stream()
                .map(Line.Cell::text)
                .filter(text -> !text.isEmpty())
                .distinct()
                .count()
            < names.count(cell -> !cell.text().isEmpty());
  }

  /** The names of a block of several lines, which a scanner at its start is moved past. */
  LevelNames names(CsvScanner scanner, Reading reading, String source) throws IOException {
    List<List<String>> rows = new ArrayList<>();
    int width = lines.stream().mapToInt(Line::extent).max().orElseThrow();
    for (Line line : lines) {
      while (scanner.next(Long.MAX_VALUE) && scanner.offset() < line.offset()) {
        // An empty row is none of the lines.
      }
      List<String> row = new ArrayList<>();
      for (int cell = 0; cell < width; cell++) {
        String label = cell < scanner.cells() ? scanner.name(cell) : "";
        row.add(
            label.isEmpty() && merged && rows.isEmpty() && cell > 0 ? row.get(cell - 1) : label);
      }
      rows.add(row);
    }
    List<List<String>> levels = rows.subList(0, rows.size() - (indexed ? 1 : 0));
    int labels =
        indexed
            ? lines.get(lines.size() - 1).extent()
            : labelsFirst || levels.stream().anyMatch(level -> level.get(0).isEmpty()) ? 1 : 0;
    LevelNames found =
        LevelNames.of(
            levels.stream().map(level -> level.subList(labels, width)).toList(),
            indexed,
            reading.columnGroup(),
            source);
    if (!found.groups().isEmpty()) {
      throw new Refusal(source + " has " + levels.size() + " levels of names. " + found.choices());
    }
    List<String> naming =
        indexed
            ? rows.get(rows.size() - 1)
            : levels.stream()
                .filter(
                    level ->
                        !level.get(0).isEmpty()
                            && level.subList(labels, width).equals(found.names()))
                .findFirst()
                .orElse(levels.get(0));
    BitSet kept = new BitSet();
    kept.set(0, labels);
    found.kept().stream().forEach(k -> kept.set(labels + k));
    return new LevelNames(
        Stream.concat(naming.stream().limit(labels), found.names().stream()).toList(),
        kept,
        found.remark(),
        List.of());
  }

  /** What the rows have in common, against which a line under the names is held. */
  private record Body(List<Line> rows, int[] numeric) {
    boolean isNumeric(int at) {
      return Arrays.binarySearch(numeric, at) >= 0;
    }

    boolean isIndexNames(Line line, int levels) {
      return hasWordFirst(line)
          && line.extent() <= Arrays.stream(numeric).filter(at -> at > 0).findFirst().orElse(0)
          && (levels > 1 || areTimed());
    }

    /** Words where the rows have numbers, or codes under a label that no row could have. */
    boolean isAnnotation(Line line) {
      boolean unlabelled = line.cell(0).text().isEmpty();
      if (!unlabelled && !hasWordFirst(line)) {
        return false;
      }
      long values = among(line, Line.Cell::isValue);
      if (values == 0) {
        return among(line, Line.Cell::isText) >= (areTimed() && !isNumeric(0) ? 1 : 2);
      }
      boolean whole = among(line, cell -> cell.kind() == Line.Kind.FRACTION) == 0;
      String label = line.cell(0).text();
      return areTimed()
          ? label.endsWith(":") || (whole && (!unlabelled || haveOnlyFractions()))
          : whole && CODES.matcher(label).matches() && (label.endsWith(":") || haveOnlyFractions());
    }

    boolean mayBeCodes(Line line) {
      return numeric.length > 3
          && isNumeric(0)
          && among(line, cell -> cell.kind() == Line.Kind.WHOLE && cell.value() > 0)
              == numeric.length
          && !areTimed()
          && haveOnlyFractions();
    }

    private static boolean hasWordFirst(Line line) {
      return line.cell(0).isText() && DateParts.of(line.cell(0).text()) == null;
    }

    /** Whether the rows begin with dates, or with whole numbers that rise. */
    private boolean areTimed() {
      List<Line.Cell> first = rows.stream().limit(8).map(row -> row.cell(0)).toList();
      return first.size() > 2
          && (first.stream().allMatch(cell -> DateParts.of(cell.text()) != null)
              || (first.stream().allMatch(cell -> cell.kind() == Line.Kind.WHOLE)
                  && IntStream.range(1, first.size())
                      .allMatch(k -> first.get(k).value() > first.get(k - 1).value())));
    }

    private boolean haveOnlyFractions() {
      return rows.size() > 2
          && rows.stream()
              .allMatch(
                  row ->
                      2 * among(row, cell -> cell.kind() == Line.Kind.FRACTION) >= numeric.length);
    }

    private long among(Line line, Predicate<Line.Cell> wanted) {
      return Arrays.stream(numeric).filter(at -> wanted.test(line.cell(at))).count();
    }
  }
}
