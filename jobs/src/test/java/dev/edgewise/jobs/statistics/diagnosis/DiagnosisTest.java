package dev.edgewise.jobs.statistics.diagnosis;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgewise.jobs.Cli;
import dev.edgewise.jobs.Result;
import dev.edgewise.jobs.Tables;
import dev.edgewise.simulation.Hazard;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Rows without any link, but with a hazard. */
class DiagnosisTest {
  private static final int NODES = 40;
  private static final int FEW = 12;

  private Cli cli;

  @BeforeEach
  void open(@TempDir Path folder) {
    cli = new Cli(folder);
  }

  private static double[][] rows(Hazard hazard, int count, long seed) {
    Random random = new Random(seed);
    return hazard.apply(
        Stream.generate(() -> DoubleStream.generate(random::nextGaussian).limit(NODES).toArray())
            .limit(count)
            .toArray(double[][]::new),
        seed);
  }

  private Path table(Hazard hazard) throws IOException {
    List<String> lines = Tables.csv(Tables.names(NODES), rows(hazard, 600, 7)).lines().toList();
    return cli.file(
        IntStream.range(0, lines.size())
            .mapToObj(
                k ->
                    (k == 0
                            ? "who"
                            : "s"
                                + (hazard == Hazard.SUBJECTS
                                    ? (k - 1) / Hazard.SUBJECT_ROWS
                                    : k % 12))
                        + ","
                        + lines.get(k)
                        + "\n")
            .collect(Collectors.joining()));
  }

  private static List<String> codes(Result result) {
    return result.manifest().path("diagnostics").findValuesAsText("code");
  }

  private static int edges(Result result) {
    return result.manifest().path("edges").asInt();
  }

  @ParameterizedTest
  @CsvSource({
    "AUTOCORRELATED, autocorrelation, --transform prewhiten",
    "RANDOM_WALKS, random-walk, --transform diff",
    "SEASONS, seasons, --transform deseason --season 24",
    "TRENDS, trend, --transform detrend",
    "SUBJECTS, segment-means, --covariates who",
    "COMPOSITIONAL, compositional, --transform clr",
    "WRONG_UNIT, outliers, --transform winsorize",
    "MISSING_CODES, missing-code, --missing-values -999",
    "SKEWED, heavy-tails, --transform rank",
    "LOUD_DAYS, heavy-tails, --transform rank"
  })
  void aHazardIsNamedAndItsRemedyMendsIt(Hazard hazard, String code, String remedy)
      throws IOException {
    Path input = table(hazard);
    Result naive = cli.learn("correlation --assume independent", input);
    assertThat(edges(naive)).isGreaterThan(3);
    assertThat(codes(naive)).containsExactly(code);
    assertThat(naive.manifest().at("/diagnostics/0/remedy"))
        .extracting(JsonNode::asText)
        .containsExactly(remedy.split(" "));
    assertThat(naive.warnings()).contains(remedy);
    Result mended = cli.learn("correlation " + remedy, input);
    assertThat(edges(mended)).isLessThan(3);
    Result automatic = cli.learn("correlation --prepare auto --fdr 1", input);
    automatic.assertSameGraph(cli.learn("correlation --fdr 1 " + remedy, input), 0);
    assertThat(automatic.manifest().path("prepared"))
        .extracting(JsonNode::asText)
        .containsExactly(remedy);
    assertThat(automatic.outcome().out()).contains("prepared: " + remedy);
    assertThat(Cli.execute("check --input", input).out())
        .contains("\n" + code + ": ", remedy, "methods that suit: correlation");
  }

  @ParameterizedTest
  @EnumSource(
      value = Hazard.class,
      names = {"AUTOCORRELATED", "SUBJECTS", "LOUD_DAYS", "REPEATED_ROWS", "SKEWED"})
  void testsAndPenaltiesAllowForLessEvidence(Hazard hazard) throws IOException {
    Path input = table(hazard);
    assertThat(edges(cli.learn("correlation --assume independent", input))).isGreaterThan(3);
    for (String method : List.of("correlation", "partial-correlation", "neighborhood", "glasso")) {
      Result found = cli.learn(method, input);
      assertThat(edges(found)).as(method).isLessThanOrEqualTo(FEW);
      assertThat(found.outcome().err()).contains("hold the evidence of about");
    }
    cli.learn("glasso --lambda 0.1", input)
        .assertSameGraph(cli.learn("glasso --lambda 0.1 --assume independent", input), 0);
  }

  @Test
  void cleanRowsAreLeftAlone() throws IOException {
    Path input = table(Hazard.CLEAN);
    Result found = cli.learn("correlation --prepare auto --fdr 1", input);
    assertThat(found.manifest().get("diagnostics")).isEmpty();
    assertThat(found.manifest().get("prepared")).isEmpty();
    assertThat(found.numbers("edges", "p_value"))
        .containsExactly(
            cli.learn("correlation --assume independent --fdr 1", input)
                .numbers("edges", "p_value"));
    assertThat(Cli.execute("check --input", input).out())
        .contains("40 nodes, 600 samples", "no finding");
  }

  @Test
  void everyPlanEngineAndStoreAgrees() throws IOException {
    Path input = cli.signals(rows(Hazard.AUTOCORRELATED, 2000, 3));
    String command = "correlation --top-k 2";
    Result tall = cli.learn(command, input);
    Result stored = cli.learn(command, cli.run("moments --input", input).folder());
    for (Result other :
        List.of(
            cli.learn(command + " --plan wide", input),
            cli.learn(command + " --plan tiled", input),
            cli.learnAsOnACluster(command, input),
            stored)) {
      assertThat(codes(other)).containsExactly("autocorrelation");
      assertThat(other.numbers("edges", "p_value"))
          .containsExactly(
              tall.numbers("edges", "p_value"), org.assertj.core.api.Assertions.within(1e-9));
    }
    assertThat(stored.manifest().at("/diagnostics/0/remedy")).isEmpty();
    assertThat(stored.warnings()).contains("Give --transform prewhiten to 'moments'");
  }

