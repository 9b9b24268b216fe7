package dev.edgewise.spark;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.results.Destination;
import dev.edgewise.jobs.results.OutputFolder;
import dev.edgewise.jobs.results.Replacement;
import dev.edgewise.jobs.source.dataset.Frames;
import dev.edgewise.jobs.storage.Listing;
import dev.edgewise.jobs.storage.Manifest;
import dev.edgewise.jobs.storage.Storage;
import dev.edgewise.jobs.table.Table;
import dev.edgewise.jobs.workflows.library.Failures;
import dev.edgewise.jobs.workflows.library.HeldResult;
import dev.edgewise.jobs.workflows.library.TemporaryFolder;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/**
 * A learned graph. That of a fit holds its tables, and no folder, so {@link #save} what is to be
 * kept. Edges past a million and denoised signals stay with the executors until it is closed.
 */
public final class Network implements AutoCloseable {
  /** A model whose files are no larger is loaded into memory. */
  private static final long SMALL_BYTES = 8 << 20;

  private final SparkSession spark;
  private final Manifest manifest;

  /** Null if the tables are read from the manifest's folder. */
  private final @Nullable HeldResult held;

  private final Closeable resources;

  Network(SparkSession spark, HeldResult held) {
    this(spark, held.manifest(), held, held);
  }

  private Network(
      SparkSession spark, Manifest manifest, @Nullable HeldResult held, Closeable resources) {
    this.spark = spark;
    this.manifest = manifest;
    this.held = held;
    this.resources = resources;
  }

  /**
   * Opens what {@link #save} wrote, or {@code learn} with Parquet among its formats.
   *
   * @throws IllegalArgumentException if the folder is no such result, or has a newer format
   */
  public static Network load(SparkSession spark, String folder) throws IOException {
    Storage storage = Folders.storage(spark);
    Path path = Folders.resolve(spark, folder);
    Manifest manifest =
        Failures.translated(
                () -> {
                  Replacement.recover(storage, path, Journal.silent());
                  return Manifest.find(storage, path);
                })
            .filter(
                found -> found.is(Manifest.Kind.GRAPH) && found.strings("files").contains("edges"))
            .orElseThrow(
                () ->
                    new IllegalArgumentException(
                        Storage.display(path)
                            + " is not a result of 'learn' with --format parquet."));
    return new Network(spark, manifest, null, () -> {});
  }

  /**
   * A loaded network that no longer reads its folder, since Spark deletes a pipeline before it
   * saves over it. A small one is held in memory, and a large one is copied if there is a scratch
   * folder.
   */
  Network detached(@Nullable String scratch) throws IOException {
    Storage storage = Folders.storage(spark);
    Path folder = manifest.folder();
    if (storage.fileSystem(folder).getContentSummary(folder).getLength() <= SMALL_BYTES) {
      List<Table> tables =
          tables().stream().flatMap(name -> Frames.collect(name, table(name)).stream()).toList();
      if (tables.size() == tables().size()) {
        byte[] report =
            storage.holds(folder, Destination.REPORT)
                ? storage.readAll(new Path(folder, Destination.REPORT))
                : null;
        return new Network(spark, new HeldResult(manifest, tables, List.of(), report, () -> {}));
      }
    }
    Optional<Path> parent = Folders.scratch(spark, scratch);
    if (parent.isEmpty()) {
      return this;
    }
    TemporaryFolder copy = TemporaryFolder.in(storage, parent.get());
    save(copy.path().toString(), false);
    copy.deleteOnExit();
    return new Network(spark, new Manifest(copy.path(), manifest.fields()), null, copy);
  }

  /**
   * {@code src, dst, weight}, then the method's own columns. {@code src} influences {@code dst},
   * and an undirected edge appears once.
   */
  public Dataset<Row> edges() {
    return table("edges");
  }

  /** {@code id, degree}, then the method's own columns, for every node. */
  public Dataset<Row> vertices() {
    return table("vertices");
  }

  /** The names of all its tables, such as {@code coefficients} and {@code path}. */
  public List<String> tables() {
    return HeldResult.tableNames(manifest);
  }

  /**
   * One of its tables.
   *
   * @throws IllegalArgumentException if it has none of that name
   */
  public Dataset<Row> table(String name) {
    HeldResult.checkTable(name, tables());
    HeldResult result = held;
    if (result != null) {
      return result
          .distributed(name)
          .map(table -> Frames.of(spark, table))
          .orElseGet(() -> Failures.unchecked(() -> Frames.of(spark, result.table(name))));
    }
    return spark.read().parquet(Listing.escaped(manifest.table(name)));
  }

  /** Its manifest, as JSON. */
  public String manifest() {
    return manifest.fields().toString();
  }

  /**
   * Its report, as a page of HTML.
   *
   * @throws IllegalStateException if it was learned without one
   */
  public String report() throws IOException {
    Storage storage = Folders.storage(spark);
    Optional<byte[]> page =
        held != null
            ? held.report()
            : storage.holds(manifest.folder(), Destination.REPORT)
                ? Optional.of(storage.readAll(new Path(manifest.folder(), Destination.REPORT)))
                : Optional.empty();
    return new String(
        page.orElseThrow(() -> new IllegalStateException("this network has no report.")),
        StandardCharsets.UTF_8);
  }

  /** How it was learned, and how far to trust it. */
  public Diagnostics diagnostics() {
    JsonNode fields = manifest.fields();
    return new Diagnostics(
        fields.path("method").asText(),
        fields.path("nodes").asInt(),
        fields.path("samples").asLong(),
        fields.path("edges").asLong(),
        fields.path("directed").asBoolean(),
        fields.path("converged").asBoolean(),
        fields.path("optimality_residual").asDouble(),
        List.copyOf(manifest.strings("warnings")),
        HeldResult.parameters(manifest));
  }

  /**
   * Stores it as a result folder, which every command opens too.
   *
   * @param overwrite whether to replace a result that is there, once the new one is whole
   * @throws IllegalArgumentException if something else is there
   */
  public void save(String folder, boolean overwrite) throws IOException {
    Storage storage = Folders.storage(spark);
    Path path = Folders.resolve(spark, folder);
    Failures.translated(
        () -> {
          Replacement.recover(storage, path, Journal.silent());
          Destination destination =
              Destination.claim(storage, path, overwrite, folder().stream().toList());
          destination.check();
          if (held == null) {
            OutputFolder.publishCopy(manifest, destination);
          } else {
            held.save(destination);
          }
          return destination;
        });
  }

  /**
   * Frees what it keeps on the executors and in a scratch folder. Its tables must not be read
   * afterwards.
   */
  @Override
  public void close() {
    try {
      resources.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The folder from which it reads its tables, if it does. */
  Optional<Path> folder() {
    return held == null ? Optional.of(manifest.folder()) : Optional.empty();
  }

  /** What stands for it among the options of a fit. */
  Object asOption() {
    return held == null ? manifest.folder().toString() : held;
  }
}
