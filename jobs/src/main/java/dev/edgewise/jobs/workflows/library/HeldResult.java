package dev.edgewise.jobs.workflows.library;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.fit.GraphResult;
import dev.edgewise.jobs.results.Destination;
import dev.edgewise.jobs.results.OutputFolder;
import dev.edgewise.jobs.storage.Manifest;
import dev.edgewise.jobs.table.DistributedTable;
import dev.edgewise.jobs.table.Format;
import dev.edgewise.jobs.table.RowBatch;
import dev.edgewise.jobs.table.Table;
import dev.edgewise.jobs.workflows.run.Run;
import java.io.Closeable;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/** All that a result folder would hold, in memory or as tables that tasks make. */
public final class HeldResult implements Closeable {
  private final Manifest manifest;
  private final Map<String, Table> tables = new HashMap<>();
  private final Map<String, DistributedTable<?>> distributed = new HashMap<>();
  private final byte @Nullable [] report;
  private final Closeable resources;
  private volatile boolean closed;

  /**
   * Copies the tables of the driver, so that nothing else of a fit stays in memory.
   *
   * @param resources what the tasks need to make the others
   */
  public HeldResult(
      Manifest manifest,
      List<Table> onDriver,
      List<DistributedTable<?>> byTasks,
      byte @Nullable [] report,
      Closeable resources)
      throws IOException {
    this.manifest = manifest;
    this.report = report;
    this.resources = resources;
    for (Table table : onDriver) {
      tables.put(table.name(), RowBatch.table(table.name(), table.fields(), RowBatch.of(table)));
    }
    byTasks.forEach(table -> distributed.put(table.name(), table));
  }

  /** What a run has learned. The resources are freed at once, unless tasks make a table. */
  static HeldResult of(Run run, GraphResult result, Closeable resources) throws IOException {
    List<Table> onDriver = new ArrayList<>(List.of(result.vertices(), result.edges()));
    onDriver.addAll(result.tables());
    List<DistributedTable<?>> byTasks = new ArrayList<>(result.distributedTables());
    result.parts().ifPresent(parts -> byTasks.add(parts.table(result.nodes())));
    Map<String, Object> fields = run.manifest(result.facts());
    Optional<byte[]> report = run.report(fields, onDriver);
    fields.put("warnings", run.journal().warnings());
    fields.put("kind", Words.of(Manifest.Kind.GRAPH));
    fields.put(
        "files",
        Stream.of(
                onDriver.stream().map(Table::name),
                byTasks.stream().map(DistributedTable::name),
                report.map(page -> Destination.REPORT).stream())
            .flatMap(names -> names)
            .distinct()
            .toList());
    Manifest manifest =
        new Manifest(
            new Path("result"),
            Manifest.parse(new String(Manifest.json(fields), StandardCharsets.UTF_8)));
    if (byTasks.isEmpty()) {
      resources.close();
    }
    return new HeldResult(
        manifest, onDriver, byTasks, report.orElse(null), byTasks.isEmpty() ? () -> {} : resources);
  }

  /** The names of a result's tables that are not in CSV. */
  public static List<String> tableNames(Manifest manifest) {
    return manifest.strings("files").stream().filter(name -> !name.contains(".")).toList();
  }

  /** Refuses a name that is none of some tables'. */
  public static void checkTable(String name, List<String> names) {
    if (!names.contains(name)) {
      throw new IllegalArgumentException(
          "there is no table " + Words.quote(name) + ", only " + Words.names(names) + ".");
    }
  }

  /** Every option that had a value for a result, as text. */
  public static Map<String, String> parameters(Manifest manifest) {
    Map<String, String> parameters = new LinkedHashMap<>();
    manifest
        .fields()
        .path("parameters")
        .fieldNames()
        .forEachRemaining(
            name -> {
              JsonNode value = manifest.parameter(name);
              if (!value.isNull()) {
                parameters.put(name, value.isValueNode() ? value.asText() : value.toString());
              }
            });
    return Collections.unmodifiableMap(parameters);
  }

  public Manifest manifest() {
    return manifest;
  }

  /** The table of a name, if tasks make it. */
  public Optional<DistributedTable<?>> distributed(String name) {
    if (closed && distributed.containsKey(name)) {
      throw new IllegalStateException(
          "the table " + Words.quote(name) + " was freed when its network was closed.");
    }
    return Optional.ofNullable(distributed.get(name));
  }

  /** A table on the driver. One that tasks make is collected. */
  public Table table(String name) {
    return distributed(name)
        .map(
            table ->
                RowBatch.table(
                    name,
                    table.fields(),
                    RowBatch.of(table).collect("gathering " + name).stream()
                        .flatMap(List::stream)
                        .toList()))
        .orElseGet(() -> Objects.requireNonNull(tables.get(name)));
  }

  public Optional<byte[]> report() {
    return Optional.ofNullable(report);
  }

  /** The same result, whose tables are all on the driver, with a report. */
  public HeldResult withReport(byte[] page) throws IOException {
    return new HeldResult(manifest, List.copyOf(tables.values()), List.of(), page, () -> {});
  }

  /** The same result with all its tables on the driver. */
  public HeldResult gathered() throws IOException {
    return distributed.isEmpty()
        ? this
        : new HeldResult(
            manifest,
            tableNames(manifest).stream().map(this::table).toList(),
            List.of(),
            report,
            () -> {});
  }

  /** Writes a result folder in Parquet, and moves it to its destination once it is whole. */
  public void save(Destination destination) throws IOException {
    try (OutputFolder folder = new OutputFolder(destination, Set.of(Format.PARQUET))) {
      for (String name : tableNames(manifest)) {
        Optional<DistributedTable<?>> byTasks = distributed(name);
        if (byTasks.isPresent()) {
          folder.write(byTasks.get());
        } else {
          folder.write(table(name));
        }
      }
      if (report != null) {
        destination.storage().write(folder.entry(Destination.REPORT), report);
      }
      folder.publish(
          Manifest.Kind.GRAPH,
          new ObjectMapper()
              .convertValue(
                  manifest.fields(),
                  new com.fasterxml.jackson.core.type.TypeReference<Map<String, Object>>() {}));
    }
  }

  @Override
  public void close() throws IOException {
    if (!closed) {
      closed = true;
      resources.close();
    }
  }
}
