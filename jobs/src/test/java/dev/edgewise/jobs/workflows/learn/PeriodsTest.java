package dev.edgewise.jobs.workflows.learn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.edgewise.jobs.Cli;
import dev.edgewise.jobs.Result;
import dev.edgewise.jobs.Tables;
import dev.edgewise.linalg.Samples;
import dev.edgewise.linalg.Vectors;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PeriodsTest {
  private static final double[][] X =
      Samples.mapped(Samples.correlated(1, 3000, 5, 0.5), (column, value) -> value + 20);

  @TempDir Path folder;
  private Cli cli;

  @BeforeEach
  void prepare() {
    cli = new Cli(folder);
  }

  private Path labelled(String column, IntFunction<Object> labels) throws IOException {
    return cli.file(
        IntStream.range(0, X.length)
            .mapToObj(row -> labels.apply(row) + "," + Tables.line(X[row]))
            .collect(Collectors.joining("\n", column + ",v0,v1,v2,v3,v4\n", "\n")));
  }

  private void assertAlone(Result all, String period, String method, IntPredicate rows)
      throws IOException {
    Result alone =
        cli.learn(
            method,
            cli.signals(
                IntStream.range(0, X.length)
                    .filter(rows)
                    .mapToObj(row -> X[row])
                    .toArray(double[][]::new)));
    assertThat(alone.pairs()).isNotEmpty();
    assertThat(
            Samples.largestDifference(
                all.matrix("edges", "weight", "period", period), alone.matrix("edges", "weight")))
        .isLessThan(1e-6);
  }

  /** The periods take turns and differ in size, and their labels sort as numbers. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "glasso",
        "smooth --transform log",
        "neighborhood --select cv",
        "correlation --transform rank",
        "svarm --lambda 0.01 --transform diff",
        "mixed --lambda 0.1"
      })
  void eachPeriodIsFittedAlone(String method) throws IOException {
    Result all =
        cli.learnAsOnACluster(
            method + " --period-column group", labelled("group", row -> row % 3 == 0 ? 10 : 9));
    assertThat(all.column("periods", "period")).containsExactly("9", "10");
    assertAlone(all, "10", method, row -> row % 3 == 0);
  }

  @Test
  void windowsAreOfRowsOrOfTime() throws IOException {
    Result byRows = cli.learn("glasso --period-length 1300", cli.signals(X));
    assertThat(byRows.column("periods", "samples")).containsExactly("1300", "1300", "400");
    assertAlone(byRows, "1", "glasso", row -> row / 1300 == 1);
    Path days = labelled("day", row -> LocalDate.of(2020, 2, 1).plusDays(row / 10));
    Result quarters = cli.learn("neighborhood --time-column day --period-length quarter", days);
    assertThat(quarters.column("periods", "start"))
        .containsExactly("2020-01-01", "2020-04-01", "2020-07-01", "2020-10-01");
    assertAlone(quarters, "0", "neighborhood", row -> row < 600);
    assertThat(cli.learn("correlation --time-column day --period-length 10w", days).rows("periods"))
        .hasSizeBetween(5, 6);
  }

  @ParameterizedTest
  @CsvSource({
    "gaussian, 400, glasso --coupling l1",
    "gaussian, 400, glasso --coupling squared",
    "gaussian, 400, glasso --coupling node",
    "smooth, 160, smooth --degree 4 --coupling l1",
    "smooth, 160, factor-analysis --degree 4 --coupling l1",
    "filtered, 1600, spectral-templates --coupling l1"
  })
  void aJointFitBeatsSeparateOnesAndFindsTheBreak(String model, int samples, String method) {
    Path planted =
        cli.run(
                "simulate --nodes 20 --periods 8 --breaks 1 --change 0.5 --model "
                    + model
                    + " --samples "
                    + samples)
            .folder();
    Result joint = cli.learn(method + " --period-column period", planted);
    assertThat(joint.manifest().get("converged").asBoolean()).isTrue();
    assertThat(cli.f1(joint, planted))
        .isGreaterThan(
            0.05
                + cli.f1(
                    cli.learn(
                        method.replaceAll(" --coupling.*", " --period-column period"), planted),
                    planted));
    assertThat(Vectors.order(joint.numbers("periods", "change"))).endsWith(4);
    assertThat(joint.column("etas", "chosen")).containsOnlyOnce("true");
  }

  @ParameterizedTest
  @CsvSource({
    "glasso --standardize false --lambda 0.1, 1000, 0",
    "smooth --alpha 100 --beta 100, 1, 10000"
  })
  void oneNodeInOtherUnitsDoesNotSpoilAFaintCoupling(String method, double factor, double offset)
      throws IOException {
    Path signals =
        cli.signals(
            Samples.mapped(
                Arrays.copyOf(X, 200),
                (column, value) -> column == 0 ? factor * value + offset : value));
    Result apart = cli.learn(method + " --period-length 50", signals);
    Result joint =
        cli.learn(method + " --period-length 50 --eta 1e-9 --strict --tol 1e-8", signals);
    assertThat(joint.pairs()).isEqualTo(apart.pairs());
    assertThat(joint.numbers("edges", "weight"))
        .containsExactly(apart.numbers("edges", "weight"), within(1e-5));
  }

  @Test
  void coupledPeriodsWarnOfWhatTheirSizesDo() throws IOException {
    assertThat(cli.learn("smooth --period-length 2000 --eta 1", cli.signals(X)).warnings())
        .contains("Distances sum over them");
    assertThat(
            cli.learn(
                    "spectral-templates --period-length 10 --eta 1e-6",
                    cli.signals(Arrays.copyOf(X, 60)))
                .warnings())
        .contains("too few samples");
  }

  @Test
  void periodsTooShortToFitAloneAreFittedTogether() throws IOException {
    Path signals = labelled("t", row -> Math.min(row, 3));
    assertThat(cli.refusal("learn glasso --period-column t --input", signals))
        .contains("in the period '0'", "1 usable row");
    Result joint = cli.learn("glasso --period-column t --eta 0.2 --lambda 0.05", signals);
    assertThat(joint.numbers("periods", "samples")).containsExactly(1, 1, 1, 2997);
    assertThat(joint.manifest().get("converged").asBoolean()).isTrue();
  }

  @Test
  void subjectsHelpEachOther() throws IOException {
    List<String> lines = Files.readAllLines(Cli.data("netsim_15/signals.csv"));
    Path brief =
        Files.write(
            cli.fresh(".csv"),
            lines.stream()
                .filter(line -> line.matches("subject.*|\\d+,(\\d|[12]\\d|30),.*"))
                .toList());
    Path truth = Cli.data("netsim_15/truth.csv");
    String alone = "glasso --period-column subject --exclude t --layers unordered";
    assertThat(cli.f1(cli.learn(alone + " --coupling l1", brief), truth))
        .isGreaterThan(0.2 + cli.f1(cli.learn(alone, brief), truth));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      value = {
        "glasso --eta 1 # only to --period-column",
        "smooth --period-length 900 --coupling node # only to glasso",
        "correlation --period-length 900 --eta 1 # not an option",
        "glasso --period-length 7d # a number of rows",
        "glasso --period-length 9000 --eta 1 # one period",
        "glasso --period-length 900 --eta 1 --select cv # with coupled periods",
        "glasso --period-column v1 --period-length 9 # both settle",
        "glasso --period-length month --time-column v0 # plain numbers"
      })
  void mistakesAreRefused(String command, String message) throws IOException {
    assertThat(cli.refusal("learn " + command + " --input", cli.signals(X))).contains(message);
  }

  @Test
  void aRowWithoutAPeriodIsRefused() throws IOException {
    assertThat(
            cli.refusal(
                "learn glasso --period-column t --input",
                labelled("t", row -> row == 7 ? "" : "a")))
        .contains("line 9", "period is unknown");
  }

  @ParameterizedTest
  @ValueSource(strings = {"glasso", "smooth"})
  void aShortLastPeriodIsNoBreak(String method) throws IOException {
    Result result = cli.learn(method + " --period-length 333 --coupling l1", cli.signals(X));
    assertThat(result.numbers("periods", "samples")).endsWith(3);
    assertThat(result.numbers("periods", "change")[9]).isLessThan(0.05);
  }

  @Test
  void textLabelsGetAWarningOfTheirOrder() throws IOException {
    assertThat(
            cli.learn(
                    "correlation --period-column week",
                    labelled("week", row -> "w" + (8 + row / 1000)))
                .warnings())
        .contains("'w10', 'w8', 'w9'");
  }

  @ParameterizedTest
  @CsvSource({"gaussian, 240, neighborhood", "var, 240, svarm", "smooth, 90, laplacian-gmrf"})
  void couplingFollowsADriftingGraph(String model, int samples, String method) {
    Path planted =
        cli.run(
                "simulate --nodes 12 --degree 3 --periods 6 --change 0.05 --model " + model,
                "--samples",
                samples)
            .folder();
    String periods = method + " --no-report --period-column period";
    double alone = cli.f1(cli.learn(periods, planted), planted);
    for (String coupling : List.of(" --coupling l1", " --coupling squared --eta 2")) {
      assertThat(cli.f1(cli.learn(periods + coupling, planted), planted))
          .as(coupling)
          .isGreaterThan(alone + 0.03);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"glasso", "granger", "smooth --select cv", "svarm --coupling l1"})
  void aLastWindowOfOneRowIsLeftOut(String method) throws IOException {
    Result found = cli.learn(method + " --period-length 200", cli.signals(Arrays.copyOf(X, 401)));
    assertThat(found.column("periods", "period")).containsExactly("0", "1");
    assertThat(found.warnings()).contains("the last window, of 1 row, is left out");
  }

  @ParameterizedTest
  @CsvSource({
    "glasso --transform log, -1, log",
    "glasso, abc, abc",
    "svarm --family poisson, 0.5, not whole",
    "ising, 3, more than two values"
  })
  void aFaultInAShortLastWindowIsNotSwallowed(String method, String cell, String message)
      throws IOException {
    double[][] x = Samples.mapped(Arrays.copyOf(X, 410), (column, value) -> value > 20 ? 2.0 : 1);
    Path signals = cli.file(Tables.csv(Tables.names(5), x) + cell + ",1,1,1,1\n");
    assertThat(cli.refusal("learn " + method + " --period-length 200 --input", signals))
        .contains(message);
  }

  @Test
  void noOtherShortPeriodIsLeftOut() throws IOException {
    assertThat(
            cli.refusal(
                "learn glasso --period-column group --input", labelled("group", row -> row / 2999)))
        .contains("in the period '1'");
    assertThat(
            cli.refusal(
                "learn glasso --time-column t --period-length 2000 --input",
                labelled("t", row -> row == 0 ? 0 : 2000 + row)))
        .contains("in the period '0'");
  }
}
