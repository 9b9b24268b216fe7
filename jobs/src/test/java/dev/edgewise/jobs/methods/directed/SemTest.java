package dev.edgewise.jobs.methods.directed;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgewise.jobs.Cli;
import dev.edgewise.jobs.Result;
import dev.edgewise.jobs.Tables;
import dev.edgewise.linalg.Samples;
import dev.edgewise.linalg.Vectors;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SemTest {
  private static final int N = 6;

  @TempDir Path folder;
  private Cli cli;

  @BeforeEach
  void prepare() {
    cli = new Cli(folder);
  }

  /**
   * The largest violation of optimality, with the penalty on entry (i, j) divided by the size of a
   * pilot's.
   */
  private static double violation(Result result, double[][] s, double penalty, double[][] pilot) {
    double[][] w = result.matrix("coefficients", "coefficient");
    double[] omega = result.numbers("vertices", "omega");
    double worst = 0;
    for (int i = 0; i < N; i++) {
      double[] b = Arrays.copyOf(w[i], 2 * N);
      b[N + i] = omega[i];
      double[] gradient = MatrixUtils.createRealMatrix(s).operate(b);
      worst = Math.max(worst, Math.abs(gradient[N + i] - s[i][N + i]));
      for (int j = 0; j < N; j++) {
        worst =
            Math.max(
                worst,
                i == j
                    ? Math.abs(b[j])
                    : Tables.violation(
                        gradient[j] - s[i][j],
                        b[j],
                        pilot == null ? penalty : penalty / Math.abs(pilot[i][j])));
      }
    }
    return worst;
  }

  @Test
  void optimalWithInputsInTheTableInAFileOrInStoredMoments() throws IOException {
    double[][] x = Samples.correlated(131, 9000, 2 * N, 0.5);
    x[77][N + 2] = Double.NaN;
    double[][] s =
        Samples.correlation(
            Arrays.stream(x).filter(row -> !Double.isNaN(row[N + 2])).toArray(double[][]::new));
    Path table =
        cli.file(
            Tables.csv(
                Stream.concat(
                        Tables.names(N).stream(), Tables.names(N).stream().map(name -> "u_" + name))
                    .toList(),
                x));
    Path nodes =
        cli.signals(Arrays.stream(x).map(row -> Arrays.copyOf(row, N)).toArray(double[][]::new));
    int[] backwards = IntStream.range(0, N).map(k -> 2 * N - 1 - k).toArray();
    Path inputs =
        cli.file(
            Tables.csv(
                Arrays.stream(backwards).mapToObj(k -> "v" + (k - N)).toList(),
                Arrays.stream(x)
                    .map(row -> Vectors.gather(row, backwards))
                    .toArray(double[][]::new)));

    String method = "sem --lambda 0.02 --tol 1e-10";
    Result plain = cli.learn(method + " --exogenous-prefix u_", table);
    for (Result result :
        List.of(
            plain,
            cli.learn(method, nodes, "--exogenous", inputs),
            cli.learn(
                method + " --exogenous-prefix u_", cli.run("moments --input", table).folder()))) {
      assertThat(violation(result, s, 0.02, null)).isLessThan(1e-9);
      assertThat(result.warnings()).doesNotContain("identified");
    }
    assertThat(
            violation(
                cli.learn(method + " --exogenous-prefix u_ --adaptive", table),
                s,
                0.02,
                plain.matrix("coefficients", "coefficient")))
        .isLessThan(1e-9);
    assertThat(
            cli.learn(method + " --exogenous-prefix u_ --columns v1,v2", table)
                .numbers("vertices", "omega"))
        .hasSize(2)
        .doesNotContain(0);
  }

  @Test
  void inputsGiveEdgesTheirDirection() {
    Path planted = cli.run("simulate --model sem --nodes 30 --samples 500").folder();
    Result result = cli.learn("sem --exogenous-prefix u_ --adaptive", planted);
    assertThat(
            cli.run("evaluate --input", result.folder(), "--truth", planted)
                .numbers("metrics", "f1")[0])
        .isGreaterThan(0.9);
  }

  @Test
  void missingInputsAreFlaggedAndMismatchedOnesRefused() throws IOException {
    Path signals = cli.file("a,b,u_a,u_b\n1,2,1,5\n2,1,3,5\n4,4,2,5\n3,7,7,5\n");
    assertThat(cli.learn("sem", signals).warnings()).contains("direction is not identified");
    assertThat(cli.learn("sem --exogenous-prefix u_", signals).warnings())
        .contains("not identified at 1 node", "'b'");
    assertThat(cli.refusal("learn sem --exogenous-prefix x_ --input", signals)).contains("'x_a'");
    assertThat(cli.refusal("learn sem --input", signals, "--exogenous", cli.file("a,b\n1,2\n")))
        .contains("has 1 row, but the input has 4");
    assertThat(cli.refusal("learn sem --input", signals, "--exogenous", cli.file("p,q\n1,2\n")))
        .contains("no column that is named as a node");
  }

  @ParameterizedTest
  @ValueSource(strings = {"sem", "sem --adaptive"})
  void ranksAllThirtyEdgesOfThePublishedSimulationFirst(String method) {
    Result result =
        cli.learn(
            method,
            Cli.data("sem_30/signals.csv"),
            "--exogenous",
            Cli.data("sem_30/exogenous.csv"));
    assertThat(
            cli.run("evaluate --input", result.folder(), "--truth", Cli.data("sem_30/truth.csv"))
                .numbers("metrics", "average_precision"))
        .containsExactly(1);
  }
}
