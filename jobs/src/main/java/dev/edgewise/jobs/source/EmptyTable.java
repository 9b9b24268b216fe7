package dev.edgewise.jobs.source;

import java.util.List;

/** Columns without rows. */
record EmptyTable(String name, List<Column> columns) implements SourceTable {
  @Override
  public double estimatedRows() {
    return 0;
  }

  @Override
  public long bytes() {
    return 0;
  }

  @Override
  public Scan scan(int mostParts) {
    return new SharedScan(1, (part, projection) -> Rows.concat(List.of()));
  }
}
