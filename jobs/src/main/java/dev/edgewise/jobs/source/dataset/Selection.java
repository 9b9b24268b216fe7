package dev.edgewise.jobs.source.dataset;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.storage.Listing;
import dev.edgewise.jobs.storage.Storage;
import java.io.Closeable;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a {@link Query}, read once and held by Spark until this is closed.
 *
 * @param version of the Delta or Iceberg table that was read; else empty
 */
public record Selection(DatasetTable table, String version) implements Closeable {
  private static final Pattern SNAPSHOT = Pattern.compile("current-snapshot-id=(-?\\d+)");
  private static final Pattern SORTED = Pattern.compile("(?is).*\\border\\s+by\\b[^)]*");

  /** A table of the catalog, a query, or a source at a path or at none. */
  public static Selection of(String name, Query query, @Nullable String path, Engine engine)
      throws IOException {
    SparkSession spark = Sql.session(engine);
    return Sql.guarded(
        "cannot read " + name,
        () -> {
          if (query.sql() != null) {
            checkIsQuery(spark, query.sql());
            return held(
                name,
                query,
                spark.sql(query.sql()),
                SORTED.matcher(query.sql()).matches(),
                "",
                engine);
          }
          String table = query.table() == null ? null : Sql.table("--table", query.table(), "");
          String version = version(spark, query, table, path);
          DataFrameReader reader = reader(spark, query);
          Dataset<Row> rows =
              table == null
                  ? load(version.isEmpty() ? reader : reader.option(Query.VERSION, version), path)
                  : version.isEmpty()
                      ? reader.table(table)
                      : spark.sql(
                          "SELECT * FROM " + table + " VERSION AS OF " + Long.parseLong(version));
          return held(name, query, rows, rows.inputFiles().length == 1, version, engine);
        });
  }

  /**
   * Files of the query's format, in the order of their names. Their partitions begin below a path.
   */
  public static Selection ofFiles(
      Query query, Path base, List<FileStatus> files, Storage storage, Engine engine)
      throws IOException {
    String name = Storage.display(base);
    DataFrameReader reader = reader(Sql.session(engine), query);
    Optional<JsonStart> json =
        "json".equals(query.format())
            ? Optional.of(JsonStart.of(storage, files.get(0)))
            : Optional.empty();
    if (storage.isFolder(base)) {
      reader.option("basePath", base.toString());
    }
    json.filter(JsonStart::isArray).ifPresent(array -> reader.option("multiLine", true));
    return Sql.guarded(
        "cannot read " + name,
        () -> {
          Dataset<Row> read =
              reader.load(
                  files.stream()
                      .map(file -> Listing.escaped(file.getPath()))
                      .toArray(String[]::new));
          // Spark begins with the largest file.
          Dataset<Row> sorted =
              files.size() == 1
                  ? read
                  : read.withColumn(
                          "_place",
                          functions.struct(
                              functions.input_file_name(),
                              functions.expr("input_file_block_start()"),
                              functions.monotonically_increasing_id()))
                      .sort("_place")
                      .drop("_place");
          return held(
              name,
              query,
              json.isPresent() ? json.get().arranged(sorted, name) : sorted,
              true,
              "",
              engine);
        });
  }

  /** The rows of another table that meet the query's condition. */
  public static Selection within(SourceTable table, Query query, Engine engine) throws IOException {
    return Sql.guarded(
        "cannot filter " + table.name(),
        () -> {
          FilteredRows rows = FilteredRows.of(table, query);
          Dataset<Row> kept =
              rows.matching(Sql.session(engine), engine, Objects.requireNonNull(query.where()));
          return evaluated(DatasetTable.of(table.name(), kept, engine, rows.traits()), "");
        });
  }

  @Override
  public void close() {
    table.close();
  }

  /** Spark would run any other statement at once. */
  private static void checkIsQuery(SparkSession spark, String sql) {
    try {
      spark.sessionState().sqlParser().parseQuery(sql.replaceFirst(";\\s*$", ""));
    } catch (org.apache.spark.sql.catalyst.parser.ParseException e) {
      throw new Refusal(
          "--sql must be one query, such as SELECT * FROM prices: "
              + String.valueOf(e.getMessage()).strip().lines().findFirst().orElse(""),
          e);
    }
  }

