package dev.edgewise.directed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.edgewise.diffusion.Planted;
import dev.edgewise.lasso.RandomPrior;
import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.Samples;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.solving.PathSolver;
import dev.edgewise.solving.Stopping;
import dev.edgewise.solving.Workers;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;

class CausalProcessTest {
  @Test
  void itHasItsGradientDescendsAndFindsShiftAndTaps() {
    SplittableRandom random = new SplittableRandom(1);
    double[][] truth = new double[10][10];
    IntStream.range(0, 20)
        .forEach(
            k ->
                truth[k % 10][(k + 1 + random.nextInt(9)) % 10] =
                    random.nextBoolean() ? 0.35 : -0.35);
    RealMatrix shift = MatrixUtils.createRealMatrix(truth);
    RealMatrix second = shift.power(2).scalarMultiply(-0.6).add(shift.scalarMultiply(0.3));
    double[][] x = new double[20_000][10];
    for (int t = 2; t < x.length; t++) {
      x[t] =
          Vectors.sum(
              Vectors.sum(shift.operate(x[t - 1]), 0.2, x[t - 1]), 1, second.operate(x[t - 2]));
      for (int i = 0; i < 10; i++) {
        x[t][i] += random.nextGaussian();
      }
    }
    CausalProcess process =
        new CausalProcess(Samples.covariance(Samples.windows(x, 3)), 3, 0.01, 0.01);
    assertThat(Planted.gradientError(process, random.doubles(100, -0.2, 0.2).toArray(), random))
        .isLessThan(1e-5);
    CausalProcess.Fitted fit = process.learn(2, 1, new Stopping(1e-10, 5000), Workers.SERIAL);
    assertThat(fit.certificate().converged()).isTrue();
    Planted.assertNeverRises(fit.objectives());
    assertThat(Samples.largestDifference(fit.shift(), truth)).isLessThan(0.04);
    assertThat(fit.taps()[0]).containsExactly(new double[] {0.2, 1}, within(0.02));
    assertThat(fit.taps()[1]).containsExactly(new double[] {0, 0.3, -0.6}, within(0.07));
  }

  @Property(tries = 15, seed = "2")
  void theShiftIsStationaryUnderAPrior(@ForAll long seed) {
    double[][] x = Samples.correlated(seed, 400, 5, 0);
    IntStream.range(5, 2000).forEach(k -> x[k / 5][k % 5] += 0.5 * x[k / 5 - 1][(k + 1) % 5]);
    double[][] windows = Samples.correlation(Samples.windows(x, 2));
    RandomPrior known = RandomPrior.of(seed, 5, true);
    for (double lambda : new double[] {PathSolver.SPARSEST, 0.05, 0}) {
      CausalProcess process = new CausalProcess(windows, 2, lambda, 0.05).restricted(known.prior());
      double[] shift =
          Matrices.flat(process.learn(2, 1, new Stopping(1e-7, 5000), Workers.SERIAL).shift());
      double[] gradient = new double[25];
      process.smooth(shift, gradient);
      for (int k = 0; k < 25; k++) {
        double bound = known.bound(lambda, k / 5, k % 5);
        assertThat(
                shift[k] == 0
                    ? Math.abs(gradient[k]) - bound
                    : Math.abs(gradient[k] + Math.copySign(bound, shift[k])))
            .isLessThan(1e-6);
      }
    }
  }
}
