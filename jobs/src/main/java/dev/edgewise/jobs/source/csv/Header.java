package dev.edgewise.jobs.source.csv;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.source.Cells;
import dev.edgewise.jobs.source.DateParts;
import dev.edgewise.jobs.source.LevelNames;
import dev.edgewise.jobs.source.Reading;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The columns of a text file, and where its rows have them. It is settled by the header and the
 * first rows.
 */
final class Header {
  private static final int MOST_SAMPLED_ROWS = 1000;
  private static final int LEAST_SAMPLED_ROWS = 20;
  private static final int SAMPLED_BYTES = 1 << 20;

  /** What pandas calls a column that had no name. */
  private static final Pattern UNNAMED = Pattern.compile("Unnamed: [1-9]\\d*");

  private final List<String> fields = new ArrayList<>();
  private final BitSet filled = new BitSet();
  private final int rows;
  private final long end;
  private final long tableEnd;
  private final int indexCells;
  private final @Nullable LevelNames levels;
  private final int[] cells;
  private final int[] vacant;
  private final boolean own;
  private final int rowCells;
  private final boolean numbersFirst;
  private boolean markedRows;
  private boolean multiline;
  private double estimatedRows;

  /** No row starts at {@code tableEnd} or later. A table of Edgewise's own has no comments. */
  Header(CsvText source, FilePreview preview, TableStart start, long tableEnd, Reading reading)
      throws IOException {
    own = reading.equals(Reading.OWN);
    this.tableEnd = tableEnd;
    indexCells = start.block().indexCells();
    rowCells = preview.width();
    numbersFirst =
        2 * preview.body().stream().filter(line -> line.cell(0).isValue()).count()
            > preview.body().size();
    rows = start.headerRows();
    try (CsvScanner scanner = source.at(start.first().offset(), preview.delimiter())) {
      try {
        levels =
            start.block().lines().size() > 1
                ? start.block().names(scanner, reading, source.name())
                : null;
        List<String> names =
            levels != null
                ? new ArrayList<>(levels.names())
                : rows == 0 ? new ArrayList<>() : names(scanner, preview.delimiter());
        for (int row = 1; row < rows && levels == null; row++) {
          scanner.next(Long.MAX_VALUE);
        }
        end = scanner.endOffset();
        if (inspect(source, scanner, names)) {
          names.add(0, "");
        }
        cells = rows == 0 ? number(preview.width()) : place(source, names, start);
      } catch (CsvScanner.Malformed e) {
        throw source.refusal(scanner, e);
      }
    }
    Collections.copy(fields, reading.duplicates().marked(fields));
    vacant =
        IntStream.range(0, width()).filter(cell -> Arrays.binarySearch(cells, cell) < 0).toArray();
  }

  List<String> fields() {
    return fields;
  }

  /** How the columns were named, if the header has several levels. */
  Optional<String> remark() {
    return Optional.ofNullable(levels).map(LevelNames::remark);
  }

  /** Whether a field is in the group of columns that was asked for. */
  boolean isWanted(int field) {
    return levels == null
        || levels.kept().get(cells[field])
        || cells[field] >= levels.names().size();
  }

  /** Whether the header declares a field to be part of the row index. */
  boolean isIndex(int field) {
    return cells[field] < indexCells;
  }

  /** No row starts at or after this offset. */
  long tableEnd() {
    return tableEnd;
  }

  /** The position of a field's cell in a row. */
  int cell(int field) {
    return cells[field];
  }

  /** How many cells a row has, without any empty ones at its end. */
  int width() {
    return cells.length == 0 ? 0 : cells[cells.length - 1] + 1;
  }

  /** The cells before that which belong to no column. */
  int[] vacant() {
    return vacant;
  }

  /** Its number of lines, 0 if the file has none. */
  int rows() {
    return rows;
  }

  /** No row starts before this offset. */
  long end() {
    return end;
  }

  /** Whether a sampled row has a line break in a cell. */
  boolean isMultiline() {
    return multiline;
  }

  double estimatedRows() {
    return estimatedRows;
  }

