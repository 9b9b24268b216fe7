package dev.edgewise.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Delta's and Iceberg's own libraries, a Hive metastore on Derby and PostgreSQL, under
 * spark-submit.
 *
 * <p>EDGEWISE_TEST_LAKEHOUSE is a class-path file with a Spark and those connectors, and
 * EDGEWISE_TEST_POSTGRES the folder of PostgreSQL's programs.
 */
@Tag("deployment")
class LakehouseIT {
  private static final String FIT = "learn correlation --fdr 1 --format csv";
  private static final String PASSWORD = "a-secret-of-the-test";

  /** Rows with an id from one up to another, in three days. */
  private static final String ROWS =
      "SELECT id, concat('d ', id %% 3) AS day, sin(id) AS a, sin(id) + cos(3 * id) AS b, cos(id *"
          + " id) AS c FROM range(%d, %d, 1, 1)";

  @TempDir static Path folder;
  private static Cli cli;
  private static SparkHome spark;
  private final List<String> words = new ArrayList<>();

  @BeforeAll
  static void install() throws IOException {
    String classPath = System.getenv("EDGEWISE_TEST_LAKEHOUSE");
    assumeTrue(classPath != null, "EDGEWISE_TEST_LAKEHOUSE is not set");
    cli = new Cli(folder);
    spark = SparkHome.install(folder, Path.of(classPath));
  }

  private void sql(String... statements) {
    Arrays.stream(statements).forEach(statement -> words.addAll(List.of("sql", statement, ";")));
  }

  private Path learn(String options, Object... more) {
    Path output = cli.fresh("");
    words.addAll(Cli.words(FIT + " --exclude id " + options, more));
    words.addAll(Cli.words("--output", output, ";"));
    return output;
  }

  private Cli.Outcome submit() throws Exception {
    List<String> command =
        new ArrayList<>(List.of(Cli.PROJECT.resolve("deploy/submit").toString()));
    command.addAll(Batch.options(folder));
    command.addAll(List.of("--master", "local[2]"));
    Stream.of(
            "driver.host=127.0.0.1",
            "ui.enabled=false",
            "sql.shuffle.partitions=2",
            "databricks.delta.snapshotPartitions=1",
            "sql.extensions=io.delta.sql.DeltaSparkSessionExtension",
            "sql.catalog.spark_catalog=org.apache.spark.sql.delta.catalog.DeltaCatalog",
            "sql.catalog.ice=org.apache.iceberg.spark.SparkCatalog",
            "sql.catalog.ice.type=hadoop",
            "sql.catalog.ice.warehouse=" + folder.resolve("ice"))
        .forEach(setting -> command.addAll(List.of("--conf", "spark." + setting)));
    command.add("--");
    command.addAll(words);
    words.clear();
    return Processes.run(folder, spark.environment(), command);
  }

  /** Holds a result against the rows whose ids pass a test. */
  private static Result assertRows(Path output, IntPredicate ids) throws IOException {
    double[][] x =
        IntStream.range(0, 1000)
            .filter(ids)
            .mapToObj(
                id ->
                    new double[] {Math.sin(id), Math.sin(id) + Math.cos(3 * id), Math.cos(id * id)})
            .toArray(double[][]::new);
    Result result = new Result(output, new Cli.Outcome(0, "", ""));
    assertThat(result.manifest().get("samples").asInt()).isEqualTo(x.length);
    result.assertSameGraph(
        cli.learn("correlation --fdr 1", cli.file(Tables.csv(List.of("a", "b", "c"), x))), 1e-9);
    return result;
  }

  private static Path here(String options, Object... more) {
    return cli.run(FIT + " --exclude id " + options, more).folder();
  }

