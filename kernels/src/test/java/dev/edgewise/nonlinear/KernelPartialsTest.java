package dev.edgewise.nonlinear;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.Samples;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.moments.Moments;
import dev.edgewise.pairs.Correction;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.commons.math3.distribution.FDistribution;
import org.apache.commons.math3.stat.regression.OLSMultipleLinearRegression;
import org.junit.jupiter.api.Test;

class KernelPartialsTest {
  private static final int FEATURES = 4;

  private static double[][] features(double[][] x) {
    int nodes = x[0].length;
    double[][] columns = Matrices.transposed(x);
    double[][] features = new double[x.length][nodes * FEATURES];
    for (int j = 0; j < nodes; j++) {
      KernelFeatures map = KernelFeatures.of(columns[j], FEATURES, 1);
      for (int row = 0; row < x.length; row++) {
        map.write(x[row][j], features[row], j, nodes);
      }
    }
    return features;
  }

  private static KernelPartials partials(double[][] x) {
    return KernelPartials.of(
        Samples.moments(features(x)).gram(true),
        Arrays.stream(Matrices.transposed(x))
            .map(column -> KernelFeatures.of(column, FEATURES, 1))
            .toList(),
        x.length,
        1,
        1e-12);
  }

  private static double squares(double[][] features, int target, int without) {
    int[] predictors =
        IntStream.range(0, features[0].length)
            .filter(k -> k % 4 != target && k % 4 != without)
            .toArray();
    OLSMultipleLinearRegression regression = new OLSMultipleLinearRegression();
    regression.newSampleData(
        Matrices.transposed(features)[target],
        Arrays.stream(features)
            .map(row -> Vectors.gather(row, predictors))
            .toArray(double[][]::new));
    return regression.calculateResidualSumOfSquares();
  }

  @Property(tries = 5, seed = "1")
  void aPairHasTheBetterOfTwoFTests(@ForAll long seed) {
    // Light tails leave the degrees of freedom as they are.
    double[][] x =
        Stream.generate(new SplittableRandom(seed)::split)
            .limit(60)
            .map(random -> random.doubles(4).toArray())
            .toArray(double[][]::new);
    double[][] features = features(x);
    double ratio =
        Math.max(
            squares(features, 3, 1) / squares(features, 3, 3),
            squares(features, 1, 3) / squares(features, 1, 1));
    double expected =
        2
            * (1
                - new FDistribution(FEATURES, 47)
                    .cumulativeProbability((ratio - 1) * 47 / FEATURES));
    KernelPartials partials = partials(x);
    assertThat(partials.pValue(partials.evidence(3, 1, 0)))
        .isCloseTo(Math.min(1, expected), within(1e-7));
    assertThat(partials.weights()[1][3]).isCloseTo(Math.sqrt(1 - 1 / ratio), within(1e-7));
  }

  /**
   * With no true edge, the false discovery rate is the chance of any discovery. The nodes are
   * normal, skewed, heavy-tailed and binary.
   */
  @Test
  void theFalseDiscoveryRateHoldsUnderTheNull() {
    SplittableRandom random = new SplittableRandom(2);
    int alarms = 0;
    int small = 0;
    for (int run = 0; run < 400; run++) {
      KernelPartials partials =
          partials(
              Stream.generate(
                      () ->
                          new double[] {
                            random.nextGaussian(),
                            random.nextGaussian(),
                            random.nextDouble(),
                            random.nextExponential(),
                            random.nextExponential() - random.nextExponential(),
                            random.nextInt(2)
                          })
                  .limit(200)
                  .toArray(double[][]::new));
      double[] pValues =
          IntStream.range(0, 36)
              .filter(k -> k / 6 > k % 6)
              .mapToDouble(k -> partials.pValue(partials.evidence(k / 6, k % 6, 0)))
              .toArray();
      alarms += Arrays.stream(Correction.BH.qValues(pValues, 15)).anyMatch(q -> q <= 0.1) ? 1 : 0;
      small += (int) Arrays.stream(pValues).filter(p -> p < 0.1).count();
    }
    assertThat(alarms / 400.0).isBetween(0.03, 0.1 + 2 * Math.sqrt(0.09 / 400));
    assertThat(small / 6000.0).isBetween(0.05, 0.1);
  }

  @Test
  void twoValuesHaveOneFeature() {
    Moments moments =
        Samples.moments(
            features(
                IntStream.range(0, 30)
                    .mapToObj(row -> new double[] {row % 3 == 0 ? 5 : 7})
                    .toArray(double[][]::new)));
    assertThat(IntStream.range(0, FEATURES).filter(moments::isConstant)).containsExactly(1, 2, 3);
  }

  @Test
  void rareValuesThatMeetByChanceAreNoDiscovery() {
    SplittableRandom random = new SplittableRandom(3);
    long alarms =
        Stream.generate(
                () ->
                    partials(
                        Stream.generate(
                                () ->
                                    DoubleStream.generate(
                                            () ->
                                                random.nextDouble() < 0.05
                                                    ? random.nextExponential()
                                                    : 0)
                                        .limit(8)
                                        .toArray())
                            .limit(500)
                            .toArray(double[][]::new)))
            .limit(100)
            .filter(
                partials ->
                    Arrays.stream(
                            Correction.BH.qValues(
                                IntStream.range(0, 64)
                                    .filter(k -> k / 8 > k % 8)
                                    .mapToDouble(
                                        k -> partials.pValue(partials.evidence(k / 8, k % 8, 0)))
                                    .toArray(),
                                28))
                        .anyMatch(q -> q <= 0.1))
            .count();
    assertThat(alarms).isLessThanOrEqualTo(16);
  }
}
