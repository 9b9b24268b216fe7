package dev.edgewise.jobs.source;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgewise.jobs.Cli;
import dev.edgewise.jobs.Result;
import dev.edgewise.jobs.Tables;
import dev.edgewise.linalg.Samples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Tables, queries and conditions on the embedded Spark. LakehouseIT has the connectors. */
class QueriesTest {
  private static final double[][] X = Samples.correlated(5, 90, 12, 0);
  private static final String FIT = "learn correlation --fdr 1 --format csv";

  @TempDir static Path folder;
  private static Cli cli;
  private static Path csv;
  private static Dataset<Row> frame;

  @BeforeAll
  static void write() throws IOException {
    cli = new Cli(folder);
    csv =
        cli.file(
            "day,"
                + String.join(",", Tables.names(12))
                + "\n"
                + IntStream.range(0, X.length)
                    .mapToObj(t -> "d" + t / 30 + "," + Tables.line(X[t]).strip() + "\n")
                    .collect(Collectors.joining()));
    frame = Cli.sql().read().option("header", true).option("inferSchema", true).csv(csv.toString());
    Cli.sql().sql("CREATE DATABASE shop LOCATION '" + cli.fresh("") + "'");
    frame.write().partitionBy("day").saveAsTable("shop.signals");
  }

  private static void assertRows(Result result, int from, int to) throws IOException {
    assertThat(result.manifest().get("samples").asInt()).isEqualTo(to - from);
    assertThat(result.column("vertices", "id")).isEqualTo(Tables.names(12));
    result.assertSameGraph(
        cli.learn("correlation --fdr 1", cli.signals(Arrays.copyOfRange(X, from, to))), 1e-12);
  }

  @Test
  void aTableAQueryAndAConditionGiveTheirRows() throws IOException {
    assertRows(cli.run(FIT + " --table shop.signals --where", "day > 'd0'"), 30, 90);
    assertRows(cli.run(FIT + " --sql", "SELECT * FROM shop.signals WHERE day < 'd2';"), 0, 60);
    Result filtered = cli.run(FIT + " --input", csv, "--where", "day = 'd1' AND v3 > -1e9");
    assertRows(filtered, 30, 60);
    assertThat(filtered.manifest().at("/snapshots/0/rows").asInt()).isEqualTo(30);
  }

  @ParameterizedTest
  @ValueSource(strings = {"orc", "avro", "json"})
  void filesKeepTheirOrderOfRowsAndColumns(String format) throws IOException {
    Path files = cli.fresh("");
    // The later files are the larger, and Spark would read them first.
    frame.where("day = 'd0'").coalesce(1).write().format(format).save(files + "/part=1");
    frame.where("day > 'd0'").coalesce(1).write().format(format).save(files + "/part=2");
    cli.learn("granger --pairwise --fdr 1 --lags 1", files)
        .assertSameGraph(cli.learn("granger --pairwise --fdr 1 --lags 1", csv), 1e-9);
    assertRows(
        cli.run(FIT + " --input-format " + format + " --where part=2 --input", files), 30, 90);
  }

  @Test
  void onlyTheChosenColumnsAreAskedFor() {
    String query = "SELECT *, CAST(raise_error('read') AS DOUBLE) AS broken FROM shop.signals";
    assertThat(
            cli.run(FIT + " --columns v1,v2 --period-column day --sql", query)
                .column("edges", "period"))
        .containsExactly("d0", "d1", "d2");
    assertThat(cli.run(FIT + " --exclude broken --sql", query).column("vertices", "id"))
        .hasSize(12);
  }

  @Test
  void whatIsWrongIsRefused() throws IOException {
    assertThat(cli.refusal(FIT + " --table", "shop.signals; DROP TABLE shop.signals"))
        .contains("cannot read the table");
    assertThat(cli.refusal(FIT + " --sql", "DROP TABLE shop.signals"))
        .contains("must be one query");
    assertThat(Cli.sql().catalog().tableExists("shop.signals")).isTrue();
    assertThat(cli.refusal(FIT + " --table shop.signals --where nothing>1")).contains("nothing");
    assertThat(cli.refusal(FIT + " --table shop.signals --input", csv))
        .contains("both settle the input");
    assertThat(cli.refusal(FIT + " --input-format iceberg --input", csv)).contains("EDGEWISE_JARS");
    assertThat(cli.refusal(FIT + " --input-option sep=x --input", csv)).contains("--input-format");
    assertThat(cli.refusal("learn svarm --table shop.signals"))
        .contains("no set order", "--time-column");
    assertThat(cli.refusal(FIT + " --where v1>0 --input", cli.run("moments --input", csv).folder()))
        .contains("stored moments");
    String lines = "{\"a\":1,\"b\":2}\n".repeat(5);
    assertThat(
            cli.refusal(
                FIT + " --input",
                Files.writeString(cli.fresh(".jsonl"), lines + "{\"a\":\"x\",\"b\":2}")))
        .contains("numbers and text under 'a'");
    assertThat(
            cli.refusal(
                FIT + " --input", Files.writeString(cli.fresh(".jsonl"), lines + "{\"a\":1,")))
        .containsIgnoringCase("malformed");
  }

