package dev.edgewise.jobs.methods.directed;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgewise.jobs.Cli;
import dev.edgewise.jobs.Result;
import dev.edgewise.jobs.Tables;
import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.Samples;
import dev.edgewise.linalg.Vectors;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class NonlinearMethodsTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "nonlinear, kernel-partial-correlation, partial-correlation",
    "nonlinear-var, kernel-svarm, svarm",
    "nonlinear-var, kernel-svarm --structural --lags 2, svarm --structural --lags 2"
  })
  void kernelsFindTheSquaresThatLinearMethodsMiss(String model, String kernel, String linear) {
    Cli cli = new Cli(folder);
    Path planted = cli.run("simulate --nodes 15 --samples 6000 --model " + model).folder();
    assertThat(cli.f1(cli.learnAsOnACluster(kernel, planted), planted)).isGreaterThan(0.9);
    assertThat(cli.f1(cli.learn(linear, planted), planted)).isLessThan(0.4);
  }

  /** The optimality conditions are worked out from the rows themselves. */
  @ParameterizedTest
  @ValueSource(strings = {"poisson", "bernoulli"})
  void countsAndBinarySeriesAreOptimalAndRecovered(String family) {
    Cli cli = new Cli(folder);
    Result planted = cli.run("simulate --nodes 10 --samples 4000 --model " + family);
    assertThat(cli.f1(cli.learn("svarm --family " + family, planted.folder()), planted.folder()))
        .isGreaterThan(0.9);
    Result fit =
        cli.learn(
            "svarm --lambda 0.02 --standardize false --lags 2 --family " + family,
            planted.folder());
    boolean binary = family.equals("bernoulli");
    double[][] windows =
        Samples.windows(
            planted.rows("signals").stream()
                .map(
                    row ->
                        row.values().stream()
                            .mapToDouble(Double::parseDouble)
                            .map(value -> binary ? 2 * value - 1 : value)
                            .toArray())
                .toArray(double[][]::new),
            2);
    double[][] first = fit.matrix("coefficients", "coefficient", "lag", "1");
    double[][] second = fit.matrix("coefficients", "coefficient", "lag", "2");
    double[] intercepts = fit.numbers("vertices", "intercept");
    for (int node = 0; node < 10; node++) {
      double[] b = Matrices.flat(new double[][] {new double[10], first[node], second[node]});
      double[] gradient = new double[30];
      for (double[] window : windows) {
        double eta = intercepts[node] + Vectors.dot(b, window);
        Vectors.addScaled(
            (binary
                    ? 1 / (1 + Math.exp(-eta)) - (window[node] + 1) / 2
                    : Math.exp(eta) - window[node])
                / windows.length,
            window,
            gradient,
            0,
            30);
      }
      IntStream.range(10, 30)
          .forEach(k -> assertThat(Tables.violation(gradient[k], b[k], 0.02)).isLessThan(1e-6));
    }
  }

  @Test
  void otherValuesAndTooFewSamplesAreRefused() throws IOException {
    Cli cli = new Cli(folder);
    Path signals = cli.signals(Samples.correlated(1, 20, 8, 0));
    assertThat(cli.refusal("learn svarm --family poisson --input", signals)).contains("not whole");
    assertThat(cli.refusal("learn svarm --family bernoulli --input", signals))
        .contains("more than two values");
    assertThat(cli.refusal("learn kernel-svarm --lags auto --input", signals))
        .contains("a number for this model");
    assertThat(cli.refusal("learn kernel-partial-correlation --input", signals))
        .contains("at least 26 samples");
  }

  @Test
  void aCopiedNodeIsAnnounced() throws IOException {
    Cli cli = new Cli(folder);
    double[][] x = Samples.correlated(7, 400, 4, 0);
    Arrays.stream(x).forEach(row -> row[3] = row[0]);
    assertThat(cli.learn("kernel-partial-correlation", cli.signals(x)).warnings())
        .contains("'v0', 'v3'", "hides");
  }
}
