package dev.edgewise.jobs.bridge;

import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.Rows;
import java.io.IOException;
import java.io.Serializable;
import java.util.List;

/** Rows in consecutive parts, any of which a task can open. */
public interface RowSource extends Serializable {
  int parts();

  /** The columns that are read as numbers. */
  List<Column> numbers();

  Rows open(int part) throws IOException;
}
