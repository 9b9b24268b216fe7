package dev.edgewise.selection;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgewise.linalg.DenseGram;
import dev.edgewise.linalg.Samples;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.linalg.SparseVector;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.pairs.Covariances;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.commons.math3.stat.regression.OLSMultipleLinearRegression;
import org.apache.commons.math3.util.FastMath;
import org.junit.jupiter.api.Test;

class PruningTest {
  private static final double[][] ALIKE = new double[0][];

  /** Of the first variable on all others, whose penalties have these weights. */
  private static int[] survivors(Pruning pruning, double[][] covariance, double... weights) {
    SparseVector others =
        new SparseVector(IntStream.range(1, covariance.length).toArray(), weights);
    return pruning
        .coefficients(
            SparseRows.of(List.of(others)),
            SparseRows.of(List.of(others)),
            Covariances.of(new DenseGram(covariance))::submatrices)
        .columns();
  }

  /** Two variables whose correlation has this z-score among 100 independent samples. */
  private static double[][] pair(double z) {
    double r = Math.tanh(z / Math.sqrt(97));
    return new double[][] {{1, r}, {r, 1}};
  }

  @Property(tries = 20, seed = "16")
  void agreesWithBackwardEliminationByLeastSquares(@ForAll long seed) {
    double[][] x = Samples.correlated(seed, 80, 9, 0.7);
    Random random = new Random(seed);
    Arrays.stream(x).forEach(row -> row[0] = random.nextGaussian() + row[2] - 0.4 * row[7]);
    int[] left = IntStream.range(1, 9).toArray();
    while (left.length > 0) {
      int[] present = left;
      OLSMultipleLinearRegression fit = new OLSMultipleLinearRegression();
      fit.newSampleData(
          Arrays.stream(x).mapToDouble(row -> row[0]).toArray(),
          Arrays.stream(x).map(row -> Vectors.gather(row, present)).toArray(double[][]::new));
      double[] b = fit.estimateRegressionParameters();
      double[] errors = fit.estimateRegressionParametersStandardErrors();
      double[] t =
          IntStream.range(1, b.length).mapToDouble(k -> Math.abs(b[k]) / errors[k]).toArray();
      int weakest = Vectors.order(t)[0];
      double z = FastMath.atanh(t[weakest] / Math.hypot(t[weakest], Math.sqrt(80.0 - b.length)));
      if (z * z * (78 - left.length) > Math.log(80) + Math.log(8)) {
        break;
      }
      left = Arrays.stream(left).filter(j -> j != present[weakest]).toArray();
    }
    assertThat(
            survivors(
                new Pruning(80, 1, ALIKE, 8, 0.5), Samples.covariance(x), 1, 1, 1, 1, 1, 1, 1, 1))
        .containsExactly(left);
  }

  @Test
  void aLoneEdgeMustPassBonferronisLevel() {
    // The normal quantile of 0.2 / 2000, on both sides, is 3.8906.
    Pruning pruning = new Pruning(100, 1, ALIKE, 2000, 0.5);
    assertThat(survivors(pruning, pair(3.89), 1)).isEmpty();
    assertThat(survivors(pruning, pair(3.891), 1)).containsExactly(1);
  }

  @Test
  void aPairIsJudgedByItsOwnWorth() {
    Pruning pruning = new Pruning(400, 1, new double[][] {{1}, {4, 1}}, 2000, 0.5);
    assertThat(survivors(pruning, pair(3.89), 1)).isEmpty();
    assertThat(survivors(pruning, pair(3.891), 1)).containsExactly(1);
    assertThat(survivors(new Pruning(400, 80, ALIKE, 10, 0.5), pair(60), 1)).isEmpty();
  }

  @Test
  void anUnpenalisedPredictorStaysAndOneOfTwoCopiesGoes() {
    double[][] covariance = {{1, 0.6, 0.6, 0}, {0.6, 1, 1, 0}, {0.6, 1, 1, 0}, {0, 0, 0, 1}};
    assertThat(survivors(new Pruning(100, 1, ALIKE, 3, 0.5), covariance, 1, 1, 0))
        .containsExactly(1, 3);
  }
}
