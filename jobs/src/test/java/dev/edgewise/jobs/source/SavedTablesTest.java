package dev.edgewise.jobs.source;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgewise.jobs.Cli;
import dev.edgewise.jobs.Result;
import dev.edgewise.jobs.Tables;
import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.Samples;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Every kind of table goes through the one reader. */
class SavedTablesTest {
  @TempDir Path folder;
  private Cli cli;

  @BeforeEach
  void prepare() {
    cli = new Cli(folder);
  }

  /** A plain table as a German spreadsheet saves it. */
  private Path exported(String plain) throws IOException {
    String text = plain.replace(',', ';').replaceAll("(?<=\\d)\\.(?=\\d)", ",");
    return Files.writeString(
        cli.fresh(" [März].txt"),
        ("Bericht;;\n;;\n" + text + "\n;;\n").replace("\n", "\r\n"),
        StandardCharsets.UTF_16);
  }

  private static void assertSameEdges(Result found, Result expected) {
    assertThat(found.rows("edges")).isNotEmpty().isEqualTo(expected.rows("edges"));
  }

  @Test
  void eventsMatricesAndEdgeLists() throws IOException {
    Path events = Cli.PROJECT.resolve("notebooks-free-samples/cascades.csv");
    String text = Files.readString(events);
    Result learned = cli.learn("cascade-sem --lambda 0.05", events);
    Path german = exported(text.replaceFirst("cascade,node", "Cascade,\" NODE \""));
    assertThat(cli.refusal("learn cascade-sem --input", german))
        .contains("'693,512' could be", "--decimal comma");
    assertSameEdges(cli.learn("cascade-sem --lambda 0.05 --decimal comma", german), learned);
    assertSameEdges(
        cli.learn("cascade-sem --lambda 0.05", cli.file(text.substring(text.indexOf('\n') + 1))),
        learned);

    String matrix = ",a,b,c\na,1,0.5,0.25\nb,0.5,1,0.125\nc,0.25,0.125,1";
    Result dense = cli.learn("glasso --lambda 0.1 --layout matrix", cli.file(matrix));
    assertSameEdges(cli.learn("glasso --lambda 0.1 --layout matrix", exported(matrix)), dense);
    assertSameEdges(
        cli.learn("glasso --lambda 0.1 --layout matrix", cli.file(matrix.substring(7))), dense);

    for (Path truth :
        List.of(
            exported("Source,Target,Weight\na,b,0.5\nc,a,1.5"),
            cli.file("# an edge a line\na b 0.5\nc a 1.5\n"))) {
      assertThat(cli.run("evaluate --input", dense.folder(), "--truth", truth).outcome().out())
          .contains("2 of 2 edges correct");
    }
    assertThat(
            cli.run(
                    "evaluate --header-rows 0 --input",
                    dense.folder(),
                    "--truth",
                    cli.file("a,b\nc,a\n"))
                .outcome()
                .out())
        .contains("2 of 2 edges correct");
  }

  @Test
  void aSeriesIsOrderedByDatesOfAnySpelling() throws IOException {
    double[][] x = Matrices.transposed(Samples.correlated(3, 4, 60, 0));
    Path newestFirst =
        exported(
            IntStream.range(0, 60)
                .map(k -> 59 - k)
                .mapToObj(
                    t ->
                        LocalDate.of(2024, 1, 1)
                                .plusDays(t)
                                .format(java.time.format.DateTimeFormatter.ofPattern("d/M/yy"))
                            + ","
                            + Tables.line(x[t]))
                .collect(Collectors.joining("\n", "Datum ,v0,v1,v2,v3\n", "")));
    assertThat(cli.refusal("learn svarm --input", newestFirst)).contains("newest to oldest");
    assertThat(
            cli.learn("svarm --lambda 0.02 --time-column datum", newestFirst)
                .numbers("edges", "weight"))
        .isNotEmpty()
        .containsExactly(
            cli.learn("svarm --lambda 0.02", cli.signals(x)).numbers("edges", "weight"),
            within(1e-9));
  }

