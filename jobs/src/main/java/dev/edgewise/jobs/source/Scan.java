package dev.edgewise.jobs.source;

import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.engine.Partitions;

/** The rows of a table, cut into consecutive parts that are the same for every projection. */
public interface Scan {
  /** At least one. A part may have no rows. */
  int parts();

  /** A partition per part. An empty projection decodes no cell, which is how rows are counted. */
  Partitions<Part> open(Engine engine, Projection projection);

  /** The rows of one part, on the driver. */
  Rows read(int part, Projection projection);
}
