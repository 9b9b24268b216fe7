package dev.edgewise.jobs.methods.smooth;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.edgewise.jobs.Cli;
import dev.edgewise.jobs.Result;
import dev.edgewise.linalg.Samples;
import dev.edgewise.linalg.Vectors;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SmoothMethodsTest {
  @TempDir Path folder;
  private Cli cli;

  @BeforeEach
  void prepare() {
    cli = new Cli(folder);
  }

  private static double distance(double[][] x, Map<String, String> edge) {
    int i = Integer.parseInt(edge.get("src").substring(1));
    int j = Integer.parseInt(edge.get("dst").substring(1));
    return Arrays.stream(x)
        .filter(row -> Vectors.isFinite(row, row.length))
        .mapToDouble(row -> Math.pow(row[i] - row[j], 2))
        .sum();
  }

  /** Nodes 0 to 3 differ by 1e-4, 1e-9 and nothing, around a signal of size 1e3 at 1e4. */
  @ParameterizedTest
  @ValueSource(strings = {"tall", "wide"})
  void distancesOfNearlyEqualNodesFarFromZeroAreAccurate(String plan) throws IOException {
    double[][] x = Samples.correlated(330, 200, 6, 0);
    for (double[] row : x) {
      row[0] = 1e4 + 1e3 * row[0];
      row[1] = row[0] + 1e-4 * row[1];
      row[2] = row[1] + (plan.equals("tall") ? 1e-9 : 1e-5) * row[2];
      row[3] = row[2];
    }
    x[17][5] = Double.NaN;
    Result result =
        cli.learnAsOnACluster("edge-selection --edges 15 --plan " + plan, cli.signals(x));
    assertThat(result.rows("edges"))
        .hasSize(15)
        .allSatisfy(
            edge ->
                assertThat(Double.parseDouble(edge.get("distance")))
                    .isCloseTo(distance(x, edge), withinPercentage(1e-5)));
    assertThat(cli.learn("edge-selection --edges 3 --plan " + plan, cli.signals(x)).pairs())
        .containsExactly("v1 v2", "v1 v3", "v2 v3");
  }

  @ParameterizedTest
  @ValueSource(strings = {"tall", "wide", "tiled"})
  void wholeDistancesTieAndPassAThresholdThatTheyEqual(String plan) throws IOException {
    double[][] x =
        Samples.mapped(Samples.correlated(339, 11, 40, 0), (j, value) -> value > 0 ? 1.0 : 0.0);
    Path signals = cli.signals(x);
    List<Map<String, String>> all = cli.learn("knn --edges 780", signals).rows("edges");
    List<String> nearest =
        all.stream()
            .sorted(Comparator.comparingDouble(edge -> distance(x, edge)))
            .map(edge -> edge.get("src") + " " + edge.get("dst"))
            .toList();
    int within = (int) all.stream().filter(edge -> distance(x, edge) <= 3).count();
    assertThat(cli.learn("knn --threshold 3 --plan " + plan, signals).pairs())
        .containsExactlyInAnyOrderElementsOf(nearest.subList(0, within));
    assertThat(
            cli.learn("edge-selection --edges " + (within + 9) + " --plan " + plan, signals)
                .pairs())
        .containsExactlyInAnyOrderElementsOf(nearest.subList(0, within + 9));
  }

  @Test
  void lostWeightsAndIsolatedNodesAreAnnounced() throws IOException {
    Path signals = cli.file("a,b,c,d\n1,2,4,900\n");
    assertThat(cli.learn("knn --top-k 1 --sigma 1", signals).warnings()).contains("raise --sigma");
    assertThat(cli.learn("smooth --model l2-degree --beta 1", signals).warnings())
        .contains("without an edge");
  }

  @Test
  void storedMomentsSayWhatTheyCannotResolve() throws IOException {
    Path stored =
        cli.run("moments --input", cli.file("a,b,c\n1,1.000000001,5\n7,7,2\n3,3,3\n")).folder();
    assertThat(cli.learn("smooth", stored).warnings())
        .contains("cannot tell how close", "'a', 'b'");
  }

  @Test
  void smoothNeedsNoTuningAndHasNoUnits() throws IOException {
    double[][] x = Samples.correlated(331, 30, 49, 0);
    Result plain = cli.learn("smooth", cli.signals(x));
    assertThat(plain.rows("edges").size() * 2 / 49.0).isCloseTo(7, withinPercentage(2));
    assertThat(plain.column("vertices", "degree")).doesNotContain("0");
    assertThat(
            cli.learn("smooth", cli.signals(Samples.mapped(x, (j, value) -> 1e-60 * (value + 9))))
                .numbers("edges", "weight"))
        .containsExactly(plain.numbers("edges", "weight"), within(1e-7));
    assertThat(cli.learn("smooth --degree 0.2", cli.signals(x)).warnings())
        .contains("no beta gives");
    assertThat(cli.learn("smooth", cli.signals(Arrays.copyOf(x, 1))).column("vertices", "degree"))
        .doesNotContain("0");
    assertThat(cli.refusal("learn smooth --degree 49 --input", cli.signals(x)))
        .contains("at most 48");
    assertThat(cli.refusal("learn smooth --model l2-degree --alpha 1 --input", cli.signals(x)))
        .contains("only to --model log-degree");
  }

  @Test
  void knnJoinsTheNearestWithGaussianWeights() throws IOException {
    Path line = cli.file("v0,v1,v2,v3\n0,1,3,7\n");
    Result result = cli.learn("knn --top-k 1", line);
    assertThat(result.pairs()).containsExactly("v0 v1", "v1 v2", "v2 v3");
    assertThat(result.numbers("edges", "weight"))
        .containsExactly(
            new double[] {Math.exp(-1 / 7.0), Math.exp(-4 / 7.0), Math.exp(-16 / 7.0)},
            within(1e-15));
    assertThat(cli.learn("knn --threshold 9 --sigma 3", line).numbers("edges", "weight"))
        .containsExactly(
            new double[] {Math.exp(-1 / 9.0), Math.exp(-1), Math.exp(-4 / 9.0)}, within(1e-15));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"factor-analysis --alpha 0.5", "edge-selection --alpha 0.5 --solver relaxation"})
  void writtenSignalsAreTheDenoisedOnes(String method) throws IOException {
    double[][] x = Samples.correlated(332, 300, 8, 1);
    Result result = cli.learnAsOnACluster(method + " --write-signals", cli.signals(x));
    double[][] w = result.symmetric("edges", "weight");
    List<Map<String, String>> rows = result.rows("signals");
    assertThat(rows).hasSize(300);
    for (int r = 0; r < 300; r += 13) {
      double[] y = rows.get(r).values().stream().mapToDouble(Double::parseDouble).toArray();
      assertThat(
              IntStream.range(0, 8)
                  .mapToDouble(
                      i ->
                          y[i]
                              + 0.5
                                  * (y[i] * Arrays.stream(w[i]).sum() - Vectors.dot(w[i], y, 0, 8)))
                  .toArray())
          .containsExactly(x[r], within(1e-12));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"smooth", "filtered"})
  void simulatedSignalsGiveTheirGraphBack(String model) {
    Result planted =
        cli.run("simulate --graph grid --nodes 64 --samples 2000 --noise 0.1 --model " + model);
    Result scores =
        cli.run(
            "evaluate --input",
            cli.learn("smooth --edges 112", planted.folder()).folder(),
            "--truth",
            planted.folder());
    assertThat(scores.numbers("metrics", "f1")[0]).isGreaterThan(0.9);
  }

  @Test
  void weatherStationsJoinNearOnes() {
    Map<String, double[]> places =
        Result.read(Cli.data("brittany_temperature/nodes.csv")).stream()
            .collect(
                Collectors.toMap(
                    row -> row.get("node"),
                    row ->
                        new double[] {
                          111 * Double.parseDouble(row.get("lat")),
                          74 * Double.parseDouble(row.get("lon"))
                        }));
    double random =
        places.values().stream()
                .flatMapToDouble(
                    one ->
                        places.values().stream()
                            .mapToDouble(other -> Math.sqrt(Vectors.squaredDistance(one, other))))
                .sum()
            / 32
            / 31;
    assertThat(
            cli
                .learn(
                    "smooth --degree 4 --standardize true",
                    Cli.data("brittany_temperature/signals.csv"))
                .rows("edges")
                .stream()
                .mapToDouble(
                    edge ->
                        Math.sqrt(
                            Vectors.squaredDistance(
                                places.get(edge.get("src")), places.get(edge.get("dst")))))
                .average()
                .orElseThrow())
        .isLessThan(random / 2);
  }
}
