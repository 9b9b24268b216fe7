package dev.edgewise.jobs.source;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.edgewise.jobs.Cli;
import dev.edgewise.jobs.Result;
import dev.edgewise.jobs.Tables;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.Samples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Text as portals and instruments save it gives what the clean table gives. */
class ExportsTest {
  private static final double[][] X = Samples.correlated(3, 60, 4, 0);
  private static final String NAMES = "v0,v1,v2,v3";
  private static final String DATED = rows(t -> LocalDate.of(2024, 1, 1).plusDays(t) + ",");

  @TempDir Path folder;
  private Cli cli;

  @BeforeEach
  void start() {
    cli = new Cli(folder);
  }

  private static String rows(IntFunction<String> label) {
    return IntStream.range(0, X.length)
        .mapToObj(t -> label.apply(t) + Tables.line(X[t]).strip() + "\n")
        .collect(Collectors.joining());
  }

  private static String byNodes(IntFunction<String> label) {
    double[][] nodes = Matrices.transposed(X);
    return IntStream.range(0, 4)
        .mapToObj(i -> label.apply(i) + Tables.line(nodes[i]).strip() + "\n")
        .collect(Collectors.joining());
  }

  private static String samples(String prefix) {
    return IntStream.range(0, X.length).mapToObj(t -> prefix + t).collect(Collectors.joining(","))
        + "\n";
  }

  private Result assertClean(String text, String words, double[][] expected) throws IOException {
    Result result = cli.learn("correlation --fdr 1 " + words, cli.file(text));
    assertThat(result.column("vertices", "id")).isEqualTo(Tables.names(4));
    assertThat(result.manifest().get("samples").asInt()).isEqualTo(expected.length);
    result.assertSameGraph(cli.learn("correlation --fdr 1", cli.signals(expected)), 1e-12);
    return result;
  }

  static Stream<String> headers() {
    return Stream.of(
        "Price,Close,Close,Close,Close\nTicker," + NAMES + "\nDate,,,,\n",
        "Date,Close,Close,Close,Close\n," + NAMES + "\n",
        ",north,north,south,south\n," + NAMES + "\n",
        "date," + NAMES + "\n,kg,m,s,K\n",
        "sasdate," + NAMES + "\nTransform:,5,5,2,1\n",
        "sasdate," + NAMES + "\nfactors,0,1,0,1\ntransform,5,5,2,1\n",
        "Start,"
            + NAMES
            + "\n"
            + "Start Date,How old are you,How tall are you,Do you like it,Would you come again\n"
            + "\"{\"\"Id\"\":1}\",\"{\"\"Id\"\":2}\",\"{\"\"Id\"\":3}\",\"{\"\"Id\"\":4}\",\"{\"\"Id\"\":5}\"\n",
        "Description,Yield at one month,Yield at one year,Yield at two years,Yield at ten years\n"
            + "Unit:,Percent,Percent,Percent,Percent\n"
            + "Multiplier:,1,1,1,1\nCurrency:,NA,NA,NA,NA\n"
            + "Time Period,"
            + NAMES
            + "\n");
  }

  @ParameterizedTest
  @MethodSource("headers")
  void linesOfAHeaderAreSetAsideWithANotice(String header) throws IOException {
    assertThat(assertClean(header + DATED, "", X).outcome().err()).contains("the header has");
  }

  @Test
  void theIndexOfPandasIsNoNode() throws IOException {
    String levels = "Price,Close,Close,Close,Close\nTicker," + NAMES + "\n";
    assertClean(levels + rows(t -> t + ","), "", X);
    assertClean(levels + "time,,,,\n" + rows(t -> t / 4.0 + ","), "", X);
    assertClean(
        levels.replaceAll("(Price|Ticker),", "$1,,")
            + "run,trial,,,,\n"
            + rows(t -> "r" + t / 30 + "," + t % 30 + ","),
        "",
        X);
  }

  @Test
  void aFirstRowWithAnOddLabelStaysWithAWarning() throws IOException {
    Result result =
        assertClean("date," + NAMES + "\n" + DATED.replace("2024-01-01", "Baseline"), "", X);
    assertThat(result.warnings()).contains("--header-rows 2");
    String counts =
        "date,a,b\nBaseline,1,2\n"
            + IntStream.range(1, 30)
                .mapToObj(t -> "2024-01-" + t + "," + t % 7 + "," + t % 5 + "\n")
                .collect(Collectors.joining());
    assertThat(Read.of(cli.file(counts)).numbers(1)).hasNumberOfRows(30);
  }

  @Test
  void samplesThatAreOnlyNamedLikeAnnotationsStay() throws IOException {
    String text =
        "gene,pos,neg,ID,heat,cold,end\n"
            + IntStream.range(0, 9)
                .mapToObj(
                    i -> "g" + i + "," + Tables.line(X[i]).strip() + ",0." + i + ",-1." + i + "\n")
                .collect(Collectors.joining());
    assertThat(
            cli.learn("correlation --layout nodes", cli.file(text))
                .manifest()
                .get("samples")
                .asInt())
        .isEqualTo(6);
  }

