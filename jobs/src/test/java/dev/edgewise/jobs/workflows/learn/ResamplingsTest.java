package dev.edgewise.jobs.workflows.learn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.edgewise.jobs.Cli;
import dev.edgewise.jobs.Result;
import dev.edgewise.jobs.Tables;
import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.Samples;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.selection.Resampling;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ResamplingsTest {
  @TempDir Path folder;
  private Cli cli;

  @BeforeEach
  void prepare() {
    cli = new Cli(folder);
  }

  private static Map<String, String> chosen(Result result) {
    return result.rows("path").stream()
        .filter(row -> row.get("chosen").equals("true"))
        .findFirst()
        .orElseThrow();
  }

  private static double[][] subset(double[][] x, Resampling draws, IntPredicate wanted) {
    Resampling.Members members = draws.over(x.length, x.length);
    int[] found = new int[draws.count()];
    return IntStream.range(0, x.length)
        .filter(r -> Arrays.stream(found, 0, members.of(r, found)).anyMatch(wanted))
        .mapToObj(r -> x[r])
        .toArray(double[][]::new);
  }

  @Test
  void glassosHeldOutScoreIsThatOfSeparateRuns() throws IOException {
    double[][] x = Samples.correlated(280, 60, 5, 0.5);
    Map<String, String> best =
        chosen(
            cli.learn("glasso --select cv --folds 3 --seed 5 --standardize false", cli.signals(x)));
    Resampling folds = new Resampling(Resampling.Kind.FOLDS, 0, 3, 5);
    double loss = 0;
    for (int fold : new int[] {0, 1, 2}) {
      double[][] trained = subset(x, folds, k -> k != fold);
      double[][] t =
          cli.learn(
                  "glasso --standardize false --lambda " + best.get("lambda"), cli.signals(trained))
              .symmetric("coefficients", "coefficient");
      double[] means =
          Arrays.stream(Matrices.transposed(trained))
              .mapToDouble(column -> Arrays.stream(column).average().orElseThrow())
              .toArray();
      for (double[] row :
          Samples.mapped(subset(x, folds, k -> k == fold), (j, value) -> value - means[j])) {
        loss +=
            (Vectors.dot(row, MatrixUtils.createRealMatrix(t).operate(row), 0, 5)
                    - Samples.logDeterminant(t))
                / 60;
      }
    }
    assertThat(Double.parseDouble(best.get("score"))).isCloseTo(loss, within(1e-6));
  }

  /** The last node is constant in about half the subsamples. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "neighborhood",
        "glasso",
        "ising",
        "mixed --rows distributed",
        "laplacian-gmrf --model loaded"
      })
  void stabilityCountsSeparateRunsThoughANodeIsConstantInSome(String method) throws IOException {
    double[][] x =
        Samples.mapped(
            Samples.correlated(281, 40, 4, 0.5), (j, value) -> j < 3 && value > 0 ? 1.0 : 0.0);
    x[0] = new double[] {1, 1, 1, 1};
    double[][] expected = new double[4][4];
    Resampling halves = new Resampling(Resampling.Kind.HALVES, 0, 4, 1);
    int constant = 0;
    for (int half : new int[] {0, 1, 2, 3}) {
      Result own =
          cli.learn(
              method.replace("distributed", "auto") + " --lambda 0.02",
              cli.signals(subset(x, halves, k -> k == half)));
      constant += own.warnings().contains("constant") ? 1 : 0;
      double[][] weights = own.matrix("edges", "weight");
      IntStream.range(0, 16)
          .forEach(k -> expected[k / 4][k % 4] += weights[k / 4][k % 4] == 0 ? 0 : 0.25);
    }
    assertThat(constant).isBetween(1, 3);
    Result result = cli.learnAsOnACluster(method + " --lambda 0.02 --stability 4", cli.signals(x));
    assertThat(result.rows("edges"))
        .isNotEmpty()
        .allSatisfy(
            edge ->
                assertThat(Double.parseDouble(edge.get("stability")))
                    .isEqualTo(
                        expected[edge.get("dst").charAt(1) - '0'][
                            edge.get("src").charAt(1) - '0']));
  }

  @ParameterizedTest
  @ValueSource(strings = {"neighborhood --select stars", "glasso --select cv"})
  void choicesDependOnNeitherFilesNorColumnOrder(String method) throws IOException {
    double[][] x = Samples.correlated(282, 3000, 12, 0);
    x[5][3] = Double.NaN;
    Path parts = Files.createDirectory(cli.fresh(""));
    for (int part = 0; part < 3; part++) {
      Files.writeString(
          parts.resolve(part + ".csv"),
          Tables.csv(
              IntStream.range(0, 12).mapToObj(j -> "v" + (11 - j)).toList(),
              Arrays.stream(x, 1000 * part, 1000 * part + 1000)
                  .map(row -> IntStream.range(0, 12).mapToDouble(j -> row[11 - j]).toArray())
                  .toArray(double[][]::new)));
    }
    Path single = cli.fresh(".csv.gz");
    try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(single))) {
      out.write(Tables.csv(Tables.names(12), x).getBytes(StandardCharsets.UTF_8));
    }
    double[] scores = cli.learn(method, single).numbers("path", "score");
    assertThat(cli.learn(method, parts).numbers("path", "score"))
        .containsExactly(scores, within(1e-7));
    assertThat(cli.learn(method + " --seed 2", parts).numbers("path", "score"))
        .isNotEqualTo(scores);
  }

  @Test
  void starsStopsAtItsThreshold() throws IOException {
    Result result =
        cli.learn("glasso --select stars", cli.signals(Samples.correlated(283, 400, 20, 0)));
    double penalty = Double.parseDouble(chosen(result).get("lambda"));
    assertThat(result.rows("path"))
        .allMatch(
            row ->
                Double.parseDouble(row.get("lambda")) < penalty
                    || Double.parseDouble(row.get("score")) <= 0.05)
        .anyMatch(
            row ->
                Double.parseDouble(row.get("lambda")) > 0.99 * penalty
                    && Double.parseDouble(row.get("score")) > 0.05);
    assertThat(result.pairs())
        .containsAll(IntStream.range(1, 20).mapToObj(i -> "v" + (i - 1) + " v" + i).toList());
    Result two =
        cli.learn("glasso --select stars", cli.signals(Samples.correlated(283, 400, 2, 0)));
    assertThat(two.rows("edges")).hasSize(1);
    assertThat(two.warnings()).contains("grid's end");
  }

  @Test
  void distributedRowsGiveWhatBroadcastOnesGive() throws IOException {
    Random random = new Random(284);
    Path signals =
        cli.signals(
            Samples.mapped(
                Samples.correlated(284, 30_000, 4, 0),
                (j, value) -> random.nextInt(20) == 0 ? Double.NaN : Math.signum(value)));
    String method = "ising --missing mean --edges 3";
    Result distributed = cli.learn(method + " --rows distributed", signals);
    assertThat(distributed.manifest().at("/parameters/rows").asText()).isEqualTo("distributed");
    assertThat(
            Samples.largestDifference(
                distributed.matrix("coefficients", "coefficient"),
                cli.learn(method, signals).matrix("coefficients", "coefficient")))
        .isLessThan(1e-9);
    assertThat(cli.learn("ising --select cv", signals).pairs()).contains("v0 v1", "v1 v2", "v2 v3");
  }

  @ParameterizedTest
  @CsvSource({
    "var, svarm --select stars --lags auto --max-lags 2",
    "var, svarm --select cv",
    "sem, sem --exogenous-prefix u_ --select cv",
    "cascade, cascade-sem --select cv"
  })
  void directedMethodsResampleToo(String model, String method) {
    Result planted = cli.run("simulate --nodes 12 --degree 2 --samples 2000 --model " + model);
    Result result = cli.learnAsOnACluster(method + " --stability 12", planted.folder());
    List<String> truth =
        planted.rows("truth").stream()
            .map(edge -> edge.get("src") + " " + edge.get("dst"))
            .toList();
    Map<Boolean, Double> stability =
        result.rows("edges").stream()
            .collect(
                Collectors.partitioningBy(
                    edge -> truth.contains(edge.get("src") + " " + edge.get("dst")),
                    Collectors.averagingDouble(edge -> Double.parseDouble(edge.get("stability")))));
    assertThat(result.pairs()).containsAll(truth);
    assertThat(stability.get(true)).isGreaterThan(0.95).isGreaterThan(stability.get(false));
  }

  @Test
  void storedMomentsHaveNoRowsToResampleOrTransform() {
    Path stored = cli.run("moments --input", Cli.DIGITS).folder();
    assertThat(cli.refusal("learn glasso --select cv --input", stored))
        .contains("needs the rows themselves");
    assertThat(cli.refusal("learn glasso --transform rank --input", stored))
        .contains("act on rows");
  }
}
