package dev.edgewise.factors;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.edgewise.graph.EdgePrior;
import dev.edgewise.linalg.DenseGram;
import dev.edgewise.linalg.Gram;
import dev.edgewise.linalg.Samples;
import dev.edgewise.moments.Moments;
import dev.edgewise.precision.Glasso;
import dev.edgewise.precision.Precision;
import dev.edgewise.solving.Stopping;
import dev.edgewise.solving.Workers;
import java.util.Arrays;
import java.util.Random;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FactorsTest {
  private static final int NODES = 20;

  /** A chain under so many drivers. */
  private static double[][] driven(int rows, int drivers) {
    double[][] x = Samples.correlated(1, rows, NODES, 0);
    Random random = new Random(2);
    for (int k = 0; k < drivers; k++) {
      double[] loading = new double[NODES];
      Arrays.setAll(loading, i -> 1.5 * random.nextGaussian());
      for (double[] row : x) {
        double value = random.nextGaussian();
        Arrays.setAll(row, i -> row[i] + value * loading[i]);
      }
    }
    return x;
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 3})
  void theNumberOfDriversIsFound(int drivers) {
    assertThat(FactorModel.chosen(Samples.moments(driven(1000, drivers)), 1000, 9).count())
        .isEqualTo(drivers);
  }

  @Test
  void constantAndEqualNodesAreNoDrivers() {
    double[][] x = driven(600, 1);
    for (double[] row : x) {
      row[0] = 1;
      row[1] = row[2];
    }
    assertThat(FactorModel.chosen(Samples.moments(x), 600, 9).count()).isEqualTo(1);
  }

  /** Principal components, or a diagonal remainder, would be off by more than 0.1. */
  @Test
  void theRemainderOfAnExactCovarianceIsItsSparsePart() {
    double[][] chain = new double[NODES][NODES];
    double[][] whole = new double[NODES][NODES];
    for (int i = 0; i < NODES; i++) {
      for (int j = 0; j < NODES; j++) {
        chain[i][j] = Math.pow(0.6, Math.abs(i - j));
        whole[i][j] = chain[i][j] + (1 + i % 3) * (1 + j % 3);
      }
    }
    Moments moments = Moments.ofCovariance(1_000_000, whole);
    FactorModel model = FactorModel.chosen(moments, 1e6, 9);
    assertThat(model.count()).isEqualTo(1);
    assertThat(Samples.largestDifference(model.remainder(moments).gram(false).dense(), chain))
        .isLessThan(1e-3);
    assertThat(Math.abs(model.loadings(moments)[0][2])).isCloseTo(3, within(1e-3));
  }

  @Test
  void whatIsLeftOfTheRowsHasTheRemaindersCovariance() {
    double[][] x = driven(20_000, 2);
    Moments moments = Samples.moments(x);
    FactorModel model = FactorModel.of(moments, x.length, 2);
    double[][] left = new double[x.length][NODES];
    for (int t = 0; t < x.length; t++) {
      model.remainder(x[t], left[t]);
    }
    assertThat(
            Samples.largestDifference(
                Samples.inverse(Samples.covariance(left)),
                Samples.inverse(model.remainder(moments).gram(false).dense())))
        .isLessThan(0.02);
  }

  /** With W the fitted covariance, S - W is a subgradient of both penalties. */
  @ParameterizedTest
  @CsvSource({"500, 0.1", "500, 0.4", "18, 0.3"})
  void theLatentGlassoMeetsItsOptimalityConditions(int rows, double lambda) {
    double[][] x = driven(rows, 2);
    Moments moments = Samples.moments(x);
    FactorModel model = FactorModel.of(moments, rows, 2);
    Gram remainder = model.remainder(moments).gram(false);
    LatentGlasso latent =
        new LatentGlasso(
            new Glasso(EdgePrior.NONE, false, false, new Stopping(1e-9, 1000), NODES),
            model.loadings(moments));
    Precision fit =
        latent.solver(remainder, Workers.SERIAL).solve(new double[] {lambda}, null).get(0);
    LatentGlasso.LowRank lowRank = latent.lowRank(remainder, fit);
    assertThat(fit.certificate().converged()).isTrue();
    assertThat(fit.size()).isPositive();

    double[][] sparse = DenseGram.fromLower(Samples.dense(fit.lower(), NODES)).rows();
    RealMatrix b = MatrixUtils.createRealMatrix(lowRank.loadings());
    RealMatrix fitted =
        MatrixUtils.createRealMatrix(Samples.inverse(sparse)).add(b.transpose().multiply(b));
    RealMatrix excess = MatrixUtils.createRealMatrix(Samples.covariance(x)).subtract(fitted);
    for (int i = 0; i < NODES; i++) {
      for (int j = 0; j <= i; j++) {
        double pull = excess.getEntry(i, j);
        assertThat(
                sparse[i][j] == 0
                    ? Math.abs(pull) - lambda
                    : Math.abs(pull + (i == j ? 0 : lambda * Math.signum(sparse[i][j]))))
            .isLessThan(1e-7);
      }
    }
    RealMatrix slack =
        MatrixUtils.createRealIdentityMatrix(NODES)
            .scalarMultiply(lowRank.penalty())
            .subtract(excess.add(excess.transpose()).scalarMultiply(0.5));
    RealMatrix low = MatrixUtils.createRealMatrix(sparse).subtract(MatrixUtils.inverse(fitted));
    assertThat(
            Arrays.stream(new EigenDecomposition(slack).getRealEigenvalues()).min().orElseThrow())
        .isGreaterThan(-1e-7);
    assertThat(low.getTrace()).isGreaterThan(0.5);
    assertThat(slack.multiply(low).getFrobeniusNorm()).isLessThan(1e-7);
  }
}
