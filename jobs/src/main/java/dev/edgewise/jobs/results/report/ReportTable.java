package dev.edgewise.jobs.results.report;

import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.Projection;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.table.Field;
import dev.edgewise.jobs.table.Row;
import dev.edgewise.jobs.table.RowWriter;
import dev.edgewise.jobs.table.Table;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A table that can be gone through, in memory or stored. */
public record ReportTable(String name, List<Field> fields, ReportTable.Contents contents) {
  /** These hold names, whatever they look like. */
  private static final Set<String> NAMES = Set.of("src", "dst", "id", "period", "start");

  /** Passes on the rows. */
  @FunctionalInterface
  interface Contents {
    void writeTo(RowWriter writer) throws IOException;
  }

  /** Passes on its rows. */
  public void writeTo(RowWriter writer) throws IOException {
    contents.writeTo(writer);
  }

  public static ReportTable of(Table table) {
    return new ReportTable(table.name(), table.fields(), table::writeTo);
  }

  /** With some further columns as text. */
  public static ReportTable of(String name, SourceTable table, Set<String> texts) {
    List<Column> columns = table.columns();
    List<Field> fields =
        columns.stream()
            .map(
                column ->
                    new Field(
                        column.name(),
                        !column.isNumeric()
                                || NAMES.contains(column.name())
                                || texts.contains(column.name())
                            ? Field.Type.TEXT
                            : column.kind() == Column.Kind.BOOLEAN
                                ? Field.Type.BOOLEAN
                                : Field.Type.NUMBER))
            .toList();
    IntPredicate isText = k -> fields.get(k).type() == Field.Type.TEXT;
    Projection projection =
        new Projection(
            IntStream.range(0, columns.size())
                .filter(isText.negate())
                .mapToObj(columns::get)
                .toList(),
            IntStream.range(0, columns.size()).filter(isText).mapToObj(columns::get).toList());
    return new ReportTable(
        name,
        fields,
        writer -> {
          Row row = new Row(fields.size());
          try (Rows rows = table.read(projection)) {
            while (rows.next()) {
              for (int k = 0, text = 0; k < fields.size(); k++) {
                if (isText.test(k)) {
                  row.texts()[k] = rows.text(text++);
                } else {
                  row.numbers()[k] = rows.numbers()[k - text];
                }
              }
              writer.write(row);
            }
          }
        });
  }

  List<String> columns() {
    return fields.stream().map(Field::name).toList();
  }

  /** A copy of a row as JSON has it. */
  List<@Nullable Object> cells(Row row) {
    List<@Nullable Object> cells = new ArrayList<>();
    for (int k = 0; k < fields.size(); k++) {
      Field.Type type = fields.get(k).type();
      double number = row.numbers()[k];
      if (type == Field.Type.TEXT) {
        cells.add(row.texts()[k]);
      } else if (type == Field.Type.BOOLEAN) {
        cells.add(number != 0);
      } else {
        cells.add(Double.isFinite(number) ? Double.valueOf(number) : null);
      }
    }
    return cells;
  }
}
