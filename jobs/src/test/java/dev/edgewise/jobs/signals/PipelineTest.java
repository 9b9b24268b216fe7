package dev.edgewise.jobs.signals;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.edgewise.jobs.Cli;
import dev.edgewise.jobs.Result;
import dev.edgewise.jobs.Tables;
import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.Samples;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.simulation.Hazard;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.apache.commons.math3.special.Erf;
import org.apache.commons.math3.stat.correlation.PearsonsCorrelation;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The steps against least squares on the whole table. The tables are large enough for several
 * parts.
 */
class PipelineTest {
  private static final int NODES = 6;
  private static final int ROWS = 6000;
  private static final String ALL = "correlation --fdr 1 --assume independent ";

  private final Random random = new Random(1);
  private Cli cli;
  private double[][] x;

  @BeforeEach
  void draw(@TempDir Path folder) {
    cli = new Cli(folder);
    x =
        Stream.generate(() -> DoubleStream.generate(random::nextGaussian).limit(NODES).toArray())
            .limit(ROWS)
            .toArray(double[][]::new);
    Arrays.stream(x).forEach(row -> row[1] += row[0]);
  }

  /** The signals after further columns, whose cells are given by the row. */
  private Path table(String header, IntFunction<String> cells) throws IOException {
    List<String> lines = Tables.csv(Tables.names(NODES), x).lines().toList();
    return cli.file(
        IntStream.range(0, lines.size())
            .mapToObj(k -> (k == 0 ? header : cells.apply(k - 1)) + "," + lines.get(k) + "\n")
            .collect(Collectors.joining()));
  }

  private static double[][] residuals(
      double[][] y, int columns, java.util.function.ToDoubleBiFunction<Integer, Integer> design) {
    RealMatrix regressors =
        MatrixUtils.createRealMatrix(
            IntStream.range(0, y.length)
                .mapToObj(
                    t ->
                        IntStream.range(0, columns)
                            .mapToDouble(k -> design.applyAsDouble(t, k))
                            .toArray())
                .toArray(double[][]::new));
    RealMatrix targets = MatrixUtils.createRealMatrix(y);
    return targets
        .subtract(
            regressors.multiply(
                new SingularValueDecomposition(regressors).getSolver().solve(targets)))
        .getData();
  }

  private static void assertCorrelations(Result found, double[][] expected, double tolerance) {
    RealMatrix r =
        new PearsonsCorrelation(expected)
            .getCorrelationMatrix()
            .subtract(MatrixUtils.createRealIdentityMatrix(NODES));
    assertThat(
            r.subtract(MatrixUtils.createRealMatrix(found.symmetric("edges", "weight"))).getNorm())
        .isLessThan(tolerance);
  }

  @Test
  void covariatesAreRemovedExactlyOnBothEngines() throws IOException {
    double[] age = DoubleStream.generate(() -> random.nextDouble(20, 80)).limit(ROWS).toArray();
    IntStream.range(0, ROWS)
        .forEach(
            t ->
                Arrays.setAll(
                    x[t], i -> x[t][i] + Math.sin(i + t % 7) + (t / 1000) * i + age[t] / (1 + i)));
    Path input =
        table(
            "batch,site,age,months",
            t -> "b" + t % 7 + "," + t / 1000 + "," + age[t] + "," + 12 * age[t]);
    double[][] left =
        residuals(
            x,
            14,
            (t, k) -> k < 7 ? (t % 7 == k ? 1 : 0) : k < 13 ? (t / 1000 == k - 7 ? 1 : 0) : age[t]);
    String command = ALL + "--covariates batch,site:category,age,months";
    for (Result found : List.of(cli.learn(command, input), cli.learnAsOnACluster(command, input))) {
      assertCorrelations(found, left, 1e-10);
      double r = found.symmetric("edges", "weight")[2][3];
      double z = Math.log((1 + r) / (1 - r)) / 2 * Math.sqrt(ROWS - 3 - 6 - 5 - 1);
      assertThat(found.symmetric("edges", "p_value")[2][3])
          .isCloseTo(Erf.erfc(Math.abs(z) / Math.sqrt(2)), within(1e-10));
    }
    Result stored = cli.run("moments --covariates batch,site:category,age,months --input", input);
    assertThat(cli.learn(ALL, stored.folder()).numbers("edges", "p_value"))
        .containsExactly(cli.learn(command, input).numbers("edges", "p_value"), within(1e-12));
  }