  /**
   * Spark would make a bad row one of nulls, and PostgreSQL's driver would fetch all rows at once.
   */
  private static DataFrameReader reader(SparkSession spark, Query query) {
    DataFrameReader reader = spark.read();
    String format = query.format();
    if (format != null) {
      reader
          .format(format)
          .options(
              switch (format) {
                case "json" -> Map.of("mode", "FAILFAST");
                case "csv" -> Map.of("mode", "FAILFAST", "header", "true", "inferSchema", "true");
                case "jdbc" -> Map.of("fetchsize", "10000");
                default -> Map.<String, String>of();
              });
    }
    return reader.options(query.options());
  }

  private static Dataset<Row> load(DataFrameReader reader, @Nullable String path) {
    return path == null ? reader.load() : reader.load(path);
  }

  /** The version to read, which is then fixed. Other options than that one may choose their own. */
  private static String version(
      SparkSession spark, Query query, @Nullable String table, @Nullable String path) {
    Long given = query.version();
    if (!query.options().isEmpty()) {
      return given == null ? "" : given.toString();
    }
    if (table == null) {
      return path != null && "iceberg".equals(query.format())
          ? first(
              spark
                  .read()
                  .format("iceberg")
                  .load(path.contains("/") ? path + "#refs" : path + ".refs")
                  .where("name = 'main'")
                  .select("snapshot_id"))
          : path != null && "delta".equals(query.format())
              ? latestDelta(spark, "delta." + Sql.quoted(path))
              : "";
    }
    Map<String, String> about = new HashMap<>();
    spark
        .sql("DESCRIBE TABLE EXTENDED " + table)
        .collectAsList()
        .forEach(row -> about.put(row.getString(0), row.getString(1)));
    Matcher snapshot = SNAPSHOT.matcher(about.getOrDefault("Table Properties", ""));
    return "delta".equalsIgnoreCase(about.get("Provider"))
        ? latestDelta(spark, table)
        : snapshot.find() ? snapshot.group(1) : "";
  }

  private static String latestDelta(SparkSession spark, String table) {
    return first(spark.sql("DESCRIBE HISTORY " + table + " LIMIT 1").select("version"));
  }

  private static String first(Dataset<Row> values) {
    return values.collectAsList().stream().findFirst().map(row -> row.get(0).toString()).orElse("");
  }

  /**
   * A column that the run does not read becomes a constant, so that the source is not asked for it
   * and its name is still found.
   */
  private static Selection held(
      String name, Query query, Dataset<Row> all, boolean ordered, String version, Engine engine) {
    List<String> fields = List.of(all.columns());
    Set<String> needed = query.needed(fields);
    Dataset<Row> rows = query.where() == null ? all : all.where(query.where());
    if (needed.size() < fields.size()) {
      rows =
          rows.select(
              fields.stream()
                  .map(
                      field ->
                          needed.contains(field)
                              ? Sql.column(field)
                              : functions.lit(null).cast("string").as(field))
                  .toArray(org.apache.spark.sql.Column[]::new));
    }
    String file = query.sql() != null ? "" : Arrays.stream(all.inputFiles()).findFirst().orElse("");
    Map<String, Column.Kind> kinds =
        fields.stream()
            .distinct()
            .filter(field -> file.contains("/" + field + "="))
            .collect(Collectors.toMap(field -> field, field -> Column.Kind.FOLDER));
    return evaluated(
        DatasetTable.of(name, rows, engine, new DatasetTable.Traits(kinds, ordered, null)),
        version);
  }

  private static Selection evaluated(DatasetTable table, String version) {
    boolean whole = false;
    try {
      table.columns();
      table.estimatedRows();
      whole = true;
      return new Selection(table, version);
    } finally {
      if (!whole) {
        table.close();
      }
    }
  }
}
