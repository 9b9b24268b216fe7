package dev.edgewise.jobs.source;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.source.files.FileTable;
import dev.edgewise.jobs.storage.Storage;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Reads a table as a job would, and keeps what was said about it. */
public record Read(SourceTable table, Journal journal) {
  static final Storage STORAGE = new Storage();

  public static Read of(Path file) throws IOException {
    return of(file, Reading.DETECTED);
  }

  static Read of(Path file, Reading reading) throws IOException {
    Journal journal = new Journal(new PrintWriter(new StringWriter()));
    return new Read(
        FileTable.open(
            STORAGE, STORAGE.resolve("--input", file.toString()), reading, false, journal),
        journal);
  }

  /** The numeric columns, read in so many parts. */
  double[][] numbers(int parts) throws IOException {
    Projection numeric =
        new Projection(table.columns().stream().filter(Column::isNumeric).toList(), List.of());
    List<double[]> all = new ArrayList<>();
    Scan scan = table.scan(parts);
    for (int part = 0; part < scan.parts(); part++) {
      try (Rows rows = scan.read(part, numeric)) {
        while (rows.next()) {
          all.add(rows.numbers().clone());
        }
      }
    }
    return all.toArray(double[][]::new);
  }

  List<String> nodes() {
    return table.columns().stream().filter(Column::isNumeric).map(Column::name).toList();
  }

  List<String> times(String name) throws IOException {
    TimeColumn column = TimeColumn.of(table, table.require(name, ""), journal);
    List<String> times = new ArrayList<>();
    try (Rows rows = table.read(new Projection(List.of(), List.of(column.column())))) {
      while (rows.next()) {
        times.add(column.read(rows, 0).text());
      }
    }
    return times;
  }
}
