package dev.edgewise.jobs.source.dataset;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.table.DistributedTable;
import dev.edgewise.jobs.table.Table;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructField;

/**
 * Writes a result's tables to the catalog. Each run has a partition of its own, which a retry
 * replaces, so no row is ever doubled.
 */
public final class CatalogOutput {
  private static final String FLAG = "--output-table";
  private static final String RUN = "run_id";

  /** Such an id needs no escape in SQL or in a path. */
  public static final String RUN_ID = "\\w[-\\w.:+]{0,199}";

  private final SparkSession spark;
  private final String prefix;

  /** Refuses a prefix that has no place in a lasting catalog, before any work. */
  public CatalogOutput(String prefix, Engine engine) throws IOException {
    this.prefix = prefix;
    spark = Sql.session(engine);
    String name = name("edges");
    int last = name.lastIndexOf("`.`");
    if (last >= 0) {
      Sql.guarded(
          "cannot write to " + FLAG + " " + Words.quote(prefix),
          () ->
              spark.sql("SHOW TABLES IN " + name.substring(0, last + 1) + " LIKE 'edges'").count());
    }
  }

  /** Whether the tables' names are forgotten when this process ends. */
  public boolean isTransient() {
    return spark.conf().get("spark.sql.catalogImplementation").equals("in-memory")
        && spark.catalog().currentCatalog().equals("spark_catalog")
        && !spark
            .conf()
            .contains("spark.sql.catalog." + prefix.replaceFirst("\\..*", "").replace("`", ""));
  }

  /** The catalog's own folder. */
  public String warehouse() {
    return spark.conf().get("spark.sql.warehouse.dir");
  }

  /** Writes a table of the driver, and returns its name. */
  public String write(Table table, String run) throws IOException {
    return write(table.name(), Frames.of(spark, table), run);
  }

  /** The same for a table that tasks make. */
  public String write(DistributedTable<?> table, String run) throws IOException {
    return write(table.name(), Frames.of(spark, table), run);
  }

  /** The table gains the columns that it lacks, and those that the rows lack are null. */
  private String write(String own, Dataset<Row> rows, String run) throws IOException {
    if (!run.matches(RUN_ID)) {
      throw new IllegalArgumentException("not a run id: " + run);
    }
    String table = name(own);
    String view = "edgewise_" + UUID.randomUUID().toString().replace('-', '_');
    return Sql.guarded(
        "cannot write " + table.replace("`", "") + ", which must be partitioned by " + RUN,
        () -> {
          if (!spark.catalog().tableExists(table)) {
            create(table, rows);
          }
          Set<String> known = Set.of(spark.table(table).columns());
          if (!known.contains(RUN)) {
            throw new Refusal(
                table.replace("`", "")
                    + " exists, and has no column "
                    + RUN
                    + ", so it is not Edgewise's. Choose another "
                    + FLAG
                    + ".");
          }
          List<String> added =
              Arrays.stream(rows.schema().fields())
                  .filter(field -> !known.contains(field.name()))
                  .map(CatalogOutput::declared)
                  .toList();
          if (!added.isEmpty()) {
            spark.sql("ALTER TABLE " + table + " ADD COLUMNS (" + String.join(", ", added) + ")");
          }
          Set<String> given = Set.of(rows.columns());
          rows.select(
                  Arrays.stream(spark.table(table).schema().fields())
                      .filter(field -> !field.name().equals(RUN))
                      .map(
                          field ->
                              given.contains(field.name())
                                  ? Sql.column(field.name())
                                  : functions.lit(null).cast(field.dataType()).as(field.name()))
                      .toArray(org.apache.spark.sql.Column[]::new))
              .createOrReplaceTempView(view);
          try {
            spark.sql(
                "INSERT OVERWRITE "
                    + table
                    + " PARTITION ("
                    + RUN
                    + " = '"
                    + run
                    + "') SELECT * FROM "
                    + view);
          } finally {
            spark.catalog().dropTempView(view);
          }
          return table.replace("`", "");
        });
  }

  private void create(String table, Dataset<Row> rows) {
    spark.sql(
        "CREATE TABLE IF NOT EXISTS "
            + table
            + " ("
            + Arrays.stream(rows.schema().fields())
                .map(CatalogOutput::declared)
                .collect(Collectors.joining(", "))
            + ", "
            + RUN
            + " STRING) USING "
            + Sql.quoted(spark.conf().get("spark.sql.sources.default"))
            + " PARTITIONED BY ("
            + RUN
            + ")");
  }

  private static String declared(StructField field) {
    return Sql.quoted(field.name()) + " " + field.dataType().sql();
  }

  /** A prefix that ends in a point is a database. */
  private String name(String own) {
    return prefix.endsWith(".")
        ? Sql.table(FLAG, prefix + own, "")
        : Sql.table(FLAG, prefix, prefix.endsWith("_") ? own : "_" + own);
  }
}