  @Test
  void aLevelForEveryTwoRowsLeavesTheirDifferences() throws IOException {
    Path input = table("twin", t -> "t" + t % (ROWS / 2));
    double[][] halves =
        IntStream.range(0, ROWS)
            .mapToObj(t -> Vectors.sum(x[t], -1, x[(t + ROWS / 2) % ROWS]))
            .toArray(double[][]::new);
    assertCorrelations(cli.learn(ALL + "--covariates twin", input), halves, 1e-10);
    assertThat(cli.refusal("learn correlation --covariates id --input", table("id", t -> "r" + t)))
        .contains("nothing to learn from");
    assertThat(
            cli.refusal(
                "learn correlation --covariates age --input",
                table("age", t -> t == 9 ? "" : "" + t)))
        .contains("line 11", "'age' is missing");
  }

  @Test
  void aNodeThatIsExplainedWhollyBecomesConstant() throws IOException {
    IntStream.range(0, ROWS)
        .forEach(
            t -> {
              x[t][2] = 0.1 * (t % 7) + 0.3 * Math.sqrt(t);
              x[t][3] = 0.7 + 0.1 * t;
            });
    assertThat(
            cli.learn(
                    ALL + "--covariates batch,dose",
                    table("batch,dose", t -> "b" + t % 7 + "," + Math.sqrt(t)))
                .warnings())
        .contains("1 node is constant", "'v2'");
    assertThat(cli.learn(ALL + "--transform detrend", cli.signals(x)).warnings())
        .contains("1 node is constant", "'v3'");
  }

  @Test
  void eachLevelOfASeriesHasItsOwnIntercept() throws IOException {
    IntStream.range(0, ROWS)
        .forEach(t -> Arrays.setAll(x[t], i -> x[t][i] + 5 * Math.sin(i + t / 500)));
    int[] rows = IntStream.range(0, ROWS).filter(t -> t % 500 > 0).toArray();
    double[][] windows =
        residuals(
            Arrays.stream(rows)
                .mapToObj(
                    t ->
                        DoubleStream.concat(Arrays.stream(x[t]), Arrays.stream(x[t - 1])).toArray())
                .toArray(double[][]::new),
            12,
            (k, level) -> rows[k] / 500 == level ? 1 : 0);
    RealMatrix both = MatrixUtils.createRealMatrix(windows);
    RealMatrix expected =
        new SingularValueDecomposition(both.getSubMatrix(0, rows.length - 1, NODES, 2 * NODES - 1))
            .getSolver()
            .solve(both.getSubMatrix(0, rows.length - 1, 0, NODES - 1));
    Result found =
        cli.learn(
            "svarm --lambda 0 --standardize false --segment-column run --covariates run",
            table("run", t -> "" + t / 500));
    assertThat(
            expected
                .transpose()
                .subtract(MatrixUtils.createRealMatrix(found.matrix("coefficients", "coefficient")))
                .getNorm())
        .isLessThan(1e-7);
  }

  @Test
  void trendsAreTakenOutOfEachSegmentInTheOrderOfTime() throws IOException {
    // The segments take turns, and the rows are not in the order of their times.
    java.util.function.IntUnaryOperator time = t -> t / 3 * 7 % (ROWS / 3);
    IntStream.range(0, ROWS)
        .forEach(t -> Arrays.setAll(x[t], i -> x[t][i] + (i - t % 3) * time.applyAsInt(t) / 100.0));
    assertCorrelations(
        cli.learn(
            ALL + "--transform detrend --segment-column run --time-column t",
            table("run,t", t -> t % 3 + "," + time.applyAsInt(t))),
        residuals(x, 6, (t, k) -> t % 3 != k % 3 ? 0 : k < 3 ? 1 : time.applyAsInt(t)),
        1e-9);
  }

