package dev.edgewise.jobs.source;

import dev.edgewise.jobs.diagnostics.Journal;
import java.io.IOException;
import java.util.List;

/** One file of a table, of which the header has been read. */
public interface TableFile {
  /** The columns, and what holds for the table's other files. */
  record Survey(List<Column> columns, Conventions conventions) {}

  /** How a file is stored. */
  enum Format {
    TEXT,
    WORKBOOK,
    /** Its columns have declared types. */
    TYPED,
    /** Typed, and stored with a row per node, but read with a row per sample. */
    TURNED
  }

  default Format format() {
    return Format.TEXT;
  }

  /** The names of the stored columns, in order. */
  List<String> fields();

  /**
   * Decides the columns' kinds and spellings, and says what it found. This may look at some rows.
   */
  Survey survey(Journal journal) throws IOException;

  /** About how many rows the whole file has; 0 only if it has none. */
  double estimatedRows();

  /** About how many values it has, with its nulls and the zeros that are not stored. */
  default double cells() throws IOException {
    return estimatedRows() * fields().size();
  }

  /**
   * The rows of the slice that the file was opened with. With {@code withEmpty}, a text file's rows
   * of empty cells count too.
   */
  Rows rows(Projection projection, boolean withEmpty) throws IOException;
}
