package dev.edgewise.jobs.workflows.learn;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgewise.jobs.Cli;
import dev.edgewise.jobs.Result;
import dev.edgewise.jobs.fit.Method;
import dev.edgewise.linalg.Samples;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Every method's density can be chosen by resampling, and its edges' stability shown. */
class SelectionTest {
  @TempDir Path folder;
  private Cli cli;

  @BeforeEach
  void prepare() {
    cli = new Cli(folder);
  }

  static Stream<String> methods() {
    return Methods.ALL.stream().map(MethodType::name);
  }

  /** The complete graph has an F1 of 0.37. */
  @ParameterizedTest
  @MethodSource("methods")
  void theChosenGraphIsNearThePlantedOne(String method) throws IOException {
    Planted planted = Planted.of(cli, method);
    String quickly = method.matches("laplacian-gmrf|smooth|factor-analysis") ? " --tol 1e-3" : "";
    assertThat(planted.f1(planted.learn("--select stars" + quickly))).isGreaterThan(0.6);
    if (method.matches("kernel-partial-correlation|deconvolution|cascade-likelihood")) {
      assertThat(cli.refusal("learn " + planted.method() + " --select cv --input", planted.input()))
          .containsOnlyOnce("--select cv")
          .contains("Use --select stars");
    } else if (!method.equals("cascade-sem")) {
      // A lasso that is tuned for prediction keeps many faint edges.
      assertThat(planted.f1(planted.learn("--select cv" + quickly)))
          .isGreaterThan(Methods.named(method).is(Method.Penalized.class) ? 0.4 : 0.5);
    }
  }

  @ParameterizedTest
  @MethodSource("methods")
  void trueEdgesAreMoreStableThanFalseOnes(String method) throws IOException {
    Planted planted = Planted.of(cli, method);
    Result found = planted.learn("--edges 30 --stability 6");
    found.assertSameGraph(planted.learn("--edges 30"), 1e-9);
    Map<Boolean, Double> means =
        found.rows("edges").stream()
            .collect(
                Collectors.partitioningBy(
                    planted.isTrue(),
                    Collectors.averagingDouble(edge -> Double.parseDouble(edge.get("stability")))));
    assertThat(means.get(true)).isGreaterThan(0.85);
    // Without exogenous inputs, that model gives stable edges to indirect causes too.
    if (!method.equals("cascade-sem")) {
      assertThat(means.get(true)).isGreaterThan(means.get(false));
    }
  }

  /** Distances are sums over the samples, which a half must make up for. */
  @ParameterizedTest
  @ValueSource(strings = {"smooth", "factor-analysis", "heat-diffusion"})
  void aGivenBetaMeansTheSameOnHalfTheSamples(String method) throws IOException {
    Planted planted = Planted.of(cli, method);
    String given = "--beta " + planted.learn("").manifest().findValue("beta").asDouble();
    assertThat(
            Arrays.stream(planted.learn(given + " --stability 4").numbers("edges", "stability"))
                .average()
                .orElseThrow())
        .isGreaterThan(0.9);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--missing mean",
        "--missing pairwise",
        "--transform rank",
        "--transform diff",
        "--period-length 1000"
      })
  void crossValidationGoesWithOtherOptions(String options) throws IOException {
    Result simulated = cli.run("simulate --format csv --nodes 12 --degree 2.5 --samples 2000");
    Random random = new Random(1);
    Path gapped =
        cli.signals(
            Samples.mapped(
                Planted.signals(simulated),
                (column, value) -> random.nextInt(100) == 0 ? Double.NaN : value));
    Planted planted = new Planted(cli, "partial-correlation --no-report", gapped, simulated);
    Result found = planted.learn("--select cv --stability 3 " + options);
    assertThat(planted.f1(found)).isGreaterThan(0.85);
    assertThat(found.column("densities", "chosen")).contains("true");
  }

  @Test
  void crossValidationTakesNoEdgesThatHardlyHelp() throws IOException {
    Result found = Planted.of(cli, "correlation").learn("--select cv");
    double[] scores = found.numbers("densities", "score");
    double best = Arrays.stream(scores).min().orElseThrow();
    assertThat(scores[found.column("densities", "chosen").indexOf("true")])
        .isGreaterThan(best)
        .isLessThan(0.97 * best);
  }

  /** The nearest pixels are the blank ones at the rim, which predict nothing. */
  @Test
  void crossValidationGoesOnPastUselessEdges() {
    Result found = cli.learn("knn --select cv --no-report", Cli.DIGITS);
    assertThat(found.pairs()).hasSizeGreaterThan(100).contains("r3c2 r4c2");
  }

  @Test
  void aChoiceOfMostPairsGetsAWarning() throws IOException {
    Random random = new Random(3);
    double[][] x = new double[2000][8];
    for (double[] row : x) {
      double common = random.nextGaussian();
      Arrays.setAll(row, node -> common + random.nextGaussian());
    }
    assertThat(cli.learn("knn --select cv", cli.signals(x)).warnings())
        .contains("more than half of all pairs");
  }

  /** If v1 follows v0 in the last block alone, no fit that ends before that block can gain. */
  @ParameterizedTest
  @ValueSource(
      strings = {"svarm", "svarm --family poisson", "svarm --family bernoulli", "kernel-svarm"})
  void noFoldOfASeriesSeesItsFutureAndOneFoldWillDo(String method) throws IOException {
    Result always = cli.learn(method + " --select cv --folds 1", following(0));
    assertThat(always.pairs()).contains("v0 v1");
    assertThat(gain(cli.learn(method + " --select cv --folds 2", following(2000))))
        .isLessThan(0.01 * gain(always));
  }

  private static double gain(Result found) {
    double[] scores = found.numbers("path", "score");
    return scores[0] - Arrays.stream(scores).min().orElseThrow();
  }

  /** Coin tosses, of which the second mostly repeats the first one's last from some row on. */
  private Path following(int from) throws IOException {
    Random random = new Random(2);
    double[][] x = new double[3000][3];
    for (int t = 0; t < x.length; t++) {
      Arrays.setAll(x[t], node -> random.nextInt(2));
      x[t][1] = t > from && random.nextInt(5) > 0 ? x[t - 1][0] : x[t][1];
    }
    return cli.signals(x);
  }
}