  @Test
  void partitionFoldersAreColumns() {
    Path planted =
        cli.run("simulate --model var --nodes 4 --samples 200 --format parquet").folder();
    org.apache.spark.sql.Dataset<org.apache.spark.sql.Row> table =
        Cli.sql()
            .read()
            .parquet(planted.resolve("signals").toString())
            .coalesce(1)
            .selectExpr("*", "monotonically_increasing_id() AS t")
            .selectExpr("*", "concat('a/b ', t % 3) AS subject");
    table.write().partitionBy("subject").parquet(folder.resolve("parts").toString());
    table.write().parquet(folder.resolve("whole").toString());
    String method = "svarm --lambda 0.01 --time-column t --segment-column subject";
    assertThat(cli.learn(method, folder.resolve("parts")).numbers("edges", "weight"))
        .isNotEmpty()
        .containsExactly(
            cli.learn(method, folder.resolve("whole")).numbers("edges", "weight"), within(1e-9));
  }

  @Test
  void namesStayTextAndComeBackTheSame() throws IOException {
    List<String> names =
        List.of(
            "# a",
            "=1+1",
            "+x",
            "-y",
            "@z",
            "'=q",
            "007",
            "1.50",
            "NA",
            "a;b",
            "x\"y",
            "two\nlines",
            "東京",
            " pad\u00A0");
    Path signals =
        cli.file(
            Tables.csv(
                names.stream()
                    .map(name -> '"' + name.replace("\"", "\"\"").replaceFirst("^'", "''") + '"')
                    .toList(),
                Samples.correlated(5, 40, names.size(), 1)));
    Result stored = cli.run("moments --write correlation --input", signals);
    assertThat(stored.column("vertices", "id")).noneMatch(name -> name.matches("(?s)[-=+@].*"));
    Result learned = cli.learn("correlation --fdr 1", signals);
    Result again =
        cli.run(
            "learn correlation --fdr 1 --layout matrix --samples 40 --format parquet --input",
            stored.folder().resolve("correlation.csv"));
    assertThat(
            Cli.sql().read().parquet(again.folder().resolve("vertices").toString()).collectAsList())
        .extracting(row -> row.getString(0))
        .containsExactlyElementsOf(names);
    assertThat(
            cli.run(
                    "evaluate --input",
                    again.folder(),
                    "--truth",
                    learned.folder().resolve("edges.csv"))
                .outcome()
                .out())
        .contains("91 of 91 edges correct", "among 14 nodes");
  }

  @Test
  void publicFilesAreReadAsTheyAre() {
    assertThat(
            cli.learn(
                    "neighborhood --lambda 0.3 --transform diff --time-column date --missing"
                        + " pairwise",
                    Cli.data("fred_md/levels.csv"))
                .manifest()
                .get("nodes")
                .asInt())
        .isGreaterThan(100);
    assertThat(
            cli.learn(
                    "glasso --lambda 0.3 --missing pairwise",
                    Cli.data("senate109/votes_with_missing.csv"))
                .manifest()
                .get("samples")
                .asInt())
        .isGreaterThan(600);
  }

  @Test
  void aJobFileMayBeSavedAndTypedInAnyWay() throws IOException {
    Files.write(
        folder.resolve("bäse.conf"), "Max_Iterations = 77 # größer\r".getBytes("windows-1252"));
    Path job =
        Files.writeString(
            folder.resolve("job.conf"),
            "include \"bäse\"\r\nLAMBDA = 0.25\r\n",
            StandardCharsets.UTF_16);
    JsonNode parameters =
        cli.learn("neighborhood", Cli.DIGITS, "--config", job).manifest().get("parameters");
    assertThat(parameters.get("lambda").asDouble()).isEqualTo(0.25);
    assertThat(parameters.get("max-iterations").asInt()).isEqualTo(77);
  }

  @Test
  void aJobFilePastTheLimitsIsRefused() throws IOException {
    Map.of(
            "a = " + "[".repeat(100_000),
            "nested over 32 deep",
            "a" + ".a".repeat(100_000) + " = 1",
            "nested too deeply",
            "include \"job.conf\"",
            "as in a cycle",
            "a = x\n" + "a = ${a}${a}\n".repeat(40),
            "expand to over 16 MiB",
            IntStream.range(0, 40)
                    .mapToObj(k -> "k" + k + " = ${k" + (k + 1) + "}${k" + (k + 1) + "}\n")
                    .collect(Collectors.joining())
                + "k40 = x",
            "expand to over 16 MiB",
            "lambda = 1\nLambda = 2",
            "a second time")
        .forEach(
            (text, message) ->
                assertThat(cli.refusal("learn neighborhood --config", job(text)))
                    .contains(message));
  }

  private Path job(String text) {
    try {
      return Files.writeString(folder.resolve("job.conf"), text);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
