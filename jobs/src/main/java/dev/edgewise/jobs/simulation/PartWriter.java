package dev.edgewise.jobs.simulation;

import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.engine.Shared;
import dev.edgewise.jobs.output.Field;
import dev.edgewise.jobs.output.Format;
import dev.edgewise.jobs.output.OutputFolder;
import dev.edgewise.jobs.output.RowWriter;
import dev.edgewise.jobs.storage.Storage;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.Path;

/**
 * Writes a table whose rows are made on the executors.
 *
 * <p>Each attempt of a task writes a file of its own, and the driver keeps those that Spark
 * reports, so a repeated task cannot mix into another. CSV parts are then joined into one file.
 */
final class PartWriter {
  private PartWriter() {}

  /** Makes the rows of one part. */
  @FunctionalInterface
  interface Source extends Serializable {
    void write(int part, RowWriter writer) throws IOException;
  }

  private record Work(
      Storage storage, String scratch, Format format, List<Field> fields, Source source)
      implements Serializable {
    String write(int part) throws IOException {
      Path file = new Path(scratch, UUID.randomUUID().toString());
      try (RowWriter writer = RowWriter.open(storage, file, format, fields, part == 0)) {
        source.write(part, writer);
      }
      return file.toString();
    }
  }

  static void write(
      Engine engine,
      Storage storage,
      OutputFolder folder,
      String table,
      List<Field> fields,
      int parts,
      Source source)
      throws IOException {
    for (Format format : folder.tableFormats()) {
      List<String> files;
      try (Shared<Work> work =
          engine.share(new Work(storage, folder.scratch().toString(), format, fields, source))) {
        files =
            engine.map(
                "writing " + format.entry(table),
                IntStream.range(0, parts).boxed().toList(),
                part -> work.get().write(part));
      }
      Path entry = folder.entry(format.entry(table));
      if (format == Format.CSV) {
        join(storage, files, entry);
      } else {
        storage.fileSystem(entry).mkdirs(entry);
        for (int part = 0; part < parts; part++) {
          storage.move(new Path(files.get(part)), new Path(entry, format.part(part)));
        }
      }
      storage.delete(folder.scratch());
    }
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