  @Test
  void tablesAreReadAndWrittenThroughTheCatalogAndDeltaThroughItsLog() throws Exception {
    Path delta = folder.resolve("a table");
    Path mapped = folder.resolve("mapped");
    sql(
        "CREATE TABLE d USING delta PARTITIONED BY (day) LOCATION '"
            + delta
            + "' TBLPROPERTIES (delta.enableDeletionVectors = true,"
            + " delta.checkpointInterval = 2) AS "
            + ROWS.formatted(500, 560),
        "INSERT OVERWRITE d " + ROWS.formatted(0, 200),
        "DELETE FROM d WHERE id % 7 = 0",
        "INSERT INTO d " + ROWS.formatted(200, 260),
        "CREATE TABLE m (id BIGINT, day STRING, a DOUBLE, old DOUBLE) USING delta PARTITIONED BY"
            + " (day) LOCATION '"
            + mapped
            + "' TBLPROPERTIES (delta.columnMapping.mode = 'name')",
        "INSERT INTO m VALUES (900, 'd 0', 1, 2)",
        "ALTER TABLE m RENAME COLUMN old TO b",
        "ALTER TABLE m ADD COLUMN c DOUBLE",
        "INSERT INTO m " + ROWS.formatted(0, 90),
        "CREATE TABLE ice.db.t USING iceberg PARTITIONED BY (day) AS " + ROWS.formatted(0, 200),
        "DELETE FROM ice.db.t WHERE id >= 150",
        "CREATE TABLE h STORED AS ORC AS " + ROWS.formatted(0, 100));
    Path ofDelta = learn("--table d");
    Path ofDeltaPath = learn("--input-format delta --input-option versionAsOf=1 --input", delta);
    Path ofIceberg = learn("--table ice.db.t --where id>9 --output-table ice.db.net --run-id one");
    Path ofIcebergPath =
        learn(
            "--input-format iceberg --output-table ice.db.net --run-id one --input",
            folder.resolve("ice/db/t"));
    Path byKernel = learn("--input", delta);
    Cli.Outcome first = submit();
    assertThat(first.status()).as(first.err()).isZero();
    IntPredicate live = id -> id < 200 ? id % 7 != 0 : id < 260;
    assertThat(assertRows(ofDelta, live).manifest().at("/snapshots/0/version").asInt())
        .isEqualTo(3);
    assertRows(ofDeltaPath, id -> id < 200);
    assertRows(byKernel, live);
    long snapshot =
        assertRows(ofIceberg, id -> id > 9 && id < 150)
            .manifest()
            .at("/snapshots/0/version")
            .asLong();
    assertThat(
            assertRows(ofIcebergPath, id -> id < 150)
                .manifest()
                .at("/snapshots/0/version")
                .asLong())
        .isNotZero()
        .isEqualTo(snapshot);

    // Another process finds the table in the metastore, and has no --output.
    for (int attempt = 0; attempt < 2; attempt++) {
      words.addAll(Cli.words(FIT + " --exclude id --table h --output-table net ;"));
    }
    Path ofHive = learn("--table h");
    sql(
        "SELECT concat('rows ', (SELECT count(*) FROM net_edges), ' ', (SELECT count(*) FROM"
            + " ice.db.net_edges))");
    Cli.Outcome second = submit();
    assertThat(second.out()).as(second.err()).contains("rows 3 3");
    assertRows(ofHive, id -> id < 100);

    readsWithoutConnectors(delta, mapped, live);
  }

  private static void readsWithoutConnectors(Path delta, Path mapped, IntPredicate live)
      throws IOException {
    assertThat(delta.toFile().list()).anyMatch(name -> name.startsWith("deletion_vector"));
    Result whole = assertRows(here("--input", delta), live);
    assertThat(whole.manifest().get("engine").asText()).isEqualTo("threads");
    assertThat(whole.manifest().at("/snapshots/0/version").asInt()).isEqualTo(3);
    assertRows(here("--input", delta.resolve("day=d 1")), live.and(id -> id % 3 == 1));
    assertRows(here("--input", delta, "--where", "day = 'd 2'"), live.and(id -> id % 3 == 2));
    assertRows(here("--input-option versionAsOf=0 --input", delta), id -> id >= 500 && id < 560);
    assertRows(here("--input", mapped, "--where", "day <> 'd 1'"), id -> id < 90 && id % 3 != 1);
    assertThat(cli.refusal(FIT + " --input-format parquet --input", delta)).contains("Delta table");
    assertThat(cli.refusal(FIT + " --input", folder.resolve("ice/db/t/data")))
        .contains("--input-format iceberg");

    Path sums =
        cli.run("moments --exclude id --input-option versionAsOf=1 --input", delta).folder();
    assertThat(cli.refusal("moments --input", delta, "--update", sums))
        .contains("deleted or rewritten");
  }

