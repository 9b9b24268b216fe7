package dev.edgewise.arrays;

import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.source.memory.MemoryTable;
import dev.edgewise.jobs.table.Field;
import dev.edgewise.jobs.table.Row;
import dev.edgewise.jobs.table.Table;
import dev.edgewise.jobs.workflows.library.FitRequest;
import dev.edgewise.linalg.Matrices;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A table as named columns of numbers or text. It is immutable, and copies what it is given. */
public final class Columns {
  private final Table table;

  Columns(Table table) {
    this.table = table;
  }

  /** With no column yet. */
  public static Columns empty() {
    return new Columns(Table.of("", 0));
  }

  /**
   * Numbers, given row by row.
   *
   * @throws IllegalArgumentException unless each row has a value for each name
   */
  public static Columns of(double[][] rows, String... names) {
    if (Arrays.stream(rows).anyMatch(row -> row.length != names.length)) {
      throw new IllegalArgumentException(
          "every row needs " + Words.count(names.length, "value") + ", one for each name.");
    }
    double[][] copy = Matrices.copy(rows);
    return new Columns(
        new Table(
            "",
            Arrays.stream(names).map(name -> new Field(name, Field.Type.NUMBER)).toList(),
            copy.length,
            (index, row) ->
                System.arraycopy(copy[index], 0, row.numbers(), 0, copy[index].length)));
  }

  /**
   * The same with a further column of numbers, in which NaN is missing.
   *
   * @throws IllegalArgumentException if the others have another length
   */
  public Columns with(String name, double... numbers) {
    double[] copy = numbers.clone();
    return new Columns(sized(name, copy.length).number(name, k -> copy[k]));
  }

  /**
   * The same with a further column of text.
   *
   * @throws IllegalArgumentException if the others have another length
   */
  public Columns with(String name, String... texts) {
    String[] copy = texts.clone();
    return new Columns(sized(name, copy.length).text(name, k -> copy[k]));
  }

  /** The names of the columns. */
  public List<String> names() {
    return table.fields().stream().map(Field::name).toList();
  }

  /** The number of rows. */
  public int size() {
    return table.size();
  }

  /**
   * A column of numbers, or of truth values as 1 and 0.
   *
   * @throws IllegalArgumentException if there is no such column
   */
  public double[] numbers(String name) {
    int position = position(name, false);
    return rows().mapToDouble(row -> row.numbers()[position]).toArray();
  }

  /**
   * A column of text.
   *
   * @throws IllegalArgumentException if there is no such column
   */
  public String[] texts(String name) {
    int position = position(name, true);
    return rows().map(row -> row.texts()[position]).toArray(String[]::new);
  }

  FitRequest.Source source() {
    return (name, engine) -> MemoryTable.of(name, table);
  }

  private Table sized(String name, int length) {
    if (!table.fields().isEmpty() && length != size()) {
      throw new IllegalArgumentException(
          "the column "
              + Words.quote(name)
              + " has "
              + Words.count(length, "value")
              + ", but the others have "
              + size()
              + ".");
    }
    return new Table("", table.fields(), length, table.filler());
  }

  private int position(String name, boolean text) {
    int position = names().indexOf(name);
    if (position < 0 || (table.fields().get(position).type() == Field.Type.TEXT) != text) {
      throw new IllegalArgumentException(
          Words.quote(name)
              + " is no column of "
              + (text ? "text" : "numbers")
              + " among "
              + Words.names(names())
              + ".");
    }
    return position;
  }

  /** Each row in turn, in one buffer. */
  private Stream<Row> rows() {
    Row row = new Row(table.fields().size());
    return IntStream.range(0, size())
        .mapToObj(
            index -> {
              table.filler().fill(index, row);
              return row;
            });
  }
}
