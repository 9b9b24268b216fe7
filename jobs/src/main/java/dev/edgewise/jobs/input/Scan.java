package dev.edgewise.jobs.input;

import dev.edgewise.jobs.storage.Storage;
import java.io.IOException;
import java.util.List;

/** Some columns of a table, cut into parts. */
public record Scan(
    Storage storage, InputTable table, List<List<Slice>> slices, Projection projection)
    implements RowSource {
  /** In at most so many parts. */
  public static Scan of(Storage storage, InputTable table, int parts, Projection projection) {
    return new Scan(storage, table, table.parts(parts), projection);
  }

  /** The same parts with other columns. */
  public Scan of(Projection other) {
    return new Scan(storage, table, slices, other);
  }

  @Override
  public int parts() {
    return slices.size();
  }

  @Override
  public List<Column> numbers() {
    return projection.numbers();
  }

  @Override
  public Rows open(int part) {
    return table.read(storage, slices.get(part), projection);
  }

  /** The number of rows in a part. No cell is decoded. */
  public long count(int part) throws IOException {
    long count = 0;
    try (Rows rows = of(new Projection(List.of(), List.of())).open(part)) {
      while (rows.next()) {
        count++;
      }
    }
    return count;
  }
}
