package dev.edgewise.jobs.methods.statistical;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.edgewise.jobs.Cli;
import dev.edgewise.jobs.Result;
import dev.edgewise.jobs.Tables;
import dev.edgewise.linalg.Samples;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.ml.regression.LinearRegression;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NeighborhoodTest {
  @TempDir Path folder;
  private Cli cli;

  @BeforeEach
  void prepare() {
    cli = new Cli(folder);
  }

  @ParameterizedTest
  @CsvSource({"tall, true", "tall, false", "wide, true", "wide, false"})
  void optimalWithFewerSamplesThanNodes(String plan, boolean standardize) throws IOException {
    double[][] x = Samples.correlated(51, 45, 110, 0.7);
    Result result =
        cli.learn(
            "neighborhood --lambda 0.15 --tol 1e-10 --rule and",
            cli.signals(x),
            "--plan",
            plan,
            "--standardize",
            standardize);
    double[][] b = result.matrix("coefficients", "coefficient");
    assertThat(
            Tables.violation(standardize ? Samples.correlation(x) : Samples.covariance(x), b, 0.15))
        .isLessThan(1e-9);
    double[][] weights = result.matrix("edges", "weight");
    for (int i = 0; i < 110; i++) {
      for (int j = 0; j < 110; j++) {
        assertThat(weights[i][j])
            .isEqualTo(j < i && b[i][j] * b[j][i] != 0 ? (b[i][j] + b[j][i]) / 2 : 0);
      }
    }
    assertThat(result.manifest().get("converged").asBoolean()).isTrue();
    assertThat(result.folder().resolve("path.csv")).doesNotExist();
  }

  @Test
  void agreesWithMllibsLasso() throws IOException {
    Path signals = cli.signals(Samples.correlated(52, 300, 6, 1));
    Dataset<Row> table =
        Cli.sql().read().option("header", true).option("inferSchema", true).csv(signals.toString());
    double[] expected =
        new LinearRegression()
            .setLabelCol("v5")
            .setElasticNetParam(1)
            .setRegParam(0.1)
            .setStandardization(false)
            .setTol(1e-14)
            .setMaxIter(1000)
            .fit(
                new VectorAssembler()
                    .setInputCols(Tables.names(5).toArray(String[]::new))
                    .setOutputCol("features")
                    .transform(table))
            .coefficients()
            .toArray();
    double[] found =
        cli.learn("neighborhood --lambda 0.1 --standardize false", signals)
            .matrix("coefficients", "coefficient")[5];
    assertThat(Arrays.copyOf(found, 5)).containsExactly(expected, within(1e-6));
  }

  @Test
  void digitsJoinTouchingPixels() {
    Result result = cli.learn("neighborhood --select ebic --assume independent", Cli.DIGITS);
    long touching =
        result.rows("edges").stream()
            .sorted(
                Comparator.comparingDouble(
                    edge -> -Math.abs(Double.parseDouble(edge.get("weight")))))
            .limit(100)
            .filter(
                edge ->
                    IntStream.of(1, 3)
                        .allMatch(
                            k ->
                                Math.abs(edge.get("src").charAt(k) - edge.get("dst").charAt(k))
                                    <= 1))
            .count();
    assertThat(touching).isGreaterThanOrEqualTo(78);
    assertThat(result.rows("vertices"))
        .hasSize(64)
        .filteredOn(row -> row.get("degree").equals("0"))
        .extracting(row -> row.get("id"))
        .containsExactly("r0c0", "r4c0", "r4c7");
    assertThat(result.warnings()).contains("3 nodes are constant", "r4c7");

    Map<String, String> chosen =
        result.rows("path").stream()
            .filter(row -> row.get("chosen").equals("true"))
            .findFirst()
            .orElseThrow();
    assertThat(Double.parseDouble(chosen.get("score")))
        .isEqualTo(Arrays.stream(result.numbers("path", "score")).min().orElseThrow());
    assertThat(result.manifest().at("/parameters/lambda").asDouble())
        .isEqualTo(Double.parseDouble(chosen.get("lambda")));
    assertThat(result.outcome().out())
        .contains(
            "64 nodes, 1,797 samples, " + chosen.get("edges") + " edges",
            "chosen by EBIC",
            "r0c2 -- r7c2",
            result.folder().toString());
    assertThat(result.manifest().fieldNames())
        .toIterable()
        .contains(
            "format_version",
            "method",
            "parameters",
            "nodes",
            "samples",
            "edges",
            "directed",
            "converged",
            "optimality_residual",
            "warnings",
            "inputs",
            "versions",
            "blas",
            "stage_seconds");
  }

  @Test
  void givesTheNumberOfEdgesAskedFor() {
    assertThat(cli.learn("neighborhood --edges 100", Cli.DIGITS).rows("edges")).hasSize(100);
    assertThat(cli.learn("neighborhood --edges 100 --rule and", Cli.DIGITS).rows("edges"))
        .hasSize(100);
  }

  @Test
  void unitsOffsetsAndOrderDoNotMatter() throws IOException {
    double[][] x = Samples.correlated(53, 200, 8, 0.5);
    double[][] expected =
        cli.learn("neighborhood", cli.signals(x)).matrix("coefficients", "coefficient");
    double[][] changed = new double[200][8];
    for (int k = 0; k < 1600; k++) {
      changed[199 - k / 8][7 - k % 8] = (x[k / 8][k % 8] + 50) * Math.pow(1e20, k % 8 - 4);
    }
    double[][] found =
        cli.learn("neighborhood", cli.signals(changed)).matrix("coefficients", "coefficient");
    IntStream.range(0, 64)
        .forEach(
            k ->
                assertThat(found[7 - k / 8][7 - k % 8])
                    .isCloseTo(expected[k / 8][k % 8], within(1e-10)));
  }

  @Test
  void constantNodesAloneGiveAnEmptyGraph() throws IOException {
    Result result = cli.learn("neighborhood", cli.file("a,b\n1,2\n1,2\n1,2\n"));
    assertThat(result.rows("edges")).isEmpty();
    assertThat(result.column("vertices", "degree")).containsExactly("0", "0");
  }

  @Test
  void aFitThatFallsShortWarnsOrUnderStrictFails() {
    String command = "neighborhood --lambda 0.01 --max-iterations 1";
    Result result = cli.learn(command, Cli.DIGITS);
    assertThat(result.manifest().get("converged").asBoolean()).isFalse();
    assertThat(result.warnings()).contains("did not converge");
    assertThat(result.outcome().out()).contains("NOT CONVERGED");
    Path output = cli.fresh("");
    assertThat(
            Cli.execute("learn " + command + " --strict --input", Cli.DIGITS, "--output", output)
                .status())
        .isEqualTo(3);
    assertThat(output).doesNotExist();
  }

  @Test
  void fiftyThousandColumnsWork() throws IOException {
    Random random = new Random(54);
    double[][] x = new double[24][50_000];
    for (double[] row : x) {
      Arrays.setAll(row, j -> random.nextInt(1000));
      row[49_999] = row[46_500] + random.nextInt(30);
    }
    Result result = cli.learn("neighborhood --lambda 0.97", cli.signals(x));
    assertThat(result.rows("edges"))
        .extracting(edge -> edge.get("src") + " " + edge.get("dst"))
        .containsExactly("v46500 v49999");
    double r =
        Samples.correlation(
            Arrays.stream(x)
                .map(row -> new double[] {row[46_500], row[49_999]})
                .toArray(double[][]::new))[0][1];
    assertThat(result.numbers("edges", "weight")[0]).isCloseTo(r - 0.97, within(1e-12));
    assertThat(result.manifest().at("/parameters/plan").asText()).isEqualTo("wide");
  }

  @Test
  void stocksMostlyJoinTheirOwnSector() {
    assertThat(
            cli.learn("neighborhood --edges 500", Cli.data("sp500/signals.csv"))
                .shareWithin(Cli.data("sp500/nodes.csv"), "sector"))
        .isGreaterThan(0.8);
  }
}