  /**
   * A line with the cells of a row is a comment only if the mark stands before its number or date.
   * Otherwise the mark may belong to a label.
   */
  boolean isComment(CsvScanner line) {
    if (own || !line.isComment()) {
      return false;
    }
    String rest = Cells.trimmed(line.text(0).substring(1));
    return line.cells() != rowCells || rest.isEmpty() || numbersFirst || DateParts.of(rest) != null;
  }

  /** Whether a sampled row starts as a comment does. */
  boolean hasMarkedRows() {
    return markedRows;
  }

  /** Moves to the next of the rows that detection looks at, after so many. */
  boolean nextSampled(CsvScanner scanner, int seen) throws IOException {
    while (seen < MOST_SAMPLED_ROWS
        && scanner.next(
            Math.min(tableEnd, seen < LEAST_SAMPLED_ROWS ? Long.MAX_VALUE : end + SAMPLED_BYTES))) {
      if (scanner.extent() > 0 && !isComment(scanner)) {
        return true;
      }
    }
    return false;
  }

  private static List<String> names(CsvScanner scanner, int delimiter) throws IOException {
    scanner.next(Long.MAX_VALUE);
    List<String> names = new ArrayList<>();
    for (int cell = 0; cell < scanner.cells(); cell++) {
      names.add(scanner.name(cell));
    }
    if (!scanner.isQuoted(0) && delimiter == ' ' && names.get(0).matches("[#%]")) {
      names.remove(0);
    } else if (!scanner.isQuoted(0)) {
      names.set(0, names.get(0).replaceFirst("^# +(?!of )", ""));
    }
    return names;
  }

  /** Looks at the first rows, and returns whether they begin with R's row names. */
  private boolean inspect(CsvText source, CsvScanner scanner, List<String> names)
      throws IOException {
    RowLabels labels = new RowLabels(names.size());
    int seen = 0;
    int longer = 0;
    for (; nextSampled(scanner, seen); seen++) {
      multiline |= scanner.isMultiline();
      markedRows |= !own && scanner.isComment();
      labels.accept(scanner);
      longer += scanner.extent() > names.size() ? 1 : 0;
      for (int cell = filled.nextClearBit(0);
          cell < scanner.extent();
          cell = filled.nextClearBit(cell + 1)) {
        filled.set(cell, !scanner.isEmpty(cell));
      }
    }
    estimatedRows =
        seen == 0 || scanner.isAtEnd() || scanner.offset() >= tableEnd
            ? seen
            : Math.max(
                seen,
                seen
                    * ((tableEnd == TableEnd.NONE ? source.estimatedBytes() : (double) tableEnd)
                        - (double) end)
                    / (double) (scanner.endOffset() - end));
    if (rows == 0 || 2 * longer <= seen) {
      return false;
    }
    if (names.contains("") || !labels.areRowNames()) {
      throw new Refusal(
          source.name()
              + ": the header names "
              + Words.count(names.size(), "column")
              + ", and most rows have more. It must name every one: add what is missing, or see"
              + " --skip-rows and --delimiter.");
    }
    return true;
  }

  private int[] number(int width) {
    int[] used = filled.stream().filter(cell -> cell < width).toArray();
    IntStream.range(0, used.length).forEach(k -> fields.add("v" + k));
    return used;
  }

  /** A column without a name is left out if it is empty, and is the row index if it comes first. */
  private int[] place(CsvText source, List<String> names, TableStart start) throws IOException {
    IntStream.Builder used = IntStream.builder();
    for (int cell = 0; cell < names.size(); cell++) {
      String name = names.get(cell);
      if (filled.get(cell) && name.isEmpty() && !fields.isEmpty()) {
        throw new Refusal(
            source.where(start.first().offset())
                + ": column "
                + (cell + 1)
                + " has no name, but has values. The header must name every one.");
      }
      if (filled.get(cell) || !(name.isEmpty() || UNNAMED.matcher(name).matches())) {
        fields.add(name);
        used.add(cell);
      }
    }
    return used.build().toArray();
  }
}
