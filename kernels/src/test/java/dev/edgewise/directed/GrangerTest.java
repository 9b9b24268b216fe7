package dev.edgewise.directed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.edgewise.graph.EdgePrior;
import dev.edgewise.graph.Graph;
import dev.edgewise.lasso.RandomPrior;
import dev.edgewise.linalg.Backend;
import dev.edgewise.linalg.Samples;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.moments.LaggedAccumulator;
import dev.edgewise.moments.Moments;
import dev.edgewise.pairs.Correction;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.math3.distribution.FDistribution;
import org.apache.commons.math3.stat.regression.OLSMultipleLinearRegression;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GrangerTest {
  private static Moments moments(double[][] series, int lags) {
    try (LaggedAccumulator accumulator =
        LaggedAccumulator.tall(series[0].length, lags, Backend.get())) {
      Arrays.stream(series).forEach(accumulator::accept);
      return accumulator.moments();
    }
  }

  private static GrangerTests test(double[][] series, int lags, boolean pairwise) {
    int n = series[0].length;
    Moments moments = moments(series, lags);
    Granger granger =
        pairwise
            ? Granger.of(moments.gram(true), n, lags, moments.count(), true, EdgePrior.NONE)
            : ConditionalGranger.of(moments.gram(true), n, lags, moments.count(), Backend.get());
    return GrangerTests.join(
        List.of(
            GrangerTests.of(granger.share(0, 1), n, lags, 1, Integer.MAX_VALUE),
            GrangerTests.of(granger.share(1, n), n, lags, 1, Integer.MAX_VALUE)));
  }

  /** The residual sum of squares of a target on some nodes' lags, by Commons Math's QR. */
  private static double squares(double[][] windows, int n, int target, IntPredicate uses) {
    int[] columns = IntStream.range(n, windows[0].length).filter(k -> uses.test(k % n)).toArray();
    OLSMultipleLinearRegression regression = new OLSMultipleLinearRegression();
    regression.newSampleData(
        Arrays.stream(windows).mapToDouble(row -> row[target]).toArray(),
        Arrays.stream(windows).map(row -> Vectors.gather(row, columns)).toArray(double[][]::new));
    return regression.calculateResidualSumOfSquares();
  }

  @Property(tries = 10, seed = "86")
  void equalsTwoRegressionsPerPair(
      @ForAll long seed, @ForAll @IntRange(min = 1, max = 3) int lags, @ForAll boolean pairwise) {
    double[][] series = Samples.correlated(seed, 70, 5, 1);
    IntStream.range(1, 70).forEach(t -> series[t][2] += 0.5 * series[t - 1][0]);
    double[][] windows = Samples.windows(series, lags);
    GrangerTests tests = test(series, lags, pairwise);
    assertThat(tests.pValues()).hasSize(20);
    for (int e = 0; e < 20; e++) {
      int source = tests.candidates().sources()[e];
      int target = tests.candidates().targets()[e];
      IntPredicate given = node -> !pairwise || node == source || node == target;
      double ratio =
          squares(windows, 5, target, given.and(node -> node != source))
              / squares(windows, 5, target, given);
      int freedom = windows.length - (pairwise ? 2 : 5) * lags - 1;
      assertThat(tests.candidates().weights()[e]).isCloseTo(Math.log(ratio), within(1e-12));
      assertThat(tests.statistics()[e]).isCloseTo((ratio - 1) * freedom / lags, within(1e-9));
      assertThat(tests.pValues()[e])
          .isCloseTo(
              1
                  - new FDistribution(lags, freedom)
                      .cumulativeProbability((ratio - 1) * freedom / lags),
              within(1e-9));
    }
  }

  /** With two lags the tail is a power of the variance ratio. */
  @ParameterizedTest
  @ValueSource(doubles = {1e-9, 0.001, 0.1, 3})
  void tinyPValuesKeepTheirDigits(double gain) {
    assertThat(Granger.pValue(gain, 2, 500))
        .isCloseTo(Math.exp(-250 * Math.log1p(gain)), withinPercentage(1e-9));
  }

  @Test
  void untestablePairsLeaveTheOthersAsTheyWere() {
    double[][] clean = Samples.correlated(87, 200, 3, 1);
    double[][] series =
        IntStream.range(0, 200)
            .mapToObj(t -> new double[] {clean[t][0], clean[t][1], clean[t][2], 3 * clean[t][2], 7})
            .toArray(double[][]::new);
    GrangerTests tests = test(series, 2, false);
    GrangerTests expected = test(clean, 2, false);
    assertThat(tests.candidates().sources()).containsOnly(0, 1);
    assertThat(tests.tests() + tests.untested().edgeCount()).isEqualTo(20);
    assertThat(tests.pValues()[0]).isCloseTo(expected.pValues()[0], within(1e-10));
    for (int pair = 0; pair < tests.untested().edgeCount(); pair++) {
      boolean constant =
          tests.untested().sources()[pair] == 4 || tests.untested().targets()[pair] == 4;
      assertThat(tests.obstacle(pair))
          .isEqualTo(constant ? Granger.Obstacle.CONSTANT : Granger.Obstacle.COLLINEAR);
    }
    assertThat(test(series, 2, true).tests()).isEqualTo(10);
    assertThat(test(new double[9][2], 1, false).tests()).isZero();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aTrendIsFittedExactly(boolean pairwise) {
    double[][] series = Samples.correlated(88, 100, 2, 0);
    IntStream.range(0, 100).forEach(t -> series[t][0] = t);
    GrangerTests tests = test(series, 1, pairwise);
    assertThat(tests.untested().targets()).containsExactly(0);
    assertThat(tests.obstacle(0)).isEqualTo(Granger.Obstacle.EXACT_FIT);
  }

  /** R: p.adjust(c(0.01, 0.04, 0.03, 0.005, 0.04, 0.9), "BH"). */
  @Test
  void qValuesAreBenjaminiAndHochbergs() {
    assertThat(Correction.BH.qValues(new double[] {0.01, 0.04, 0.03, 0.005, 0.04}, 6))
        .containsExactly(new double[] {0.03, 0.048, 0.048, 0.03, 0.048}, within(1e-15));
  }

  @Test
  void randomWalksAreToldFromPersistentSeries() {
    double[][] series = Samples.correlated(89, 3000, 4, 0);
    for (int t = 1; t < 3000; t++) {
      series[t][0] += series[t - 1][0];
      series[t][1] += 0.95 * series[t - 1][1];
      series[t][2] = t;
    }
    Moments moments = moments(series, 1);
    assertThat(IntStream.range(0, 4).filter(node -> RandomWalks.resembles(moments, 4, node)))
        .containsExactly(0, 2);
  }

  /** With 12 rows, only a model of up to four nodes leaves a degree of freedom. */
  @Property(tries = 40, seed = "90")
  void aModelHoldsOnlyTheAllowedSources(
      @ForAll long seed, @ForAll boolean pairwise, @ForAll boolean few) {
    double[][] series = Samples.correlated(seed, few ? 12 : 70, 6, 1);
    double[][] windows = Samples.windows(series, 2);
    RandomPrior known = RandomPrior.of(seed, 6, true);
    Granger granger =
        Granger.of(moments(series, 2).gram(true), 6, 2, windows.length, pairwise, known.prior());
    GrangerTests tests = GrangerTests.of(granger.share(0, 6), 6, 2, 1, Integer.MAX_VALUE);
    SparseRows statistics =
        new Graph(
                6,
                true,
                tests.candidates().sources(),
                tests.candidates().targets(),
                tests.statistics())
            .adjacency();
    assertThat(tests.tests()).isEqualTo(statistics.size());
    for (int pair = 0; pair < 36; pair++) {
      int target = pair / 6;
      int source = pair % 6;
      IntPredicate given =
          node -> pairwise ? node == source || node == target : !known.bars(target, node);
      long freedom = windows.length - 2 * IntStream.range(0, 6).filter(given).count() - 1;
      boolean allowed = source != target && !known.bars(target, source);
      double gain =
          allowed && freedom > 0
              ? squares(windows, 6, target, given.and(node -> node != source))
                      / squares(windows, 6, target, given)
                  - 1
              : 0;
      assertThat(statistics.get(target, source))
          .isCloseTo(gain * freedom / 2, within(1e-7 * (1 + gain)));
      assertThat(tests.untested().adjacency().get(target, source))
          .isEqualTo(allowed && freedom < 1 ? 1 + Granger.Obstacle.TOO_FEW_ROWS.ordinal() : 0);
    }
  }
}
