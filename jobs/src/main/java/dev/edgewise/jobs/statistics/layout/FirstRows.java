package dev.edgewise.jobs.statistics.layout;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.source.Cells;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.DateParts;
import dev.edgewise.jobs.source.Projection;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.jobs.source.SourceTable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** Some first rows of a table as text, from which the roles of its columns are guessed. */
record FirstRows(List<String[]> rows) {
  private static final int MOST_CELLS = 100_000;

  /** At most so many. What cannot be read is left to the scan, which refuses it in its place. */
  static FirstRows of(SourceTable table, List<Column> columns, int most) throws IOException {
    List<Column> hints =
        columns.stream()
            .map(column -> new Column(column.name(), Column.Kind.HINT, column.field(), -1, 0))
            .toList();
    List<String[]> rows = new ArrayList<>();
    try (Rows read = table.read(new Projection(List.of(), hints))) {
      while (rows.size() < Math.min(most, Math.max(20, MOST_CELLS / columns.size()))
          && read.next()) {
        rows.add(IntStream.range(0, columns.size()).mapToObj(read::text).toArray(String[]::new));
      }
    } catch (Refusal laterInItsPlace) {
      return new FirstRows(List.of());
    }
    return new FirstRows(rows);
  }

  /** A column's cells that are not missing. */
  List<String> texts(int column) {
    return rows.stream()
        .map(row -> row[column].strip())
        .filter(text -> !Cells.isMissing(text))
        .toList();
  }

  double[] numbers(int column) {
    return texts(column).stream()
        .mapToDouble(text -> Cells.decimal(text.replace(',', '.')))
        .filter(Double::isFinite)
        .toArray();
  }

  boolean areDates(int column) {
    List<String> texts = texts(column);
    return !texts.isEmpty() && texts.stream().limit(5).allMatch(text -> DateParts.of(text) != null);
  }

  boolean areWhole(int column) {
    return Arrays.stream(numbers(column)).allMatch(value -> value == Math.rint(value));
  }

  boolean areDistinct(int column) {
    return Set.copyOf(texts(column)).size() == rows.size();
  }
}