  @Test
  void eachFileOfAFolderHasItsOwnHeaderAndEnd() throws IOException {
    Path files = Files.createDirectory(cli.fresh(""));
    Files.writeString(
        files.resolve("a.csv"), "date," + NAMES + "\n" + DATED + "\nSource: a survey\n");
    Files.writeString(
        files.resolve("b.csv"),
        "date," + NAMES + "\nTransform:,5,5,2,1\n" + DATED + "(60 rows affected)\n");
    assertThat(Read.of(files).numbers(5))
        .hasNumberOfRows(120)
        .contains(X[0], org.assertj.core.data.Index.atIndex(60));
  }

  static Stream<String> footers() {
    return Stream.of(
        "\nSource: National Statistics, 2024\n",
        "Notes: all values are \"provisional\", and may change\n\"unclosed\n",
        ",,,,\nDownloaded today,,,,\nRows,60,,,\n".replace("Rows,60", "Rows are days,"),
        "(60 rows)\n",
        "[End]\n",
        "\nMin,1,2,3,4\nMax,5,6,7,8\n",
        ",,,,\nAnnual averages,,,,\n2024,1,2,3,4\n",
        "\nAnnual\ndate," + NAMES + "\n2024,1,2,3,4\n2025,5,6,7,9\n\nAll rights reserved\n",
        "\ndate," + NAMES + "\n2024,1,2,3,4\n",
        "\nname,low,high\n" + "x,1,2\n".repeat(300));
  }

  @ParameterizedTest
  @MethodSource("footers")
  void whatIsBelowTheTableIsSetAsideWithANotice(String footer) throws IOException {
    String text = "date," + NAMES + "\n" + DATED + footer;
    assertThat(assertClean(text, "", X).outcome().err()).contains("the table ends above");
    for (int parts : new int[] {2, 7, 40}) {
      assertThat(Read.of(cli.file(text)).numbers(parts)).isDeepEqualTo(X);
    }
  }

  static Stream<String> damage() {
    return Stream.of(
        "2024-03-01,1.5\n",
        "2024-03-0",
        "\n2024-03-01,1,2,3\n",
        "2024-03-01,a,b,c,d\n",
        "Some note in between\n2024-03-01,1,2,3,4\n",
        "\ndate," + NAMES + "\n2024-3-1,1,2,3,4\n",
        "Total,1,2,3,4\n\nSource: a survey\n");
  }

  @ParameterizedTest
  @MethodSource("damage")
  void whatCouldBeARowIsStillRefused(String end) throws IOException {
    assertThat(
            cli.refusal(
                "learn correlation --input", cli.file("date," + NAMES + "\n" + DATED + end)))
        .containsPattern("line 6[23]");
  }

  @Test
  void anEndFarFromTheFilesOwnIsFoundOnRequest() throws IOException {
    String text =
        "date," + NAMES + "\n" + DATED + "\nDaily\ndate," + NAMES + "\n" + DATED.repeat(60);
    assertThat(cli.refusal("learn correlation --input", cli.file(text)))
        .contains("line 63", "--footer");
    assertClean(text, "--footer", X);
  }

  @Test
  void aMarkedBlockIsFoundBelowALongDescription() throws IOException {
    String description =
        ("!Sample_protocol\t" + "\"washed, and then dried\"\t".repeat(2000) + "\n").repeat(20);
    String table = ("ID_REF," + samples("GSM") + byNodes(i -> "v" + i + ",")).replace(',', '\t');
    String text =
        description + "!series_matrix_table_begin\n" + table + "!series_matrix_table_end\n";
    assertClean(text, "--layout nodes", X);
    assertThat(cli.learn("correlation", cli.file(text)).warnings()).contains("--layout nodes");
  }

  @Test
  void annotationsAreNoSamplesUnlessTheUserSaysSo() throws IOException {
    String text =
        "gene,Chr,Start,End,Strand,Length,"
            + samples("s")
            + byNodes(i -> "v" + i + "," + (i < 3 ? i : "X") + ",100,900,+,80" + i + ",");
    assertThat(assertClean(text, "--layout nodes", X).outcome().err())
        .contains("'Chr', 'Start', 'End', 'Length'", "--all-samples");
    assertThat(
            cli.learn("correlation --layout nodes --all-samples --exclude Chr", cli.file(text))
                .manifest()
                .get("samples")
                .asInt())
        .isEqualTo(63);
  }

