package dev.edgewise.jobs.methods.statistical;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.edgewise.jobs.Cli;
import dev.edgewise.jobs.Result;
import dev.edgewise.jobs.Tables;
import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.Samples;
import dev.edgewise.linalg.Vectors;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.special.Erf;
import org.apache.commons.math3.util.FastMath;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StatisticalMethodsTest {
  private static final String INDEFINITE = "a,b,c\n1,0.9,-0.9\n0.9,1,0.9\n-0.9,0.9,1\n";

  @TempDir Path folder;
  private Cli cli;

  @BeforeEach
  void prepare() {
    cli = new Cli(folder);
  }

  private static List<String> chain(int nodes) {
    return IntStream.range(1, nodes).mapToObj(i -> "v" + (i - 1) + " v" + i).toList();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "glasso",
        "partial-correlation --fdr 0.001",
        "laplacian-gmrf --model generalized --penalty mcp",
        "mixed",
        "correlation --edges 7",
        "correlation --measure mutual-information --edges 7"
      })
  void aChainIsFoundAndAConstantNodeIsIsolated(String method) throws IOException {
    Result result =
        cli.learnAsOnACluster(
            method,
            cli.signals(
                Samples.mapped(
                    Samples.correlated(270, 1500, 9, 0), (j, value) -> j == 8 ? 0.1 : value)));
    assertThat(result.pairs()).containsExactlyInAnyOrderElementsOf(chain(8));
    assertThat(result.rows("vertices")).hasSize(9);
    assertThat(result.warnings()).contains("constant", "v8");
  }

  @Test
  void partialCorrelationsComeFromTheInverse() throws IOException {
    double[][] x = Samples.correlated(271, 30, 5, 1);
    double[][] t = Samples.inverse(Samples.covariance(x));
    Result result = cli.learn("partial-correlation --fdr 1", cli.signals(x));
    double expected = -t[0][1] / Math.sqrt(t[0][0] * t[1][1]);
    assertThat(result.numbers("edges", "weight")[0]).isCloseTo(expected, within(1e-12));
    assertThat(result.numbers("edges", "p_value")[0])
        .isCloseTo(
            Erf.erfc(Math.abs(FastMath.atanh(expected)) * Math.sqrt(24 / 2.0)), within(1e-12));
    assertThat(cli.refusal("learn partial-correlation --input", cli.signals(Arrays.copyOf(x, 6))))
        .contains("at least 7 samples", "glasso");
    Arrays.stream(x).forEach(row -> row[4] = row[0] - row[2]);
    assertThat(cli.refusal("learn partial-correlation --input", cli.signals(x)))
        .contains("'v0', 'v2', 'v4'.", "glasso");
    assertThat(cli.refusal("learn glasso --lambda 0 --input", cli.signals(x)))
        .contains("no inverse", "above 0");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "glasso --lambda 0.3",
        "correlation --top-k 2",
        "correlation",
        "neighborhood --select cv"
      })
  void theWidePlanGivesTheSameGraph(String method) throws IOException {
    Path signals = cli.signals(Samples.correlated(272, 40, 70, 0));
    assertThat(
            Samples.largestDifference(
                cli.learn(method + " --plan wide", signals).matrix("edges", "weight"),
                cli.learn(method, signals).matrix("edges", "weight")))
        .isLessThan(1e-9);
  }

  @Test
  void glassosScoreWithoutRefittingIsTheUsualFormula() throws IOException {
    double[][] x = Samples.correlated(273, 300, 12, 0);
    Result result = cli.learn("glasso --ebic-refit false", cli.signals(x));
    double[][] t = result.symmetric("coefficients", "coefficient");
    double trace =
        MatrixUtils.createRealMatrix(t)
            .multiply(MatrixUtils.createRealMatrix(Samples.correlation(x)))
            .getTrace();
    assertThat(Arrays.stream(result.numbers("path", "score")).min().orElseThrow())
        .isCloseTo(
            300 * (trace - Samples.logDeterminant(t))
                + result.rows("edges").size() * (Math.log(300) + 2 * Math.log(12)),
            within(1e-7));
    assertThat(result.symmetric("edges", "weight")[0][1])
        .isCloseTo(-t[0][1] / Math.sqrt(t[0][0] * t[1][1]), within(1e-14));
    assertThat(result.manifest().get("duality_gap").asDouble(-1)).isBetween(0.0, 1e-8);
  }

  @Test
  void aMatrixGivesWhatItsSignalsGiveAndIsNoticedAmongSamples() throws IOException {
    double[][] x = Samples.correlated(274, 90, 6, 1);
    double[][] s = Samples.covariance(x);
    Path plain = cli.signals(s);
    Path shuffled =
        cli.file(
            ","
                + String.join(",", Tables.names(6))
                + "\n"
                + IntStream.of(3, 1, 0, 5, 4, 2)
                    .mapToObj(i -> "v" + i + "," + Tables.line(s[i]))
                    .collect(Collectors.joining("\n")));
    double[][] expected = cli.learn("glasso", cli.signals(x)).matrix("edges", "weight");
    for (Path matrix : List.of(plain, shuffled)) {
      assertThat(
              Samples.largestDifference(
                  cli.learn("glasso --layout matrix --samples 90", matrix)
                      .matrix("edges", "weight"),
                  expected))
          .isLessThan(1e-7);
    }
    assertThat(cli.learn("glasso --lambda 0.1", plain).warnings())
        .contains("square and symmetric", "--layout matrix");
    assertThat(cli.learn("glasso --lambda 0.1", cli.signals(Arrays.copyOf(x, 6))).warnings())
        .doesNotContain("symmetric");
    assertThat(cli.learn("correlation --layout matrix --top-k 1", plain).rows("edges").get(0))
        .containsOnlyKeys("src", "dst", "weight");
    assertThat(cli.refusal("learn glasso --layout matrix --input", plain)).contains("--samples");
    assertThat(cli.refusal("learn glasso --layout matrix --select stars --input", plain))
        .contains("--select stars needs the samples");
    assertThat(cli.refusal("learn glasso --layout matrix --lambda 1 --input", cli.signals(x)))
        .contains("no square matrix");
    assertThat(
            cli.refusal(
                "learn glasso --layout matrix --lambda 1 --input",
                cli.signals(Arrays.copyOf(x, 6))))
        .contains("not symmetric");
  }

  @Test
  void anIndefiniteMatrixIsNamedAndAPairwiseOneIsRepaired() throws IOException {
    assertThat(
            cli.refusal("learn glasso --layout matrix --lambda 0.1 --input", cli.file(INDEFINITE)))
        .contains("not positive semidefinite", "eigenvalue -0.8", "--missing pairwise");
    Path gaps =
        cli.file(
            "a,b,c\n" + "1,1,\n2,2.1,\n3,3,\n,1,1\n,2,2.1\n,3,3\n1,,3\n2,,2.1\n3,,1\n".repeat(5));
    for (Result result :
        List.of(
            cli.learn(
                "glasso --layout matrix --lambda 0.01 --missing pairwise", cli.file(INDEFINITE)),
            cli.learn("glasso --lambda 0.01 --missing pairwise --stability 3", gaps))) {
      assertThat(result.warnings()).contains("not positive semidefinite", "repaired");
      assertThat(result.manifest().get("converged").asBoolean()).isTrue();
      assertThat(Samples.logDeterminant(result.symmetric("coefficients", "coefficient")))
          .isFinite();
    }
  }

  @Test
  void transformsAndMeansEqualTheSameDoneBeforehand() throws IOException {
    double[][] x = Samples.correlated(275, 60, 4, 1);
    double[][] prices = new double[61][];
    prices[0] = new double[] {1, 1, 1, 1};
    IntStream.range(0, 60)
        .forEach(
            t ->
                prices[t + 1] =
                    Vectors.times(prices[t], Arrays.stream(x[t]).map(Math::exp).toArray()));
    double[][] gaps = Matrices.copy(x);
    gaps[7][2] = Double.NaN;
    String method = "glasso --lambda 0.05 --standardize false";
    assertThat(
            Samples.largestDifference(
                cli.learn(method + " --transform log-diff", cli.signals(prices))
                    .matrix("edges", "weight"),
                cli.learn(method, cli.signals(x)).matrix("edges", "weight")))
        .isLessThan(1e-9);
    x[7][2] =
        Arrays.stream(gaps)
            .mapToDouble(row -> row[2])
            .filter(Double::isFinite)
            .average()
            .orElseThrow();
    for (String either : List.of(method, "svarm --lambda 0.05")) {
      assertThat(
              Samples.largestDifference(
                  cli.learn(either + " --missing mean", cli.signals(gaps))
                      .matrix("edges", "weight"),
                  cli.learn(either, cli.signals(x)).matrix("edges", "weight")))
          .isLessThan(1e-9);
    }
    assertThat(
            cli.learn(
                    "svarm --lambda 0.05 --transform rank",
                    cli.signals(Samples.mapped(x, (j, value) -> Math.exp(value))))
                .rows("edges"))
        .isNotEmpty()
        .isEqualTo(cli.learn("svarm --lambda 0.05 --transform rank", cli.signals(x)).rows("edges"));
  }

  @Test
  void laplaciansKeepToAllowedEdgesAndRefuseTwins() throws IOException {
    double[][] x = Samples.correlated(276, 80, 4, 1);
    Path signals = cli.signals(x);
    assertThat(
            cli.learn(
                    "laplacian-gmrf --penalty none",
                    signals,
                    "--allowed-edges",
                    cli.file("src,dst\nv0,v2\nv2,v0\nv3,v0\n"))
                .pairs())
        .containsExactly("v0 v2", "v0 v3");
    assertThat(
            cli.refusal(
                "learn laplacian-gmrf --input",
                signals,
                "--allowed-edges",
                cli.file("src,dst\nv0,w2\n")))
        .contains("'w2'");
    assertThat(
            cli.refusal(
                "learn glasso --input",
                signals,
                "--penalty-weights",
                cli.file("src,dst,weight\nv0,v1,1\nv1,v0,2\n")))
        .contains("two different values");
    assertThat(
            cli.refusal(
                "learn glasso --input",
                signals,
                "--penalty-weights",
                cli.file("src,dst,weight\nv0,v1,-1\n")))
        .contains("at least 0");
    Arrays.stream(x).forEach(row -> row[3] = row[1]);
    assertThat(cli.refusal("learn laplacian-gmrf --input", cli.signals(x)))
        .contains("'v1' and 'v3' carry the same signal");
    assertThat(
            cli.learn("laplacian-gmrf --penalty l1 --lambda 0.01 --strict", cli.signals(x)).pairs())
        .contains("v1 v3");
  }

  @Test
  void anyTwoValuesAreBinary() throws IOException {
    double[][] x =
        Samples.mapped(Samples.correlated(277, 200, 3, 1), (j, value) -> Math.signum(value));
    Path words =
        cli.file(
            "bill,v0,v1,v2\n"
                + IntStream.range(0, 200)
                    .mapToObj(
                        r ->
                            "b"
                                + r
                                + ","
                                + (x[r][0] > 0 ? "yea" : "nay")
                                + ","
                                + (x[r][1] > 0)
                                + ","
                                + (x[r][2] > 0 ? 0.7 : 0.1))
                    .collect(Collectors.joining("\n")));
    for (String method :
        List.of("ising --lambda 0.01", "correlation --measure mutual-information")) {
      assertThat(
              Samples.largestDifference(
                  cli.learnAsOnACluster(method, words).matrix("edges", "weight"),
                  cli.learn(method, cli.signals(x)).matrix("edges", "weight")))
          .isLessThan(1e-9);
    }
    Result result = cli.learn("ising --lambda 0.01", words);
    double[][] b = result.matrix("coefficients", "coefficient");
    assertThat(result.matrix("edges", "weight")[1][0]).isEqualTo((b[0][1] + b[1][0]) / 4);
    assertThat(result.column("vertices", "positive")).containsExactly("yea", "1", "0.7");
    assertThat(cli.refusal("learn ising --input", cli.file("a,b\n1,0\n0,1\n9,1\n")))
        .contains("'a' has more than two values", "0, 1, 9");
    assertThat(cli.learn("ising --lambda 0", cli.file("a,b\n" + "1,1\n0,0\n".repeat(5))).warnings())
        .contains("almost without error");
  }

  @Test
  void mixedDetectsFamiliesAndTakesOrders() throws IOException {
    Path signals =
        cli.signals(
            Samples.mapped(
                Samples.correlated(278, 3000, 4, 0),
                (j, value) ->
                    j == 0
                        ? value
                        : j == 1
                            ? Math.floor(Math.exp(value / 2 + 1))
                            : j == 2 ? Math.rint(170 + 10 * value) : Math.signum(value)));
    Result result = cli.learn("mixed --edges 3", signals);
    assertThat(result.column("vertices", "family"))
        .containsExactly("gaussian", "poisson", "gaussian", "bernoulli");
    assertThat(result.pairs()).containsExactlyInAnyOrderElementsOf(chain(4));
    assertThat(
            cli.learn("mixed --lambda 0.1 --gaussian V1,v3 --count v2", signals)
                .column("vertices", "family"))
        .containsExactly("gaussian", "gaussian", "poisson", "gaussian");
    assertThat(cli.refusal("learn mixed --count v0 --input", signals))
        .contains("negative or not whole");
  }

  @Test
  void thePathGoesOnThroughACompleteGraphOfStronglyCorrelatedNodes() throws IOException {
    Random random = new Random(279);
    double[][] x = new double[2000][10];
    Arrays.stream(x)
        .forEach(
            row ->
                Arrays.setAll(
                    row,
                    j ->
                        j == 0
                            ? random.nextGaussian()
                            : row[j - 1] + 0.05 * random.nextGaussian()));
    for (String method : List.of("glasso", "glasso --select cv")) {
      double[][] weights = cli.learn(method, cli.signals(x)).symmetric("edges", "weight");
      assertThat(weights[4][5]).isGreaterThan(0.4);
      assertThat(Math.abs(weights[2][7])).isLessThan(0.05);
    }
    double[][] two = Samples.correlated(279, 500, 2, 0);
    assertThat(
            cli.learn("neighborhood --select cv", cli.signals(two)).numbers("edges", "weight")[0])
        .isCloseTo(Samples.correlation(two)[0][1], withinPercentage(10));
  }

  @Test
  void aNodeWithFewValuesIsNoHub() throws IOException {
    Random random = new Random(285);
    double[][] x = new double[1000][20];
    IntStream.range(0, 1000)
        .forEach(
            r ->
                Arrays.setAll(
                    x[r],
                    j ->
                        j == 0 && r >= 30
                            ? Double.NaN
                            : Math.signum(random.nextGaussian() + (j > 1 ? x[r][j - 1] / 2 : 0))));
    Path signals = cli.signals(x);
    for (String method : List.of("neighborhood --missing pairwise", "ising --missing mean")) {
      assertThat(cli.learn(method, signals).numbers("vertices", "degree")[0])
          .isLessThanOrEqualTo(1);
    }
    assertThat(cli.refusal("learn partial-correlation --missing pairwise --input", signals))
        .contains("many false edges");
    assertThat(
            cli.learn(
                    "correlation --measure mutual-information",
                    cli.file("a,b\n" + "yes,1\nno,2\nmaybe,3\n".repeat(9)))
                .numbers("edges", "weight"))
        .containsExactly(new double[] {Math.log(3)}, within(1e-12));
  }

  @Test
  void stocksJoinTheirSectorAndSenatorsTheirParty() {
    assertThat(
            cli.learn("glasso --transform rank --select ebic", Cli.data("sp500/signals.csv"))
                .shareWithin(Cli.data("sp500/nodes.csv"), "sector"))
        .isGreaterThan(0.7);
    assertThat(
            cli.learn("ising --missing mean", Cli.data("senate109/votes_with_missing.csv"))
                .shareWithin(Cli.data("senate109/nodes.csv"), "party"))
        .isGreaterThan(0.9);
  }

  /** Under mcp the graph at the top of the path is not the sparsest. */
  @Test
  void aLaplacianReachesEdgeCountsBelowItsFirst() {
    Path planted = cli.run("simulate --model smooth --nodes 40 --samples 2000").folder();
    Result found = cli.learn("laplacian-gmrf --edges 80", planted);
    assertThat(found.numbers("path", "edges")[0]).isGreaterThan(90);
    assertThat(found.rows("edges")).hasSizeBetween(78, 82);
  }
}
