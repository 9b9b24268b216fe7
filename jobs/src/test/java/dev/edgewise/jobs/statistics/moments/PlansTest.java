package dev.edgewise.jobs.statistics.moments;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.edgewise.directed.Granger;
import dev.edgewise.directed.GrangerTests;
import dev.edgewise.graph.EdgePrior;
import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.Cli;
import dev.edgewise.jobs.Result;
import dev.edgewise.jobs.Tables;
import dev.edgewise.jobs.engine.Resources;
import dev.edgewise.linalg.Gram;
import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.Samples;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.moments.LaggedAccumulator;
import dev.edgewise.pairs.Above;
import dev.edgewise.pairs.Correction;
import dev.edgewise.pairs.Discoveries;
import dev.edgewise.pairs.Nearest;
import dev.edgewise.pairs.PairList;
import dev.edgewise.pairs.Pairs;
import dev.edgewise.pairs.Strongest;
import dev.edgewise.statistical.FisherZ;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PlansTest {
  @TempDir Path folder;
  private Cli cli;

  @BeforeEach
  void prepare() {
    cli = new Cli(folder);
  }

  private static void assertSameGraph(Result found, Result expected) {
    assertThat(found.pairs()).isNotEmpty().isEqualTo(expected.pairs());
    assertThat(found.numbers("edges", "weight"))
        .containsExactly(expected.numbers("edges", "weight"), within(1e-6));
    assertThat(found.manifest().get("samples")).isEqualTo(expected.manifest().get("samples"));
  }

  /** The file is large enough for two tasks, and has an offset, a gap and a constant node. */
  @ParameterizedTest
  @CsvSource({
    "neighborhood, wide tiled",
    "correlation, wide tiled",
    "correlation --measure spearman --top-k 2, wide",
    "glasso, wide",
    "glasso --lambda 0.3 --standardize false, tiled",
    "smooth, wide tiled",
    "smooth --model l2-degree --standardize true, wide",
    "knn --top-k 3, wide tiled",
    "edge-selection --edges 50, wide",
    "svarm --lags 2 --structural --penalty group --lambda 0.2, wide tiled",
    "svarm --lags auto --max-lags 2 --transform diff --edges 20, wide tiled"
  })
  void everyPlanGivesTheDenseAnswer(String method, String plans) throws IOException {
    double[][] x =
        Samples.mapped(
            Samples.correlated(410, 900, 37, 0.3), (j, value) -> j == 20 ? 1e5 : 1e5 + value);
    x[450][3] = Double.NaN;
    Path signals = cli.signals(x);
    Result dense = cli.learn(method, signals);
    for (String plan : plans.split(" ")) {
      Result spread = cli.learnAsOnACluster(method + " --plan " + plan, signals);
      assertThat(spread.outcome().err()).contains(plan + " plan", "in 2 tasks");
      assertSameGraph(spread, dense);
    }
  }

  /**
   * Over two million pairs are screened. With a loner, the first node is nearly orthogonal to all
   * others, so that its partners are below the floor.
   */
  @ParameterizedTest
  @CsvSource({
    "--top-k 3, false",
    "--top-k 3, true",
    "--edges 500, false",
    "--threshold 0.55, false"
  })
  void screeningKeepsTheEdgesAndNearlyTheirQValues(String choice, boolean loner)
      throws IOException {
    double[][] x = Samples.correlated(413, 40, 2100, 0.3);
    for (int j = 0; loner && j < 2100; j++) {
      x[1][j] = j == 0 ? -500 : x[0][j] + 0.1 * x[1][j];
      x[0][j] = j == 0 ? 500 : x[0][j];
    }
    Path signals = cli.signals(x);
    String command = "correlation --assume independent " + choice;
    Result wide = cli.learn(command + " --plan wide", signals);
    Result tall = cli.learn(command + " --plan tall", signals);
    assertSameGraph(wide, tall);
    assertThat(wide.numbers("edges", "q_value"))
        .containsExactly(tall.numbers("edges", "q_value"), within(1e-9));

    Gram gram = Samples.moments(x).gram(true);
    FisherZ test = FisherZ.among(2100, 40, 3, new double[0][]);
    Discoveries all = new Discoveries(Pairs.of(gram), test, Correction.BH);
    PairList chosen =
        choice.contains("top")
            ? Nearest.of(Pairs.of(gram), test.strength(), 3).pairs()
            : choice.contains("edges")
                ? Strongest.of(Pairs.of(gram), test.strength(), 500)
                : Above.of(Pairs.of(gram), test.strength(), 0.55);
    assertThat(wide.numbers("edges", "q_value"))
        .containsExactly(all.of(chosen).qValues(), within(0.03));
  }

  /** The series has two tasks' worth of rows, an offset, a gap, a constant node and a covariate. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "svarm --lags 2",
        "svarm --lags auto --max-lags 3 --penalty group",
        "svarm --lags 2 --penalty group --lambda 0.1 --covariates v0",
        "granger --pairwise --lags 2",
        "granger --pairwise --lags auto --max-lags 3 --edges 40",
        "kernel-svarm --lags 2",
        "kernel-svarm --structural --features 3 --lambda 0.1"
      })
  void seriesGiveOneGraphUnderEveryPlanOnBothEngines(String method) throws IOException {
    double[][] x = Samples.correlated(413, 1200, 28, 0.3);
    for (int t = 2; t < x.length; t++) {
      for (int j = 0; j < 28; j++) {
        x[t][j] += 0.5 * x[t - 1 - j % 2][(j + 9) % 28];
      }
    }
    x[700][3] = Double.NaN;
    Path signals = cli.signals(Samples.mapped(x, (j, value) -> j == 20 ? 1e5 : 1e5 + value));
    Result dense = cli.learn(method, signals);
    for (String plan : List.of("wide", "tiled")) {
      String command = method + " --plan " + plan;
      for (Result spread :
          List.of(cli.learn(command, signals), cli.learnAsOnACluster(command, signals))) {
        assertThat(spread.outcome().err()).contains(plan + " plan", "in 2 tasks");
        assertSameGraph(spread, dense);
        assertThat(spread.warnings()).isEqualTo(dense.warnings());
      }
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "svarm --select cv",
        "svarm --stability 10",
        "svarm --fdr 0.05",
        "svarm --family poisson",
        "kernel-svarm --select stars",
        "granger",
        "cgp"
      })
  void seriesThatNeedOneMachineRefuseTheTiledPlan(String method) {
    assertThat(cli.refusal("learn " + method + " --plan tiled --input", Cli.DIGITS))
        .contains("--plan tiled does not apply");
  }

  /** There are over two million pairs, so they are counted before any is collected. */
  @Test
  void manyGrangerTestsGiveTheDiscoveriesOfAllPValues() throws IOException {
    int n = 1420;
    Random random = new Random(414);
    double[][] x = new double[62][];
    for (int t = 0; t < x.length; t++) {
      x[t] = random.doubles(n, -1, 1).toArray();
      for (int j = 0; t > 0 && j < n; j += 3) {
        x[t][j] += 0.9 * x[t - 1][(j + 701) % n];
      }
    }
    GrangerTests all;
    try (LaggedAccumulator windows = LaggedAccumulator.wide(n, 2)) {
      Arrays.stream(x).forEach(windows::accept);
      Granger granger = Granger.of(windows.moments().gram(true), n, 2, 60, true, EdgePrior.NONE);
      all = GrangerTests.of(granger.share(0, n), n, 2, 1, Integer.MAX_VALUE);
    }
    double[] qValues = Correction.BH.qValues(all.pValues(), all.tests());
    int[] significant = IntStream.range(0, qValues.length).filter(e -> qValues[e] <= 0.2).toArray();
    Path signals = cli.signals(x);
    String method = "granger --pairwise --lags 2 --assume independent";
    for (String plan : List.of("tall", "wide")) {
      Result found = cli.learn(method + " --fdr 0.2 --plan " + plan, signals);
      assertThat(found.pairs())
          .hasSizeGreaterThan(100)
          .isEqualTo(pairs(all.candidates().select(significant)));
      assertThat(found.numbers("edges", "q_value"))
          .containsExactly(Vectors.gather(qValues, significant), within(1e-9));
    }
    int[] strongest = all.candidates().strongest(500);
    Result found = cli.learnAsOnACluster(method + " --edges 500 --plan wide", signals);
    assertThat(found.pairs()).isEqualTo(pairs(all.candidates().select(strongest)));
    double[] bounds = found.numbers("edges", "q_value");
    for (int e = 0; e < strongest.length; e++) {
      assertThat(bounds[e] / qValues[strongest[e]]).isBetween(1 - 1e-9, 1.02);
    }
  }

  private static List<String> pairs(Graph graph) {
    return IntStream.range(0, graph.edgeCount())
        .mapToObj(e -> "v" + graph.sources()[e] + " v" + graph.targets()[e])
        .toList();
  }

  /** One node starts every cascade, and so is constant. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "--horizon 2",
        "--period-length 1000 --forgetting 0.3 --lambda 0.1",
        "--period-length 1000 --forgetting 0 --edges 30 --standardize false"
      })
  void cascadesGiveOneGraphUnderEveryPlanOnBothEngines(String options) throws IOException {
    Result planted =
        cli.run("simulate --model cascade --nodes 30 --degree 3 --samples 3000 --periods 3");
    StringBuilder events = new StringBuilder("cascade,node,time\n");
    StringBuilder inputs = new StringBuilder("cascade,node,value\n");
    Random random = new Random(415);
    Set<String> started = new HashSet<>();
    for (Map<String, String> row : planted.rows("events")) {
      String cascade = row.get("cascade");
      double time = Double.parseDouble(row.get("time"));
      events.append(cascade + "," + row.get("node") + "," + time + "\n");
      events.append(
          started.add(cascade) ? cascade + ",origin," + Math.max(0, time - 0.1) + "\n" : "");
      inputs.append(
          random.nextBoolean()
              ? cascade + "," + row.get("node") + "," + random.nextDouble() + "\n"
              : "");
    }
    Path table = cli.file(events.toString());
    String method =
        "cascade-sem "
            + options
            + (options.contains("--lambda") ? " --exogenous " + cli.file(inputs.toString()) : "");
    Result dense = cli.learn(method, table);
    assertThat(dense.warnings()).contains("constant, and can have no edges: 'origin'");
    for (String plan : List.of("wide", "tiled")) {
      String command = method + " --plan " + plan;
      for (Result spread :
          List.of(cli.learn(command, table), cli.learnAsOnACluster(command, table))) {
        assertThat(spread.outcome().err()).contains(plan + " plan", "in 2 tasks");
        assertSameGraph(spread, dense);
        assertThat(spread.warnings()).isEqualTo(dense.warnings());
      }
    }
  }

  /** The file is small, and the matrix of its nodes is larger than the heap. */
  @Test
  void panelsThatThreadsCannotHoldGoToSpark() throws Exception {
    Path signals = cli.signals(Samples.correlated(414, 12, 7500, 0));
    Result found = cli.learnInHeap("600m", "correlation --edges 20 --plan tiled", signals);
    assertThat(found.manifest().path("engine").asText()).isEqualTo("spark");
    assertSameGraph(found, cli.learn("correlation --edges 20", signals));
  }

  @Test
  void resampledOrStoredCascadesRefuseAnotherPlan() {
    Path planted = cli.run("simulate --model cascade --nodes 8 --samples 50").folder();
    assertThat(cli.refusal("learn cascade-sem --plan wide --select cv --input", planted))
        .contains("--plan wide does not apply with --select cv");
    assertThat(
            cli.refusal(
                "learn cascade-sem --plan wide --input",
                Cli.PROJECT.resolve("jobs/src/test/resources/stored/moments-1-cascades")))
        .contains("stored by the tall plan");
  }

  @Test
  void duplicateNodesScoreAlikeUnderEachPlan() throws IOException {
    double[][] x = Samples.correlated(412, 80, 20, 0);
    for (double[] row : x) {
      row[5] = row[2];
      row[15] = -row[12];
    }
    Path signals = cli.signals(x);
    assertThat(cli.learn("glasso --plan wide", signals).numbers("path", "score"))
        .containsExactly(cli.learn("glasso", signals).numbers("path", "score"), within(1e-3));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "neighborhood --lambda 0.1 --missing mean",
        "knn --plan wide --transform diff",
        "svarm --lambda 0.1"
      })
  void layoutsGiveTheSameGraph(String method) throws IOException {
    double[][] x = Samples.correlated(411, 30, 9, 1);
    x[7][2] = Double.NaN;
    double[][] nodes = Matrices.transposed(x);
    Path byNode =
        cli.file(
            "gene,about,length,"
                + String.join(",", IntStream.range(0, 30).mapToObj(t -> "s" + t).toList())
                + "\n"
                + IntStream.range(0, 9)
                    .mapToObj(i -> "v" + i + ",text," + i + "," + Tables.line(nodes[i]))
                    .collect(Collectors.joining("\n")));
    Path byValue =
        cli.file(
            "value,node,sample\n"
                + IntStream.range(0, 270)
                    .filter(k -> !Double.isNaN(x[29 - k % 30][k / 30]))
                    .mapToObj(k -> x[29 - k % 30][k / 30] + ",v" + k / 30 + "," + (29 - k % 30))
                    .collect(Collectors.joining("\n")));
    Result expected = cli.learn(method + " --exclude v4", cli.signals(x));
    assertSameGraph(
        cli.learnAsOnACluster(method + " --layout nodes --exclude v4,length", byNode), expected);
    assertSameGraph(
        cli.learnAsOnACluster(method + " --layout long --exclude v4", byValue), expected);
  }

  @Test
  void structuralEquationsKeepTheirInputsUnderEveryPlan() {
    Path planted = cli.run("simulate --model sem --nodes 25 --samples 300").folder();
    String method = "sem --exogenous-prefix u_ --adaptive --exclude v3,u_v7";
    for (String plan : List.of("wide", "tiled")) {
      assertSameGraph(cli.learn(method + " --plan " + plan, planted), cli.learn(method, planted));
    }
  }

  @Test
  void layoutsRefuseWhatIsAmbiguous() throws IOException {
    assertThat(
            cli.learn("knn --layout nodes", cli.file("id,a,b\n007,1,2\n7,3,5\n"))
                .column("vertices", "id"))
        .containsExactly("007", "7");
    assertThat(
            cli.refusal(
                "learn knn --layout nodes --input", cli.file("id,a,b\nx,1,2\ny,1,3\nx,3,5\n")))
        .contains("more than one row named 'x'");
    assertThat(
            cli.refusal(
                "learn knn --layout nodes --input", cli.file("id,a,b\nx,1,2\n,1,3\ny,3,5\n")))
        .contains("line 3", "no node name");
    assertThat(
            cli.refusal(
                "learn knn --layout long --input",
                cli.file("sample,node,value\n1,a,1\n1,b,2\n1,a,3\n")))
        .contains("'a' has two values in the sample '1'");
    assertThat(cli.refusal("learn partial-correlation --plan tiled --input", Cli.DIGITS))
        .contains("--plan tiled does not apply");
  }

  @Test
  void thePlanFollowsFromShapeAndMemory() {
    Resources cluster = new Resources(false, 400, 16L << 30, 1L << 30, 4, Long.MAX_VALUE);
    Set<Plan.Shape> both = Set.of(Plan.Shape.WIDE, Plan.Shape.TILED);
    assertThat(
            Plan.choose(
                Plan.Shape.AUTO, new Plan.Size(1_000_000, 1, 5000, 1L << 36, both), cluster))
        .extracting(Plan::shape, Plan::spread)
        .containsExactly(Plan.Shape.WIDE, true);
    assertThat(
            Plan.choose(Plan.Shape.AUTO, new Plan.Size(50_000, 1, 1e7, 1L << 42, both), cluster)
                .shape())
        .isEqualTo(Plan.Shape.TILED);
    assertThatThrownBy(
            () ->
                Plan.choose(
                    Plan.Shape.AUTO, new Plan.Size(50_000, 1, 1e7, 1L << 42, Set.of()), cluster))
        .hasMessageContainingAll("fit no plan", "neighborhood");
    assertThatThrownBy(
            () ->
                Plan.choose(
                    Plan.Shape.AUTO, new Plan.Size(10_000_000, 1, 100, 1L << 33, both), cluster))
        .hasMessageContainingAll("need a heap of 60.0 GB", "--executor-memory");
  }

  @Test
  void aSmallOverheadChangesThePlanOrRefusesIt() {
    Resources tight = new Resources(false, 400, 16L << 30, 4L << 30, 4, 1L << 30);
    assertThat(
            Plan.choose(
                    Plan.Shape.AUTO,
                    new Plan.Size(15_000, 1, 1e7, 1L << 40, Set.of(Plan.Shape.TILED)),
                    tight)
                .shape())
        .isEqualTo(Plan.Shape.TILED);
    assertThatThrownBy(
            () ->
                Plan.choose(
                    Plan.Shape.AUTO, new Plan.Size(15_000, 1, 1e7, 1L << 40, Set.of()), tight))
        .hasMessageContainingAll("3.7 GB beside the heap", "spark.executor.memoryOverhead");
  }

  @Test
  void yeastGivesOneGraphUnderBothPlans() {
    assertSameGraph(
        cli.learn("neighborhood --lambda 0.6 --plan wide", Cli.data("yeast_eqtl/signals.csv")),
        cli.learn("neighborhood --lambda 0.6", Cli.data("yeast_eqtl/signals.csv")));
  }
}
