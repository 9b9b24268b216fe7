package dev.edgewise.jobs.source.memory;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.Names;
import dev.edgewise.jobs.source.Projection;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.jobs.source.Scan;
import dev.edgewise.jobs.source.SharedScan;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.source.TypedColumns;
import dev.edgewise.jobs.table.Field;
import dev.edgewise.jobs.table.Row;
import dev.edgewise.jobs.table.Table;
import java.io.IOException;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;

/** A table in arrays, which reach the tasks of either engine as one shared value. */
public final class MemoryTable implements SourceTable, Serializable {
  private static final long serialVersionUID = 1;

  private final String name;
  private final Field[] fields;
  private final double[][] numbers;

  /** By row and field, like the numbers; empty if no field is text. */
  private final String[][] texts;

  private MemoryTable(String name, List<Field> fields, double[][] numbers, String[][] texts) {
    this.name = name;
    this.fields = fields.toArray(Field[]::new);
    this.numbers = numbers;
    this.texts = texts;
    Column.checkDistinct(columns(), name);
  }

  /**
   * A table of numbers, in which NaN is missing. The rows are neither copied nor changed. An
   * infinite value is refused when it is read.
   */
  public static MemoryTable of(String name, List<String> columns, double[][] rows) {
    for (int row = 0; row < rows.length; row++) {
      if (rows[row].length != columns.size()) {
        throw new Refusal(
            name
                + ", row "
                + (row + 1)
                + ": the row has "
                + Words.count(rows[row].length, "value")
                + ", but the table has "
                + Words.count(columns.size(), "column")
                + ". Every row needs one value per column.");
      }
    }
    List<Field> fields =
        columns.stream().map(column -> new Field(column, Field.Type.NUMBER)).toList();
    return new MemoryTable(name, fields, rows, new String[0][]);
  }

  /** A copy of a table of text and numbers. */
  public static MemoryTable of(String name, Table table) {
    double[][] numbers = new double[table.size()][table.fields().size()];
    String[][] texts = new String[table.size()][table.fields().size()];
    for (int row = 0; row < numbers.length; row++) {
      table.filler().fill(row, new Row(numbers[row], texts[row]));
    }
    return new MemoryTable(name, table.fields(), numbers, texts);
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public List<Column> columns() {
    return Arrays.stream(fields).map(field -> Column.scalar(field.name(), kind(field))).toList();
  }

  @Override
  public double estimatedRows() {
    return numbers.length;
  }

  @Override
  public long bytes() {
    return (long) Double.BYTES * numbers.length * fields.length;
  }

  @Override
  public Scan scan(int mostParts) {
    long rows = numbers.length;
    int parts = (int) Math.max(1, Math.min(mostParts, rows));
    return new SharedScan(
        parts,
        (part, projection) ->
            new Cursor((int) (rows * part / parts), (int) (rows * (part + 1) / parts), projection));
  }

  private static Column.Kind kind(Field field) {
    return switch (field.type()) {
      case TEXT -> Column.Kind.TEXT;
      case BOOLEAN -> Column.Kind.BOOLEAN;
      case NUMBER, ELEMENT, INTEGER -> Column.Kind.NUMBER;
    };
  }

  private final class Cursor implements Rows {
    private final int end;
    private final Projection projection;
    private final int[] numberFields;
    private final int[] textFields;
    private final double[] values;
    private int row;

    Cursor(int first, int end, Projection projection) {
      this.end = end;
      this.projection = projection;
      row = first - 1;
      Names names = new Names();
      Arrays.stream(fields).forEach(field -> names.numberOf(field.name()));
      numberFields =
          projection.numbers().stream().map(Column::field).mapToInt(names::find).toArray();
      textFields = projection.texts().stream().map(Column::field).mapToInt(names::find).toArray();
      values = new double[numberFields.length];
      for (int k = 0; k < values.length; k++) {
        if (fields[numberFields[k]].type() == Field.Type.TEXT) {
          throw TypedColumns.wrongType(name, projection.numbers().get(k), true);
        }
      }
    }

    @Override
    public boolean next() throws IOException {
      if (++row >= end) {
        return false;
      }
      for (int k = 0; k < values.length; k++) {
        values[k] = numbers[row][numberFields[k]];
      }
      TypedColumns.checkFinite(this, projection.numbers());
      return true;
    }

    @Override
    public double[] numbers() {
      return values;
    }

    @Override
    public String text(int position) {
      int field = textFields[position];
      double number = numbers[row][field];
      return Double.isNaN(number)
          ? ""
          : switch (fields[field].type()) {
            case TEXT -> Objects.requireNonNullElse(texts[row][field], "");
            case BOOLEAN -> Boolean.toString(number != 0);
            case INTEGER -> Long.toString((long) number);
            case NUMBER, ELEMENT -> Double.toString(number);
          };
    }

    @Override
    public String where() {
      return name + ", row " + (row + 1);
    }

    @Override
    public void close() {}
  }
}
