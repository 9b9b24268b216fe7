package dev.edgewise.jobs.source;

import java.io.Closeable;
import java.io.IOException;
import java.util.List;

/**
 * A cursor over the projected cells of some rows. What it returns is valid until the next call of
 * {@link #next}.
 */
public interface Rows extends Closeable {
  /** The rows of several parts, each of which is opened when it is reached. */
  static Rows concat(List<Part> parts) {
    return new ChainedRows(parts.iterator());
  }

  /** Moves to the next row, if there is one. */
  boolean next() throws IOException;

  /** The row's numbers: finite, or NaN where a value is missing. */
  double[] numbers();

  /** A text cell, by its position in the projection; empty where it is missing. */
  String text(int position);

  /** Whether a text cell stands for a missing value. */
  default boolean isMissing(int position) {
    return Cells.isMissing(text(position));
  }

  /** A hash of the row's segment; 0 unless the rows have been given theirs. */
  default long segment() {
    return 0;
  }

  /** How many samples the row stands for. */
  default double weight() {
    return 1;
  }

  /** The source and the line or row, for a message. This may read the file again. */
  String where() throws IOException;
}