  @Test
  void annotationsWithOtherNamesAreKnownByTheirValues() throws IOException {
    String text =
        "gene,hits,"
            + samples("s")
            + IntStream.range(0, 3)
                .mapToObj(k -> byNodes(i -> "g" + k + i + "," + (i + 2) + ","))
                .collect(Collectors.joining());
    assertThat(
            cli.learn("correlation --layout nodes", cli.file(text))
                .manifest()
                .get("samples")
                .asInt())
        .isEqualTo(60);
  }

  private static String values(String header, BiFunction<Integer, Integer, String> line) {
    return header
        + "\n"
        + IntStream.range(0, 4 * X.length)
            .mapToObj(k -> line.apply(k % X.length, k / X.length) + "\n")
            .collect(Collectors.joining());
  }

  @Test
  void theColumnsOfALongTableAreInferredOrOffered() throws IOException {
    String prices =
        values(
            "close,ticker,when",
            (t, i) -> X[t][i] + ",v" + i + "," + LocalDate.of(2024, 1, 1).plusDays(t));
    assertClean(prices, "--layout long", X);
    assertThat(cli.refusal("learn correlation --input", cli.file(prices)))
        .contains("--layout long --sample-column 'when' --node-column 'ticker'");
    assertClean(
        values("country,year,gdp", (t, i) -> "v" + i + "," + (1950 + t) + "," + X[t][i]),
        "--layout long",
        X);
    String two =
        values(
            "date,ticker,open,close",
            (t, i) ->
                LocalDate.of(2024, 1, 1).plusDays(t) + ",v" + i + "," + t * i + "," + X[t][i]);
    assertThat(cli.refusal("learn correlation --layout long --input", cli.file(two)))
        .contains("--value-column 'open'", "--value-column 'close'");
    assertClean(two, "--value-column close", X);
    assertThat(cli.learn("correlation", cli.file(two)).warnings()).contains("--layout long");
  }

  @ParameterizedTest
  @ValueSource(strings = {"mean", "sum", "first"})
  void repeatedNamesAreMergedInEveryLayout(String rule) throws IOException {
    double[][] merged = Matrices.copy(X);
    for (int t = 1; t < X.length; t++) {
      merged[t][2] = rule.equals("first") ? X[t][2] : (X[t][2] + t) / (rule.equals("mean") ? 2 : 1);
    }
    IntFunction<String> probe = t -> t == 0 ? "NA" : Integer.toString(t);
    Map.of(
            "--layout nodes",
            "gene,"
                + samples("s")
                + byNodes(i -> "v" + i + ",")
                + "v2,"
                + IntStream.range(0, X.length).mapToObj(probe).collect(Collectors.joining(",")),
            "--layout samples",
            NAMES
                + ",v2\n"
                + IntStream.range(0, X.length)
                    .mapToObj(t -> Tables.line(X[t]).strip() + "," + probe.apply(t) + "\n")
                    .collect(Collectors.joining()),
            "--layout long",
            values(
                "sample,node,value",
                (t, i) ->
                    t
                        + ",v"
                        + i
                        + ","
                        + X[t][i]
                        + (i == 2 ? "\n" + t + ",v2," + probe.apply(t) : "")))
        .forEach(
            (layout, text) ->
                org.assertj.core.api.Assertions.assertThatCode(
                        () -> {
                          assertThat(
                                  cli.refusal(
                                      "learn correlation " + layout + " --input", cli.file(text)))
                              .contains("--duplicates");
                          assertClean(text, layout + " --duplicates " + rule, merged);
                        })
                    .as(layout)
                    .doesNotThrowAnyException());
  }

  @Test
  void checkShowsHowTheFileWasUnderstood() throws IOException {
    Cli.Outcome outcome =
        Cli.execute(
            "check --input",
            cli.file("date," + NAMES + "\n,kg,m,s,K\n" + DATED + "\nSource: a survey\n"));
    assertThat(outcome.out())
        .contains(
            "4 nodes, 60 samples",
            "layout: a row per sample",
            "the header has 2 lines",
            "Source: a survey",
            "'date'",
            Words.number(X[2][3]));
  }

  @Test
  void globsAndUnfinishedCopiesAreAsInHadoop() throws IOException {
    for (String month : List.of("2024/11", "2024/12", "2025/01")) {
      Path own = Files.createDirectories(folder.resolve("in/" + month));
      Files.writeString(own.resolve("x.csv"), Tables.csv(Tables.names(4), X));
      Files.writeString(own.resolve("y.csv._COPYING_"), NAMES + "\n1,2");
    }
    assertThat(Read.of(folder.resolve("in/{2024/12,2025/01}")).numbers(3)).hasNumberOfRows(120);
    assertThat(Read.of(folder.resolve("in/{2024,2025}/{11,01}/*")).numbers(3)).hasNumberOfRows(120);
    assertThatThrownBy(() -> Read.of(folder.resolve("in/{2023/12,2025/02}")))
        .hasMessageContaining("there is no file");
  }
}
