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
 * @param doubtful whether the line below is unlike the rows, and may describe the columns too
 */
record HeaderBlock(
    List<Line> lines, HeaderBlock.Body body, boolean merged, boolean indexed, boolean doubtful) {
  static final HeaderBlock NONE =
      new HeaderBlock(List.of(), new Body(List.of(), new int[0]), false, false, false);

  private static final int MOST_LINES = 50;
  private static final Pattern DESCRIPTION =
      Pattern.compile(
          "(?i)(transform\\w*|(.*[ _]|t)?codes?|factors?|units?|multiplier|decimals|scale|type"
              + "|lat(itude)?|lon(g|gitude)?|elevation|altitude|height|depth)( ?[(\\[].*)?:?");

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
    for (int next = end; next < Math.min(all.size() - 1, at + MOST_LINES) && !indexed; next++) {
      Line line = all.get(next);
      if (line.isComment() || line.cells() > preview.width()) {
        break;
      }
      indexed = body.isIndexNames(line, next - at);
      // A line that is no row by its label belongs to the header if a later one does.
      boolean unlike = body.areTimed() && Body.hasWordFirst(line);
      if (indexed
          || body.isAnnotation(line)
          || (unlike && next == at + 1 && repeats(all.get(at)))) {
        end = next + 1;
      } else if (!unlike) {
        break;
      }
    }
    boolean merged =
        at > 0
            && isMergedAbove(all.get(at - 1), all.get(at))
            && (repeats(all.get(at))
                || body.isBelowUnnamedIndex(all.get(Math.min(end, all.size() - 1))));
    return new HeaderBlock(
        all.subList(merged ? at - 1 : at, end),
        body,
        merged,
        indexed,
        end < all.size() && body.mayDescribe(all.get(end)));
  }

  /** The first cells of the lines below the first, by which a user knows them. */
  List<String> labels() {
    return lines.stream()
        .skip(1)
        .map(line -> line.cell(0).text())
        .filter(text -> !text.isEmpty())
        .toList();
  }

  /** How many first cells of a row the last line names as its index. */
  int indexCells() {
    return indexed ? lines.get(lines.size() - 1).extent() : 0;
  }

  private static boolean repeats(Line names) {
    return names.sample().stream()
            .map(Line.Cell::text)
            .filter(text -> !text.isEmpty())
            .distinct()
            .count()
        < names.count(cell -> !cell.text().isEmpty());
  }

  /** A sheet names a group of columns once, so that line looks like a title. */
  private static boolean isMergedAbove(Line above, Line names) {
    return !names.apart()
        && !above.isComment()
        && above.cells() <= names.cells()
        && above.filled() > 1;
  }

  /** The names of a block of several lines, which a scanner at its start is moved past. */
  LevelNames names(CsvScanner scanner, Reading reading, String source) throws IOException {
    int width = lines.stream().mapToInt(Line::extent).max().orElseThrow();
    List<List<String>> rows = cells(scanner, width);
    List<List<String>> levels = rows.subList(0, rows.size() - (indexed ? 1 : 0));
    int labels = indexed ? indexCells() : labelColumns(levels);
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
                .filter(level -> level.subList(labels, width).equals(found.names()))
                .findFirst()
                .orElse(levels.get(0));
    List<String> names = new ArrayList<>();
    for (int cell = 0; cell < labels; cell++) {
      int at = cell;
      names.add(
          Stream.concat(Stream.of(naming), levels.stream())
              .map(level -> level.get(at))
              .filter(label -> !label.isEmpty())
              .findFirst()
              .orElse(""));
    }
    // Above an index that has no name, pandas writes the names of the levels.
    if (!indexed
        && body.isNumeric(0)
        && body.areTimed()
        && (!naming.equals(levels.get(0)) || body.isCounted())) {
      names.set(0, "");
    }
    names.addAll(found.names());
    BitSet kept = new BitSet();
    kept.set(0, labels);
    found.kept().stream().forEach(k -> kept.set(labels + k));
    return new LevelNames(names, kept, found.remark(), List.of());
  }

  /** Every line in full, with a merged cell of the first spread over its columns. */
  private List<List<String>> cells(CsvScanner scanner, int width) throws IOException {
    List<List<String>> rows = new ArrayList<>();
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
    return rows;
  }

  /** How many first columns label the rows: text, times, and what some level leaves blank. */
  private int labelColumns(List<List<String>> levels) {
    return (int)
        IntStream.range(0, Math.min(Line.SAMPLED_CELLS, levels.get(0).size() - 1))
            .takeWhile(
                at ->
                    !body.isNumeric(at)
                        || (at == 0
                            && (body.areTimed()
                                || levels.stream().anyMatch(level -> level.get(0).isEmpty()))))
            .count();
  }

  /** What the rows have in common, against which a line under the names is held. */
  record Body(List<Line> rows, int[] numeric) {
    boolean isNumeric(int at) {
      return Arrays.binarySearch(numeric, at) >= 0;
    }

    boolean isIndexNames(Line line, int levels) {
      return hasWordFirst(line)
          && line.count(Line.Cell::isText) == line.extent()
          && Arrays.stream(numeric).filter(at -> at >= line.extent()).count()
              >= Math.min(2, numeric.length)
          && (line.extent() == 1 || levels > 1)
          && (levels > 1 || isNumeric(0) || areTimed());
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
      String label = line.cell(0).text();
      boolean named = DESCRIPTION.matcher(label).matches();
      return areTimed()
          ? named || label.endsWith(":") || hasCodes(line)
          : named && (label.endsWith(":") || hasCodes(line));
    }

    /** Whether the first row has a word among dates, or whole numbers above fractions. */
    boolean mayDescribe(Line line) {
      return areTimed()
          ? hasWordFirst(line) && among(line, Line.Cell::isValue) > 0
          : numeric.length > 3
              && hasCodes(line)
              && among(line, cell -> cell.value() > 0) == numeric.length;
    }

    /** Whether the first column counts the rows, and is no series of years. */
    boolean isCounted() {
      return rows.get(1).cell(0).value() == rows.get(0).cell(0).value() + 1
          && rows.get(0).cell(0).value() < 1000;
    }

    /** In a sheet, pandas leaves an empty row for the name of its counter. */
    boolean isBelowUnnamedIndex(Line first) {
      return first.apart() && first.cell(0).text().equals("0") && areTimed();
    }

    private boolean hasCodes(Line line) {
      return among(line, cell -> cell.kind() == Line.Kind.FRACTION) == 0 && haveOnlyFractions();
    }

    static boolean hasWordFirst(Line line) {
      return line.cell(0).isText()
          && !line.cell(0).text().matches("(?s)\\d.*")
          && DateParts.of(line.cell(0).text()) == null;
    }

    /** Whether the rows begin with dates, or with whole numbers that rise. */
    boolean areTimed() {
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
                      2
                              * among(
                                  row,
                                  cell ->
                                      cell.kind() == Line.Kind.FRACTION
                                          && cell.value() != Math.rint(cell.value()))
                          >= numeric.length - (isNumeric(0) ? 1 : 0));
    }

    private long among(Line line, Predicate<Line.Cell> wanted) {
      return Arrays.stream(numeric).filter(at -> wanted.test(line.cell(at))).count();
    }
  }
}