  @Test
  void parquetTypesThatAreNewerThanSparkAreRead() throws Exception {
    Path file = folder.resolve("all-types.parquet");
    try (java.nio.file.FileSystem zip =
        java.nio.file.FileSystems.newFileSystem(
            Path.of("src/test/resources/tables/containers.zip"))) {
      for (String name : List.of("all-types.parquet", "lz4.feather", "csr.h5ad")) {
        Files.copy(zip.getPath(name), folder.resolve(name));
      }
    }
    Path halves = cli.fresh("");
    words.addAll(Cli.words(FIT + " --columns half,double --input", file, "--output", halves, ";"));
    for (String name : List.of("lz4.feather", "csr.h5ad")) {
      words.addAll(
          Cli.words(FIT + " --input", folder.resolve(name), "--output", cli.fresh(""), ";"));
    }
    Cli.Outcome outcome = submit();
    assertThat(outcome.status()).as(outcome.err()).isZero();
    assertThat(new Result(halves, outcome).numbers("edges", "weight"))
        .containsExactly(new double[] {1}, org.assertj.core.api.Assertions.within(1e-12));
  }

  @Test
  void postgresIsReadAndItsPasswordIsKept() throws Exception {
    String programs = System.getenv("EDGEWISE_TEST_POSTGRES");
    assumeTrue(programs != null, "EDGEWISE_TEST_POSTGRES is not set");
    Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwxr-xr-x"));
    Path home =
        Files.setPosixFilePermissions(
            Files.createDirectory(cli.fresh("")), PosixFilePermissions.fromString("rwxrwxrwx"));
    int port;
    try (java.net.ServerSocket free =
        new java.net.ServerSocket(0, 1, java.net.InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    }
    postgres(
        home,
        programs + "/initdb -D data -U reader -A scram-sha-256 --no-sync --pwfile",
        Files.writeString(home.resolve("password"), PASSWORD));
    postgres(
        home, programs + "/pg_ctl start -w -D data -l log -o", "-h 127.0.0.1 -k '' -p " + port);
    try {
      postgres(
          home,
          programs + "/psql -h 127.0.0.1 -U reader -d postgres -p " + port + " -c",
          "CREATE TABLE t AS SELECT id, sin(id) AS a, sin(id) + cos(3 * id) AS b, cos(id * id) AS c"
              + " FROM generate_series(0, 199) id; CREATE VIEW v AS SELECT *, 1 / (id - id) AS"
              + " broken FROM t");
      String source =
          "--input-format jdbc --input-option url=jdbc:postgresql://127.0.0.1:"
              + port
              + "/postgres --input-option user=reader"
              + " --input-option dbtable=v --input-option password=";
      Path output = learn(source + PASSWORD + " --columns a,b,c --where id<120 --verbose");
      learn(source + PASSWORD + "-not");
      Cli.Outcome outcome = submit();
      assertRows(output, id -> id < 120);
      assertThat(outcome.status()).isEqualTo(2);
      assertThat(outcome.err()).contains("password authentication failed");
      assertThat(
              outcome
                  + Files.readString(output.resolve("manifest.json"))
                  + Files.readString(output.resolve("report.html")))
          .doesNotContain(PASSWORD);
    } finally {
      postgres(home, programs + "/pg_ctl stop -w -m immediate -D data");
    }
  }

  /** PostgreSQL refuses to run as root. */
  private static void postgres(Path home, String command, Object... more) throws Exception {
    String user =
        System.getProperty("user.name").equals("root")
            ? "setpriv --reuid=65534 --regid=65534 --clear-groups "
            : "";
    Cli.Outcome outcome =
        Processes.run(home, Map.of("PGPASSWORD", PASSWORD), Cli.words(user + command, more));
    assertThat(outcome.status()).as(outcome.err()).isZero();
  }
}
