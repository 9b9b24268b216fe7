package dev.edgewise.jobs.table;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.Stream;

/** A table whose rows are made as they are written. */
public record Table(String name, List<Field> fields, int size, Filler filler) {
  /** Sets the cells of a row. */
  @FunctionalInterface
  public interface Filler {
    void fill(int index, Row row);
  }

  /** A table with no columns yet. */
  public static Table of(String name, int size) {
    return new Table(name, List.of(), size, (index, row) -> {});
  }

  /** Tables with the same columns, one below the other. */
  public static Table stack(List<Table> parts) {
    int[] ends = parts.stream().mapToInt(Table::size).toArray();
    Arrays.parallelPrefix(ends, Math::addExact);
    return new Table(
        parts.get(0).name,
        parts.get(0).fields,
        ends[ends.length - 1],
        (index, row) -> {
          int part = Math.abs(Arrays.binarySearch(ends, index) + 1);
          while (ends[part] <= index) {
            part++;
          }
          parts.get(part).filler.fill(index - ends[part] + parts.get(part).size, row);
        });
  }

  /** The same rows under another name. */
  public Table named(String other) {
    return new Table(other, fields, size, filler);
  }

  public Table text(String column, IntFunction<String> cells) {
    int position = fields.size();
    return with(
        new Field(column, Field.Type.TEXT),
        (index, row) -> row.texts()[position] = cells.apply(index));
  }

  public Table number(String column, IntToDoubleFunction cells) {
    return numeric(new Field(column, Field.Type.NUMBER), cells);
  }

  public Table integer(String column, IntUnaryOperator cells) {
    return numeric(new Field(column, Field.Type.INTEGER), cells::applyAsInt);
  }

  public Table flag(String column, IntPredicate cells) {
    return numeric(new Field(column, Field.Type.BOOLEAN), index -> cells.test(index) ? 1 : 0);
  }

  public void writeTo(RowWriter writer) throws IOException {
    Row row = new Row(fields.size());
    for (int index = 0; index < size; index++) {
      filler.fill(index, row);
      writer.write(row);
    }
  }

  private Table numeric(Field field, IntToDoubleFunction cells) {
    int position = fields.size();
    return with(field, (index, row) -> row.numbers()[position] = cells.applyAsDouble(index));
  }

  private Table with(Field field, Filler cell) {
    return new Table(
        name,
        Stream.concat(fields.stream(), Stream.of(field)).toList(),
        size,
        (index, row) -> {
          filler.fill(index, row);
          cell.fill(index, row);
        });
  }
}
