package dev.edgewise.jobs.methods.statistical;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.edgewise.jobs.Cli;
import dev.edgewise.jobs.Result;
import dev.edgewise.linalg.Samples;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.special.Erf;
import org.apache.commons.math3.util.FastMath;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Values from R 4.2 with glasso 1.11, huge 1.3.5 and glmnet 4.1, for {@code d}, these columns of
 * the digits.
 */
class AgreementTest {
  private static final String PIXELS = " --columns r2c2,r2c3,r3c2,r3c3,r4c3,r5c4";

  @TempDir Path folder;
  private Cli cli;

  @BeforeEach
  void prepare() {
    cli = new Cli(folder);
  }

  private static double[][] pixels() {
    return Result.read(Cli.DIGITS).stream()
        .map(
            row ->
                Stream.of(PIXELS.split(" ")[2].split(","))
                    .mapToDouble(name -> Double.parseDouble(row.get(name)))
                    .toArray())
        .toArray(double[][]::new);
  }

  private double[] precision(String options, Object... more) {
    double[][] t =
        cli.learn("glasso --lambda 0.1 --tol 1e-10 " + options + PIXELS, Cli.DIGITS, more)
            .matrix("coefficients", "coefficient");
    return IntStream.range(0, 6)
        .boxed()
        .flatMapToDouble(i -> Arrays.stream(t[i], 0, i + 1))
        .toArray();
  }

  private static double[] firstRegression(Result result) {
    double[] row = result.matrix("coefficients", "coefficient")[0];
    row[0] = result.numbers("vertices", "intercept")[0];
    return row;
  }

  private static double[] firstCorrelations(Result result) {
    return Arrays.copyOfRange(result.symmetric("edges", "weight")[0], 1, 6);
  }

  /**
   * {@code glasso(cor(d), 0.1 * w, penalize.diagonal = FALSE, thr = 1e-12)$wi}, with w all ones and
   * then as in the file.
   */
  @Test
  void rGlasso() throws IOException {
    assertThat(precision(""))
        .containsExactly(
            new double[] {
              1.361211865,
              0,
              1.157451995,
              -0.695121165,
              -0.133474129,
              1.372502283,
              0.012356597,
              -0.333313790,
              0,
              1.159375017,
              0.074355481,
              0,
              0,
              -0.241077260,
              1.095322670,
              0.004623091,
              -0.194686701,
              0,
              0,
              -0.178984404,
              1.071552883
            },
            within(1e-8));
    assertThat(
            precision(
                "", "--penalty-weights", cli.file("src,dst,weight\nr2c2,r2c3,0\nr3c2,r2c2,3\n")))
        .containsExactly(
            new double[] {
              1.113397720,
              -0.004918137,
              1.156630355,
              -0.345980135,
              -0.128594175,
              1.123992465,
              0.005621277,
              -0.332389105,
              0,
              1.159033722,
              0.074355958,
              0,
              0,
              -0.241105613,
              1.095336535,
              0.000689901,
              -0.194182162,
              0,
              0,
              -0.179022992,
              1.071436244
            },
            within(1e-8));
  }

  /** {@code huge(d, lambda = 0.1, method = "glasso")$icov}, which stops at a change of 1e-4. */
  @Test
  void hugesGlasso() {
    assertThat(precision("--penalize-diagonal"))
        .containsExactly(
            new double[] {
              1.164762504,
              0,
              1.025975622,
              -0.540849466,
              -0.108620813,
              1.173116533,
              0.008604063,
              -0.271002234,
              0,
              1.027364091,
              0.060730807,
              0,
              0,
              -0.198267394,
              0.980561090,
              0.003206481,
              -0.161044129,
              0,
              0,
              -0.148562084,
              0.962980141
            },
            within(1e-4));
  }

  /**
   * {@code glmnet(x[, -1], x[, 1], family, lambda, standardize = FALSE, thresh = 1e-20)}, for
   * {@code x = ifelse(d > 8, 1, -1)} and for d.
   */
  @Test
  void glmnet() throws IOException {
    assertThat(
            firstRegression(
                cli.learn(
                    "ising --lambda 0.02 --tol 1e-10",
                    cli.signals(Samples.mapped(pixels(), (j, value) -> value > 8 ? 7.0 : 2.0)))))
        .containsExactly(
            new double[] {
              0.605579983, -0.046938789, 0.995450578, -0.156138403, -0.139221912, -0.107383928
            },
            within(1e-8));
    assertThat(
            firstRegression(
                cli.learn("mixed --lambda 1 --standardize false --tol 1e-10" + PIXELS, Cli.DIGITS)))
        .containsExactly(
            new double[] {1.879165748, 0, 0.060242749, -0.009440334, -0.007167583, -0.007107599},
            within(1e-8));
  }

  /** {@code cor(huge.npn(d))} and {@code cor(d, method = "spearman")}. */
  @Test
  void ranks() {
    assertThat(
            firstCorrelations(
                cli.learn("correlation --fdr 1 --transform rank" + PIXELS, Cli.DIGITS)))
        .containsExactly(
            new double[] {
              0.0871714013334, 0.593264807853, -0.095640840459, -0.165776473841, -0.0941492103642
            },
            within(1e-11));
    assertThat(
            firstCorrelations(
                cli.learn("correlation --fdr 1 --measure spearman" + PIXELS, Cli.DIGITS)))
        .containsExactly(
            new double[] {
              0.0657417475576, 0.591759511617, -0.100010989427, -0.167406545498, -0.0977082274972
            },
            within(1e-11));
  }

  /**
   * {@code cor(d, use = "pairwise")} without every third value of the first column and every fifth
   * of the second.
   */
  @Test
  void pairwiseDeletion() throws IOException {
    double[][] x = pixels();
    for (int r = 0; r < x.length; r++) {
      x[r][0] = r % 3 == 0 ? Double.NaN : x[r][0];
      x[r][1] = r % 5 == 0 ? Double.NaN : x[r][1];
    }
    Result result = cli.learn("correlation --fdr 1 --missing pairwise", cli.signals(x));
    assertThat(firstCorrelations(result))
        .containsExactly(
            new double[] {
              0.0360223874244, 0.604546206888, -0.103035643888, -0.180927768396, -0.109584146841
            },
            within(1e-11));
    assertThat(result.numbers("edges", "p_value")[0])
        .isCloseTo(
            Erf.erfc(FastMath.atanh(0.0360223874244) * Math.sqrt((958 - 3) / 2.0)), within(1e-9));
    assertThat(result.warnings()).contains("959 missing values", "'v0' (599)");
  }
}
