package dev.edgewise.jobs.output;

import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.engine.Shared;
import dev.edgewise.jobs.storage.Storage;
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
public record PartWriter(Engine engine, Storage storage, OutputFolder folder) {
  /** Makes the rows of one part, and returns what it has to say about them. */
  @FunctionalInterface
  public interface Source<R> {
    R write(RowWriter writer) throws IOException;
  }

  private record Written<R>(String file, R report) implements Serializable {}

  private record Target(Storage storage, String scratch, Format format, List<Field> fields)
      implements Serializable {
    <R> Written<R> write(int part, Source<R> source) throws IOException {
      Path file = new Path(scratch, UUID.randomUUID().toString());
      try (RowWriter writer = RowWriter.open(storage, file, format, fields, part == 0)) {
        return new Written<>(file.toString(), source.write(writer));
      }
    }
  }

  /**
   * Makes the rows once for each format, and returns the parts' reports; none if no format holds
   * tables.
   */
  public <R> List<R> write(String table, List<Field> fields, Partitions<Source<R>> sources)
      throws IOException {
    return write(table, fields, sources, folder.tableFormats());
  }

  /** The same in formats of the caller's choice. */
  public <R> List<R> write(
      String table, List<Field> fields, Partitions<Source<R>> sources, List<Format> formats)
      throws IOException {
    List<Written<R>> parts = List.of();
    for (Format format : formats) {
      try (Shared<Target> target =
          engine.share(new Target(storage, folder.scratch().toString(), format, fields))) {
        parts =
            sources
                .map((part, source) -> target.get().write(part, source))
                .collect("writing " + format.entry(table));
      }
      Path entry = folder.entry(format.entry(table));
      if (format == Format.CSV) {
        join(parts.stream().map(Written::file).toList(), entry);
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

  private void join(List<String> files, Path joined) throws IOException {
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
