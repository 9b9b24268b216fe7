package dev.edgewise.jobs.results;

import dev.edgewise.jobs.fit.EdgeParts;
import dev.edgewise.jobs.fit.GraphResult;
import dev.edgewise.jobs.storage.Manifest;
import dev.edgewise.jobs.storage.Storage;
import dev.edgewise.jobs.table.DistributedTable;
import dev.edgewise.jobs.table.Format;
import dev.edgewise.jobs.table.GraphMl;
import dev.edgewise.jobs.table.RowWriter;
import dev.edgewise.jobs.table.Table;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.hadoop.fs.Path;

/**
 * Output in the making. It is written in a hidden folder at its destination, and closing discards
 * it unless it was published.
 */
public final class OutputFolder implements Closeable {
  private final Destination destination;
  private final Storage storage;
  private final Set<Format> formats;
  private final Path staging;
  private final List<Table> tables = new ArrayList<>();
  private final Set<String> entries = new LinkedHashSet<>();

  public OutputFolder(Destination destination, Set<Format> formats) {
    this.destination = destination;
    this.formats = formats;
    storage = destination.storage();
    staging = destination.unfinished();
  }

  /** The formats that hold plain tables. */
  private List<Format> tableFormats() {
    return formats.stream().filter(format -> format != Format.GRAPHML).toList();
  }

  /** Where to write a file or folder that belongs to the output. */
  public Path entry(String name) {
    entries.add(name);
    return new Path(staging, name);
  }

  /** Copies a file or a table of another output. */
  public void copy(Path folder, String name) throws IOException {
    storage.copy(Storage.child(folder, name), entry(name));
  }

  /** A path for temporary files, which the caller deletes. */
  Path scratch() {
    return new Path(staging, "_scratch");
  }

  /** The tables that the driver has made. */
  public List<Table> tables() {
    return List.copyOf(tables);
  }

  public void write(Table table) throws IOException {
    tables.add(table);
    for (Format format : tableFormats()) {
      Path entry = entry(format.entry(table.name()));
      try (RowWriter writer =
          RowWriter.open(
              storage,
              format == Format.CSV ? entry : new Path(entry, format.part(0)),
              format,
              table.fields(),
              true)) {
        table.writeTo(writer);
      }
    }
  }

  /** Returns what its tasks have to say; nothing if no format holds tables. */
  public <R> List<R> write(DistributedTable<R> table) throws IOException {
    return write(table, tableFormats());
  }

  /** The same in formats of the caller's choice. */
  public <R> List<R> write(DistributedTable<R> table, List<Format> chosen) throws IOException {
    return PartWriter.write(table, chosen, storage, this);
  }

  /** Writes all tables of a learned graph, and GraphML if it was asked for. */
  public void write(GraphResult result) throws IOException {
    write(result.vertices());
    Optional<EdgeParts> parts = result.parts();
    if (parts.isPresent()) {
      write(parts.get().table(result.nodes()));
      tables.add(result.edges());
    } else {
      write(result.edges());
    }
    if (formats.contains(Format.GRAPHML)) {
      GraphMl.write(
          storage.create(entry(Format.GRAPHML.entry("graph"))),
          result.vertices(),
          result.edges(),
          result.graph().directed());
    }
    for (Table table : result.tables()) {
      write(table);
    }
    for (DistributedTable<?> table : result.distributedTables()) {
      write(table);
    }
  }

  /** Copies a whole output, manifest and all. */
  public static void publishCopy(Manifest original, Destination destination) throws IOException {
    try (OutputFolder copy = new OutputFolder(destination, Set.of())) {
      for (String name : original.strings("files")) {
        copy.copy(original.folder(), name);
      }
      copy.copy(original.folder(), Manifest.FILE);
      original.checkCurrent(copy.storage);
      destination.replaceWith(copy.staging);
    }
  }

  /** Writes the manifest, last, and moves the folder to its destination. */
  public void publish(Manifest.Kind kind, Map<String, Object> facts) throws IOException {
    Map<String, Object> contents = new LinkedHashMap<>(facts);
    contents.put("files", List.copyOf(entries));
    Manifest.write(storage, staging, kind, contents);
    destination.replaceWith(staging);
  }

  @Override
  public void close() throws IOException {
    storage.delete(staging);
  }
}
