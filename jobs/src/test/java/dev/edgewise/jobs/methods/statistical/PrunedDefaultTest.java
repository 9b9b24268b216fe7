package dev.edgewise.jobs.methods.statistical;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.edgewise.jobs.Cli;
import dev.edgewise.jobs.Result;
import dev.edgewise.linalg.Samples;
import dev.edgewise.linalg.Vectors;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PrunedDefaultTest {
  @TempDir Path folder;
  private Cli cli;

  @BeforeEach
  void prepare() {
    cli = new Cli(folder);
  }

  /** Unlinked nodes, each a function of a normal series with some memory. */
  private Path unlinked(int nodes, double memory, DoubleUnaryOperator shape) throws IOException {
    Random random = new Random(16);
    double[][] x = new double[600][nodes];
    for (int t = 0; t < x.length; t++) {
      double[] before = x[Math.max(0, t - 1)];
      Arrays.setAll(x[t], j -> memory * before[j] + random.nextGaussian());
    }
    return cli.signals(Samples.mapped(x, (j, value) -> shape.applyAsDouble(value)));
  }

  @ParameterizedTest
  @ValueSource(strings = {"neighborhood", "glasso"})
  void ampleSamplesGiveThePlantedGraphUnderEveryPlan(String method) {
    Path planted = cli.run("simulate --graph scale-free --nodes 30 --samples 3000").folder();
    Result pruned = cli.learn(method, planted);
    Result plain = cli.learn(method + " --select ebic", planted);
    assertThat(cli.f1(pruned, planted)).isGreaterThan(0.97).isGreaterThan(cli.f1(plain, planted));
    assertThat(pruned.manifest().at("/parameters/select").asText()).isEqualTo("pruned");
    assertThat(pruned.rows("path")).isEqualTo(plain.rows("path"));
    assertThat(pruned.manifest().at("/parameters/lambda"))
        .isEqualTo(plain.manifest().at("/parameters/lambda"));
    for (String plan : new String[] {"wide", "tiled"}) {
      assertThat(
              Samples.largestDifference(
                  cli.learn(method + " --select pruned --plan " + plan, planted)
                      .matrix("coefficients", "coefficient"),
                  pruned.matrix("coefficients", "coefficient")))
          .isLessThan(1e-6);
    }
  }

  @Test
  void theCoefficientsAreTheLassosOnTheirEdgesAtATenthOfThePenalty() throws IOException {
    double[][] x = Samples.correlated(16, 400, 12, 0.7);
    Result result = cli.learn("neighborhood", cli.signals(x));
    double lambda = result.manifest().at("/parameters/lambda").asDouble();
    double[][] b = result.matrix("coefficients", "coefficient");
    double[][] s = Samples.correlation(x);
    assertThat(result.rows("coefficients")).isNotEmpty();
    for (int i = 0; i < 12; i++) {
      for (int j = 0; j < 12; j++) {
        double pull = s[i][j] - Vectors.dot(b[i], s[j]);
        if (b[i][j] != 0) {
          assertThat(pull).isCloseTo(Math.copySign(lambda / 10, b[i][j]), within(1e-8));
        }
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"mixed, skewed", "mixed, counts", "ising --ebic-gamma 0, rare"})
  void oddShapesAreNotLinked(String method, String shape) throws IOException {
    Path signals =
        unlinked(
            45,
            0,
            z ->
                switch (shape) {
                  case "skewed" -> Math.exp(1.5 * z);
                  case "counts" -> Math.floor(Math.exp(1 + 1.5 * z));
                  default -> z > 2.4 ? 1 : 0;
                });
    assertThat(cli.learn(method, signals).rows("edges")).hasSizeLessThan(2);
    assertThat(cli.learn(method + " --select ebic", signals).rows("edges")).hasSizeGreaterThan(3);
  }

  @ParameterizedTest
  @CsvSource({
    "neighborhood, 1, false",
    "kernel-partial-correlation, 0.9, false",
    "correlation --measure mutual-information, 0.9, false",
    "correlation --measure jaccard, 0.9, true",
    "ising --select ebic, 0.9, true"
  })
  void memoryIsNoEvidenceUnlessIndependenceIsAssumed(String method, double memory, boolean binary)
      throws IOException {
    Path signals = unlinked(30, memory, z -> binary ? Math.max(0, Math.signum(z)) : z);
    assertThat(cli.learn(method, signals).rows("edges")).hasSizeLessThan(6);
    assertThat(cli.learn(method + " --assume independent", signals).rows("edges"))
        .hasSizeGreaterThan(20);
  }

  @Test
  void twoCausesOfOneEffectAreNotLinkedByAFaintDependence() throws IOException {
    Random random = new Random(16);
    double[][] x = new double[40_000][];
    Arrays.setAll(
        x,
        t -> {
          double one = Math.abs(random.nextGaussian()) + random.nextGaussian();
          double other = Math.abs(random.nextGaussian()) + random.nextGaussian();
          double effect = Math.cos(2 * one - 1.3) + Math.cos(2 * other - 1.3);
          return new double[] {one, other, effect + random.nextGaussian()};
        });
    Path signals = cli.signals(x);
    assertThat(cli.learn("kernel-partial-correlation --indirect 0", signals).rows("edges"))
        .hasSize(3);
    assertThat(cli.learn("kernel-partial-correlation", signals).rows("edges"))
        .extracting(edge -> edge.get("dst"))
        .containsExactly("v2", "v2");
  }

  @Test
  void pruningIsRefusedWhereItIsNotBuilt() throws IOException {
    assertThat(cli.refusal("learn laplacian-gmrf --select pruned --input", unlinked(5, 0, z -> z)))
        .contains("--select pruned applies only to");
  }
}