  @Test
  void anUpdateKeepsWhatEarlierRowsShowed() throws IOException {
    Result first = cli.run("moments --input", cli.signals(rows(Hazard.WRONG_UNIT, 300, 1)));
    Result both =
        cli.run(
            "moments --update", first.folder(), "--input", cli.signals(rows(Hazard.CLEAN, 300, 2)));
    assertThat(codes(cli.learn("neighborhood", both.folder()))).containsExactly("outliers");
    Path file = both.folder().resolve("symptoms.bin");
    byte[] bytes = Files.readAllBytes(file);
    bytes[100]++;
    Files.write(file, bytes);
    assertThat(cli.refusal("learn neighborhood --input", both.folder())).contains("damaged");
    bytes[7] = 2;
    Files.write(file, bytes);
    assertThat(cli.refusal("learn neighborhood --input", both.folder()))
        .contains("format version 2");
  }

  @Test
  void theColumnThatMayHoldGroupsIsStillNoPartOfTheModel() throws IOException {
    String rows =
        "note,a,b\n"
            + IntStream.range(0, 300)
                .mapToObj(t -> (t == 299 ? "\0" : "x") + "," + t % 7 + "," + t % 11 + "\n")
                .collect(Collectors.joining());
    assertThat(
            cli.learn("correlation --encoding UTF-8", cli.file(rows))
                .manifest()
                .path("samples")
                .asInt())
        .isEqualTo(300);
    assertThat(
            cli.refusal(
                "learn correlation --input",
                cli.file(rows.replace('\0', 'x') + "Total,897,1488\n")))
        .contains("labelled as a total");
  }

  @Test
  void aSeriesMayRememberButNotWander() throws IOException {
    assertThat(codes(cli.learn("svarm", table(Hazard.AUTOCORRELATED)))).isEmpty();
    Result walks = cli.learn("granger --prepare auto", table(Hazard.RANDOM_WALKS));
    assertThat(codes(walks)).containsExactly("random-walk");
    assertThat(edges(walks)).isLessThan(3);
  }

  @ParameterizedTest
  @EnumSource(
      value = Hazard.class,
      names = {"LOUD_DAYS", "REPEATED_ROWS"})
  void aSeriesAllowsForLessEvidenceToo(Hazard hazard) throws IOException {
    Path input = table(hazard);
    for (String method : List.of("granger --pairwise", "svarm --fdr 0.05")) {
      assertThat(edges(cli.learn(method + " --assume independent", input)))
          .as(method)
          .isGreaterThan(5);
      assertThat(edges(cli.learn(method, input))).as(method).isLessThan(3);
    }
  }

  @Test
  void seasonsAreRemovedAsACategoryWouldBe() throws IOException {
    List<String> lines =
        Tables.csv(Tables.names(NODES), rows(Hazard.SEASONS, 200, 2)).lines().toList();
    Path input =
        cli.file(
            IntStream.range(0, lines.size())
                .mapToObj(
                    k ->
                        (k == 0 ? "who,slot," : "s" + k / 90 + ",d" + k / 90 + "-" + k % 7 + ",")
                            + lines.get(k)
                            + "\n")
                .collect(Collectors.joining()));
    Result found =
        cli.learn(
            "correlation --fdr 1 --assume independent --segment-column who --transform deseason"
                + " --season 7",
            input);
    Result expected =
        cli.learn("correlation --fdr 1 --assume independent --covariates slot", input);
    found.assertSameGraph(expected, 1e-12);
    assertThat(found.numbers("edges", "p_value"))
        .containsExactly(
            expected.numbers("edges", "p_value"), org.assertj.core.api.Assertions.within(1e-9));
    assertThat(cli.refusal("learn correlation --transform deseason --input", input))
        .contains("--season");
    assertThat(cli.refusal("learn correlation --transform deseason --season 150 --input", input))
        .contains("under two rows");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "correlation --top-k 2",
        "correlation --top-k 2 --segment-column who --transform log-diff --columns v0,v1,v2",
        "correlation --top-k 2 --segment-column who --transform"
            + " clr,detrend,deseason,prewhiten,winsorize,rank --season 4 --covariates who",
        "neighborhood --lambda 0.1 --factors 1",
        "svarm --lambda 0.1 --segment-column who --transform winsorize"
      })
  void everyStepRunsOnSparkToo(String command) throws IOException {
    Path input = table(Hazard.SKEWED);
    cli.learnAsOnACluster(command, input).assertSameGraph(cli.learn(command, input), 1e-7);
  }

  @Test
  void factorsAreAdvisedOnlyWhereTheyApply() throws IOException {
    Path input = cli.signals(rows(Hazard.HIDDEN_DRIVER, 300, 4));
    assertThat(cli.learn("neighborhood --lambda 0.3", input).warnings()).contains("--factors auto");
    Result mixed = cli.learn("mixed --lambda 0.3", input);
    assertThat(codes(mixed)).containsExactly("common-driver");
    assertThat(mixed.warnings()).doesNotContain("--factors");
  }

  @Test
  void aStrayValueInOnePeriodIsFound() throws IOException {
    Result found = cli.learn("correlation --period-length 100", table(Hazard.WRONG_UNIT));
    assertThat(codes(found)).containsExactly("outliers");
    assertThat(found.warnings()).containsOnlyOnce("in the period '0': one value");
  }
}
