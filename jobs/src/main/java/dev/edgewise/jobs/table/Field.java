package dev.edgewise.jobs.table;

import java.io.Serializable;

/** A column of an output table. */
public record Field(String name, Type type) implements Serializable {
  /** What its cells are. */
  public enum Type {
    TEXT,
    NUMBER,
    /**
     * A number that Parquet holds in one array with the others of its kind, which are the last
     * fields.
     */
    ELEMENT,
    INTEGER,
    BOOLEAN
  }
}
