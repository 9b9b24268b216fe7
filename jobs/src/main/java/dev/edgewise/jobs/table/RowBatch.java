package dev.edgewise.jobs.table;

import dev.edgewise.jobs.engine.Partitions;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Consecutive rows of a table, one after the other in flat arrays. A batch fits in a task. */
public record RowBatch(int width, int size, double[] numbers, String[] texts)
    implements Serializable {
  private static final int MOST_CELLS = 1 << 16;

  /** The rows of a table, in one batch or more. */
  public static List<RowBatch> of(Table table) throws IOException {
    return of(
        table.fields().size(),
        writer -> {
          table.writeTo(writer);
          return table;
        });
  }

  /** The rows of each part of a table, which tasks make whenever they are used. */
  public static <R> Partitions<List<RowBatch>> of(DistributedTable<R> table) {
    int width = table.fields().size();
    return table.parts().map((index, source) -> of(width, source));
  }

  private static List<RowBatch> of(int width, DistributedTable.Source<?> source)
      throws IOException {
    List<RowBatch> batches = new ArrayList<>();
    int most = Math.max(1, MOST_CELLS / width);
    RowBatch buffer = new RowBatch(width, most, new double[most * width], new String[most * width]);
    int[] filled = {0};
    source.write(
        row -> {
          if (filled[0] == most) {
            batches.add(buffer.first(most));
            filled[0] = 0;
          }
          System.arraycopy(row.numbers(), 0, buffer.numbers, filled[0] * width, width);
          System.arraycopy(row.texts(), 0, buffer.texts, filled[0]++ * width, width);
        });
    batches.add(buffer.first(filled[0]));
    return batches;
  }

  /** One batch or more as a table. */
  public static Table table(String name, List<Field> fields, List<RowBatch> batches) {
    return Table.stack(
        batches.stream().map(batch -> new Table(name, fields, batch.size, batch::fill)).toList());
  }

  /** Copies one of its rows. */
  public void fill(int index, Row row) {
    System.arraycopy(numbers, index * width, row.numbers(), 0, width);
    System.arraycopy(texts, index * width, row.texts(), 0, width);
  }

  private RowBatch first(int rows) {
    return new RowBatch(
        width, rows, Arrays.copyOf(numbers, rows * width), Arrays.copyOf(texts, rows * width));
  }
}