  @Test
  void passwordsAreNeverRecorded() throws IOException {
    Result result =
        cli.run(
            FIT
                + " --table shop.signals --input-option password=pw1 --input-option"
                + " url=jdbc:x:host;PWD=pw2 --input-option sfToken=pw3");
    assertThat(result.manifest().at("/parameters/input-option/0").asText())
        .isEqualTo("password=***");
    assertThat(
            Tables.contents(result.folder()).toString()
                + Files.readString(result.folder().resolve("manifest.json"))
                + result.outcome())
        .doesNotContain("pw1", "pw2", "pw3");
  }

  @Test
  void updatesCountEachSelectionOnce() throws IOException {
    Path sums = cli.fresh("");
    for (String day : List.of("d0", "d1", "d1", "d9", "d2")) {
      Cli.into(
          sums,
          "moments --overwrite --table shop.signals --where day='" + day + "' --update",
          sums);
    }
    assertRows(cli.learn("correlation --fdr 1", sums), 0, 90);
    assertThat(cli.refusal("moments --table shop.signals --update", sums))
        .contains("would count twice");
    Path whole = cli.run("moments --input", csv).folder();
    assertThat(
            cli.run("moments --where v1>0 --input", csv, "--update", whole)
                .manifest()
                .get("samples")
                .asInt())
        .isEqualTo(90);
    String changing = "SELECT * FROM latest";
    frame.limit(10).createOrReplaceTempView("latest");
    Cli.into(sums, "moments --overwrite --update", sums, "--sql", changing);
    frame.limit(20).createOrReplaceTempView("latest");
    assertThat(cli.refusal("moments --update", sums, "--sql", changing))
        .contains("counted already", "--reused-names");
  }

  @Test
  void aRetryReplacesItsOwnRowsInTheCatalog() {
    String tables = " --table shop.signals --output-table shop.net";
    cli.run(FIT + tables);
    String id = cli.run(FIT + tables).manifest().at("/parameters/run-id").asText();
    cli.run("learn glasso --lambda 0.01 --run-id 2024-01-01T00:00" + tables);
    Result none = cli.run("learn glasso --lambda 5 --run-id 2024-01-01T00:00" + tables);
    assertThat(none.outcome().out()).contains("shop.net_edges and shop.net_vertices");
    assertThat(Cli.sql().table("shop.net_edges").groupBy("run_id").count().collectAsList())
        .containsExactly(org.apache.spark.sql.RowFactory.create(id, 66L));
    assertThat(Cli.sql().table("shop.net_vertices").count()).isEqualTo(24);
    assertThat(cli.refusal(FIT + " --output-table nowhere.net --input", csv)).contains("nowhere");
    assertThat(cli.refusal(FIT + tables + " --run-id", "x') --")).contains("--run-id must be");
  }

  @Test
  void aStreamsSinkHasOnlyItsCommittedFiles() throws Exception {
    Path source = cli.fresh("");
    Path sink = cli.fresh("");
    frame.write().parquet(source.toString());
    Cli.sql()
        .readStream()
        .schema(frame.schema())
        .parquet(source.toString())
        .writeStream()
        .partitionBy("day")
        .trigger(org.apache.spark.sql.streaming.Trigger.AvailableNow())
        .option("checkpointLocation", cli.fresh("").toString())
        .start(sink.toString())
        .awaitTermination();
    try (Stream<Path> files = Files.list(sink.resolve("day=d1"))) {
      Path part =
          files.filter(file -> file.toString().endsWith(".parquet")).findFirst().orElseThrow();
      Files.copy(part, part.resolveSibling("part-of-a-failed-batch.parquet"));
    }
    assertRows(cli.learn("correlation --fdr 1", sink), 0, 90);
    assertRows(cli.learn("correlation --fdr 1", sink.resolve("day=d1")), 30, 60);
  }

  @ParameterizedTest
  @org.junit.jupiter.params.provider.CsvSource({
    "metadata/v1.metadata.json,iceberg",
    ".hoodie/hoodie.properties,hudi"
  })
  void otherTablesAreRefusedByName(String mark, String format) throws IOException {
    Path table = cli.fresh("").resolve("table");
    Files.createDirectories(table.resolve(mark).getParent());
    Files.writeString(table.resolve(mark), "{}");
    Files.copy(csv, Files.createDirectories(table.resolve("data/day=1")).resolve("rows.csv"));
    for (Path input :
        List.of(
            table, table.getParent(), table.resolve("data/day=1"), table.resolve("data/*/*.csv"))) {
      assertThat(cli.refusal(FIT + " --input", input))
          .contains("--input " + table + " --input-format " + format);
    }
  }
}