  @Test
  void prewhiteningRecoversTheInnovations() throws IOException {
    double[][] series = Matrices.copy(x);
    for (int t = 2; t < ROWS; t++) {
      for (int i = 0; i < NODES; i++) {
        series[t][i] += (i % 2 == 0 ? 1.2 : -0.3) * series[t - 1][i] - 0.4 * series[t - 2][i];
      }
    }
    Path input = cli.signals(series);
    Result found = cli.learn(ALL + "--transform prewhiten", input);
    assertCorrelations(found, x, 0.02);
    found.assertSameGraph(cli.learnAsOnACluster(ALL + "--transform prewhiten", input), 1e-10);
  }

  @Test
  void stepsFollowEachOther() throws IOException {
    double[][] twice =
        IntStream.range(2, ROWS)
            .mapToObj(t -> Vectors.sum(Vectors.sum(x[t], -2, x[t - 1]), 1, x[t - 2]))
            .toArray(double[][]::new);
    Result found =
        cli.learn(
            ALL + "--transform log,diff --transform diff",
            cli.signals(Samples.mapped(x, (column, value) -> Math.exp(value))));
    assertCorrelations(found, twice, 1e-10);
    assertThat(found.manifest().at("/parameters/transform").asText()).isEqualTo("log,diff,diff");
  }

  @Test
  void winsorisingUndoesAWrongUnit() throws IOException {
    assertCorrelations(
        cli.learn(
            ALL + "--transform winsorize",
            cli.signals(Hazard.WRONG_UNIT.apply(Hazard.WRONG_UNIT.apply(x, 1), 1))),
        x,
        0.02);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "neighborhood --lambda 0.02",
        "neighborhood --lambda 0.02 --plan wide",
        "correlation --fdr 1 --assume independent --measure spearman"
      })
  void aWholeWeightIsSoManyCopies(String method) throws IOException {
    x = Arrays.copyOf(x, 600);
    Result found = cli.learn(method + " --weight-column w", table("w", t -> "" + t % 4));
    found.assertSameGraph(
        cli.learn(
            method,
            cli.signals(
                IntStream.range(0, x.length)
                    .boxed()
                    .flatMap(t -> Collections.nCopies(t % 4, x[t]).stream())
                    .toArray(double[][]::new))),
        1e-9);
    assertThat(found.manifest().path("samples").asInt()).isEqualTo(900);
  }

  @Test
  void otherWeightsAreRelative() throws IOException {
    Path input = table("w", t -> t % 2 == 0 ? "0.001" : "0.003");
    Result found = cli.learn(ALL + "--weight-column w", input);
    assertCorrelations(
        found,
        IntStream.range(0, ROWS)
            .boxed()
            .flatMap(t -> Collections.nCopies(t % 2 == 0 ? 1 : 3, x[t]).stream())
            .toArray(double[][]::new),
        1e-10);
    assertThat(found.manifest().path("samples").asInt()).isEqualTo(ROWS * 4 / 5);
    assertThat(cli.refusal("learn glasso --select cv --weight-column w --input", input))
        .contains("only whole weights");
    assertThat(
            cli.refusal(
                "learn glasso --weight-column w --input", table("w", t -> t == 3 ? "-1" : "1")))
        .contains("line 5", "negative");
  }

  @Test
  void logRatiosLoseTheBiasOfTheirCentring() throws IOException {
    double[][] logs =
        Stream.generate(() -> DoubleStream.generate(random::nextGaussian).limit(12).toArray())
            .limit(ROWS)
            .toArray(double[][]::new);
    Arrays.stream(logs).forEach(row -> row[1] += row[0]);
    Path input = cli.signals(Hazard.COMPOSITIONAL.apply(logs, 1));
    double[][] r = cli.learn(ALL + "--transform clr", input).symmetric("edges", "weight");
    assertThat(r[0][1]).isCloseTo(Math.sqrt(0.5), within(0.03));
    // The centred logarithms themselves would have -1 / 11.
    assertThat(Arrays.stream(r[5]).average().orElseThrow()).isCloseTo(0, within(0.01));
    assertThat(cli.refusal("learn correlation --transform clr --input", cli.signals(logs)))
        .contains("no share of a total");
  }
}
