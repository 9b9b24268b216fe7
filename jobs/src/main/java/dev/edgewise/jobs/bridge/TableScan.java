package dev.edgewise.jobs.bridge;

import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.Projection;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.jobs.source.Scan;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.storage.Storage;
import java.io.IOException;
import java.util.List;

/** Some columns of a table, cut into parts. */
public record TableScan(SourceTable table, Scan scan, Projection projection) implements RowSource {
  public static TableScan of(Storage storage, SourceTable table, int parts, Projection projection) {
    return new TableScan(table, table.scan(parts), projection);
  }

  /** The same parts with other columns. */
  public TableScan of(Projection other) {
    return new TableScan(table, scan, other);
  }

  @Override
  public int parts() {
    return scan.parts();
  }

  @Override
  public List<Column> numbers() {
    return projection.numbers();
  }

  @Override
  public Rows open(int part) {
    return scan.read(part, projection);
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
