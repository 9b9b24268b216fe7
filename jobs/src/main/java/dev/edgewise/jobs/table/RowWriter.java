package dev.edgewise.jobs.table;

import dev.edgewise.jobs.storage.Storage;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import org.apache.hadoop.fs.Path;

/** Writes rows to one file. */
@FunctionalInterface
public interface RowWriter extends Closeable {
  /**
   * Opens a file in CSV or Parquet. A CSV file that will be appended to another wants no header.
   */
  static RowWriter open(
      Storage storage, Path file, Format format, List<Field> fields, boolean header)
      throws IOException {
    return format == Format.CSV
        ? new CsvWriter(storage.create(file), fields, header)
        : new ParquetRowWriter(storage, file, fields);
  }

  void write(Row row) throws IOException;

  @Override
  default void close() throws IOException {}
}
