package dev.edgewise.jobs.table;

import dev.edgewise.jobs.diagnostics.Words;
import java.util.Locale;

/** A way to store tables. */
public enum Format {
  /** A table is the folder {@code NAME/}. */
  PARQUET,
  /** A table is the file {@code NAME.csv}. */
  CSV,
  /** The vertices and edges together are {@code graph.graphml}. */
  GRAPHML;

  /** The name of a table's file or folder. */
  public String entry(String table) {
    return this == PARQUET ? table : table + "." + Words.of(this);
  }

  /** The name of one of a table's files, which sort in the order of their numbers. */
  public String part(int number) {
    return String.format(Locale.ROOT, "part-%05d.%s", number, Words.of(this));
  }
}
