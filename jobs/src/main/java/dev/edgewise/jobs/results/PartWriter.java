package dev.edgewise.jobs.results;

import dev.edgewise.jobs.engine.Shared;
import dev.edgewise.jobs.storage.Storage;
import dev.edgewise.jobs.table.DistributedTable;
import dev.edgewise.jobs.table.Field;
import dev.edgewise.jobs.table.Format;
import dev.edgewise.jobs.table.RowWriter;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.util.List;
import java.util.UUID;
import org.apache.hadoop.fs.Path;

/**
 * Writes a table whose rows are made on the executors.
 *
 * <p>Each attempt of a task writes a file of its own, and the driver keeps those that Spark
 * reports, so a repeated task cannot mix into another. CSV parts are then joined into one file.
 */
final class PartWriter {
  private PartWriter() {}

  private record Written<R>(String file, R report) implements Serializable {}

  private record Target(Storage storage, String scratch, Format format, List<Field> fields)
      implements Serializable {
    <R> Written<R> write(int part, DistributedTable.Source<R> source) throws IOException {
      Path file = new Path(scratch, UUID.randomUUID().toString());
      try (RowWriter writer = RowWriter.open(storage, file, format, fields, part == 0)) {
        return new Written<>(file.toString(), source.write(writer));
      }
    }
  }

  /** Makes the rows once for each format, and returns the parts' reports. */
  static <R> List<R> write(
      DistributedTable<R> table, List<Format> formats, Storage storage, OutputFolder folder)
      throws IOException {
    List<Written<R>> parts = List.of();
    for (Format format : formats) {
      try (Shared<Target> target =
          table
              .engine()
              .share(new Target(storage, folder.scratch().toString(), format, table.fields()))) {
        parts =
            table
                .parts()
                .map((part, source) -> target.get().write(part, source))
                .collect("writing " + format.entry(table.name()));
      }
      Path entry = folder.entry(format.entry(table.name()));
      if (format == Format.CSV) {
        join(storage, parts.stream().map(Written::file).toList(), entry);
      } else {
        storage.mkdirs(entry);
        for (int part = 0; part < parts.size(); part++) {
          storage.move(new Path(parts.get(part).file()), new Path(entry, format.part(part)));
        }
      }
      storage.delete(folder.scratch());
    }
    return parts.stream().map(Written::report).toList();
  }

  private static void join(Storage storage, List<String> files, Path joined) throws IOException {
    try (OutputStream out = storage.create(joined)) {
      for (String file : files) {
        try (InputStream in = storage.open(new Path(file))) {
          in.transferTo(out);
        }
        storage.delete(new Path(file));
      }
    }
  }
}
