package dev.edgewise.jobs.table;

import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.engine.Partitions;
import java.io.IOException;
import java.util.List;

/**
 * A table whose rows are made by tasks, whenever it is written.
 *
 * @param <R> what a task has to say about its rows
 */
public record DistributedTable<R>(
    String name, List<Field> fields, Engine engine, Partitions<DistributedTable.Source<R>> parts) {
  /** Makes the rows of one part. */
  @FunctionalInterface
  public interface Source<R> {
    R write(RowWriter writer) throws IOException;
  }
}
