package dev.edgewise.spark;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.results.Replacement;
import dev.edgewise.jobs.storage.Manifest;
import dev.edgewise.jobs.storage.Storage;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/**
 * A learned graph. Its tables are read from a result folder. That of {@link Edgewise#fit} is
 * temporary: it goes when this is closed, or when the JVM ends, so {@link #save} what is to be
 * kept.
 */
public final class Network implements AutoCloseable {
  private final SparkSession spark;
  private final Manifest manifest;
  private final @Nullable Path temporary;

  private Network(SparkSession spark, Manifest manifest, @Nullable Path temporary) {
    this.spark = spark;
    this.manifest = manifest;
    this.temporary = temporary;
  }

  /**
   * Opens what {@link #save} wrote, or {@code learn} with Parquet among its formats.
   *
   * @throws IllegalArgumentException if the folder is no such result, or has a newer format
   */
  public static Network load(SparkSession spark, String folder) throws IOException {
    return open(spark, Commands.resolve(Commands.storage(spark), folder), null);
  }

  /**
   * Opens a temporary copy where there is a place for one, since Spark deletes a pipeline before it
   * saves over it.
   */
  static Network loadCopy(SparkSession spark, String folder) throws IOException {
    Network stored = load(spark, folder);
    Optional<Path> scratch = Commands.usualScratch(spark);
    if (scratch.isEmpty()) {
      return stored;
    }
    Path copy = new Path(scratch.get(), "edgewise-" + UUID.randomUUID());
    stored.save(copy.toString(), false);
    return open(spark, copy, copy);
  }

  static Network open(SparkSession spark, Path folder, @Nullable Path temporary)
      throws IOException {
    Storage storage = Commands.storage(spark);
    Optional<Manifest> manifest;
    try {
      Replacement.recover(storage, folder, new Journal(new PrintWriter(Writer.nullWriter())));
      manifest = Manifest.find(storage, folder);
    } catch (Refusal e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
    if (manifest
        .filter(found -> found.is(Manifest.Kind.GRAPH) && found.strings("files").contains("edges"))
        .isEmpty()) {
      throw new IllegalArgumentException(
          Storage.display(folder) + " is not a result of 'learn' with --format parquet.");
    }
    if (temporary != null) {
      temporary.getFileSystem(storage.configuration()).deleteOnExit(temporary);
    }
    return new Network(spark, manifest.get(), temporary);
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
    return manifest.strings("files").stream().filter(name -> !name.contains(".")).toList();
  }

  /**
   * One of its tables.
   *
   * @throws IllegalArgumentException if it has none of that name
   */
  public Dataset<Row> table(String name) {
    if (!tables().contains(name)) {
      throw new IllegalArgumentException(
          "there is no table " + Words.quote(name) + ", only " + Words.names(tables()) + ".");
    }
    // Spark reads a path as a glob.
    return spark
        .read()
        .parquet(manifest.table(name).toString().replaceAll("[\\\\*?\\[\\]{}]", "\\\\$0"));
  }

  /** How it was learned, and how far to trust it. */
  public Diagnostics diagnostics() {
    JsonNode fields = manifest.fields();
    Map<String, String> parameters = new LinkedHashMap<>();
    fields
        .path("parameters")
        .fieldNames()
        .forEachRemaining(
            name -> {
              JsonNode value = manifest.parameter(name);
              if (!value.isNull()) {
                parameters.put(name, value.isValueNode() ? value.asText() : value.toString());
              }
            });
    return new Diagnostics(
        fields.path("method").asText(),
        fields.path("nodes").asInt(),
        fields.path("samples").asLong(),
        fields.path("edges").asLong(),
        fields.path("directed").asBoolean(),
        fields.path("converged").asBoolean(),
        fields.path("optimality_residual").asDouble(),
        List.copyOf(manifest.strings("warnings")),
        Collections.unmodifiableMap(parameters));
  }

  /**
   * Stores it as a result folder, which every command opens too.
   *
   * @param overwrite whether to replace a result that is there, once the new one is whole
   * @throws IllegalArgumentException if something else is there
   */
  public void save(String folder, boolean overwrite) throws IOException {
    Commands.run(
        Commands.storage(spark),
        List.of("publish", "--input=" + folder(), "--output=" + folder, "--overwrite=" + overwrite),
        line -> {},
        folder().toString());
  }

  /** Deletes the temporary folder of a fit. Its tables cannot be read afterwards. */
  @Override
  public void close() {
    try {
      if (temporary != null) {
        Storage storage = Commands.storage(spark);
        temporary.getFileSystem(storage.configuration()).cancelDeleteOnExit(temporary);
        storage.delete(temporary);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  Path folder() {
    return manifest.folder();
  }
}
