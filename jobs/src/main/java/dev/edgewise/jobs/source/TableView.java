package dev.edgewise.jobs.source;

import dev.edgewise.jobs.diagnostics.Journal;
import java.util.List;

/** Another table under a new list of its columns. It counts empty rows only if that table does. */
public class TableView implements SourceTable {
  private final SourceTable table;
  private final List<Column> columns;

  public TableView(SourceTable table, List<Column> columns) {
    this.table = table;
    this.columns = columns;
  }

  @Override
  public List<Column> columns() {
    return columns;
  }

  @Override
  public String name() {
    return table.name();
  }

  @Override
  public double estimatedRows() {
    return table.estimatedRows();
  }

  @Override
  public long bytes() {
    return table.bytes();
  }

  @Override
  public Scan scan(int mostParts) {
    return table.scan(mostParts);
  }

  @Override
  public Reading reading() {
    return table.reading();
  }

  @Override
  public NumberStyle numberStyle(Column column) {
    return table.numberStyle(column);
  }

  @Override
  public boolean isTyped() {
    return table.isTyped();
  }

  @Override
  public void checkOrder(Journal journal) {
    table.checkOrder(journal);
  }

  @Override
  public boolean isTurned() {
    return table.isTurned();
  }

  @Override
  public List<String> paths() {
    return table.paths();
  }
}
