package dev.edgewise.jobs.source;

import java.io.IOException;

/** Some consecutive rows, within the task that reads them. */
@FunctionalInterface
public interface Part {
  /** A task calls this once. */
  Rows open() throws IOException;

  /** Gives each row's new numbers. It may keep state, and reuse the array. */
  @FunctionalInterface
  interface Change {
    double[] apply(Rows rows) throws IOException;
  }

  /** The same rows with other numbers. */
  default Part map(Change change) {
    return () -> new ChangedRows(open(), change);
  }
}
