package dev.edgewise.precision;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgewise.graph.EdgePrior;
import dev.edgewise.lasso.RandomPrior;
import dev.edgewise.linalg.DenseGram;
import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.Samples;
import dev.edgewise.pairs.PairList;
import dev.edgewise.solving.PathSolver;
import dev.edgewise.solving.Stopping;
import dev.edgewise.solving.Workers;
import java.util.Arrays;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GlassoTest {
  private static Precision solve(
      double[][] s, double penalty, EdgePrior weights, boolean diagonal, Stopping stopping) {
    return new Glasso(weights, diagonal, false, stopping, 1000)
        .solver(new DenseGram(s), Workers.SERIAL)
        .solve(new double[] {penalty}, null)
        .get(0);
  }

  private static Precision solve(double[][] s, double penalty) {
    return solve(s, penalty, EdgePrior.NONE, false, new Stopping(1e-9, 1000));
  }

  private static double[][] matrix(Precision fit) {
    return Samples.mirrored(Samples.dense(fit.lower(), fit.lower().rowCount()));
  }

  private static double violation(
      double[][] s, double[][] t, BiFunction<Integer, Integer, Double> bound) {
    double[][] w = Samples.inverse(t);
    double worst = 0;
    for (int i = 0; i < s.length; i++) {
      for (int j = 0; j < s.length; j++) {
        double offset = w[i][j] - s[i][j];
        double miss =
            t[i][j] == 0
                ? Math.abs(offset) - bound.apply(i, j)
                : Math.abs(offset - Math.signum(t[i][j]) * bound.apply(i, j));
        worst = Math.max(worst, miss / Math.sqrt(s[i][i]) / Math.sqrt(s[j][j]));
      }
    }
    return worst;
  }

  private static double objective(double[][] s, double[][] t, double penalty) {
    return IntStream.range(0, s.length * s.length)
            .mapToDouble(
                k ->
                    s[k / s.length][k % s.length] * t[k / s.length][k % s.length]
                        + (k / s.length == k % s.length
                            ? 0
                            : penalty * Math.abs(t[k / s.length][k % s.length])))
            .sum()
        - Samples.logDeterminant(t);
  }

  /** Few samples, duplicate columns, correlations of 0.999, and any magnitude. */
  @Property(tries = 60, seed = "202")
  void optimalAndDefiniteOnHostileCovariances(
      @ForAll long seed,
      @ForAll @IntRange(min = 2, max = 60) int rows,
      @ForAll @IntRange(min = 4, max = 45) int n,
      @ForAll boolean collinear,
      @ForAll @IntRange(min = -12, max = 12) int magnitude,
      @ForAll @IntRange(min = 1, max = 12) int depth) {
    double[][] x = Samples.correlated(seed, rows, n, collinear ? 40 : 1);
    Arrays.stream(x).forEach(row -> row[3] = -row[1]);
    double scale = Math.pow(1e20, magnitude);
    double[][] s = Matrices.times(Samples.correlation(x), scale);
    double penalty = scale * Math.pow(0.47, depth);
    Precision fit = solve(s, penalty);
    assertThat(fit.certificate().converged()).isTrue();
    assertThat(violation(s, matrix(fit), (i, j) -> i.equals(j) ? 0 : penalty)).isLessThan(1e-8);
    assertThat(fit.gap()).isBetween(0.0, 1e-5);
  }

  @Property(tries = 20, seed = "203")
  void weightsDiagonalAndUnequalUnits(@ForAll long seed, @ForAll boolean diagonal) {
    double[][] s =
        Samples.covariance(
            Samples.mapped(
                Samples.correlated(seed, 30, 40, 0.5),
                (j, value) -> value * Math.pow(3, j % 5 - 2)));
    Random random = new Random(seed);
    double[][] weights = new double[40][40];
    PairList listed = new PairList();
    for (int i = 0; i < 40; i++) {
      for (int j = 0; j < i; j++) {
        weights[i][j] = random.nextInt(10) > 0 ? 1 : random.nextInt(6) * 0.5;
        listed.add(i, j, weights[i][j]);
      }
    }
    Precision fit = solve(s, 0.2, listed.prior(40, 1), diagonal, new Stopping(1e-10, 1000));
    assertThat(
            violation(
                s,
                matrix(fit),
                (i, j) ->
                    0.2
                        * (i.equals(j)
                            ? diagonal ? 1 : 0
                            : weights[Math.max(i, j)][Math.min(i, j)])))
        .isLessThan(1e-9);
  }

  @Property(tries = 15, seed = "204")
  void theGapOfAnUnfinishedFitBoundsItsDistanceFromTheMinimum(@ForAll long seed) {
    double[][] s = Samples.correlation(Samples.correlated(seed, 12, 30, 1));
    Precision rough = solve(s, 0.03, EdgePrior.NONE, false, new Stopping(1e-9, 1));
    assertThat(rough.certificate().converged()).isFalse();
    assertThat(objective(s, matrix(rough), 0.03) - objective(s, matrix(solve(s, 0.03)), 0.03))
        .isPositive()
        .isLessThanOrEqualTo(rough.gap());
    assertThat(rough.gap()).isFinite();
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-9, 1e-20, 1e-300})
  void aPenaltyBeyondDoublePrecisionEndsDefiniteAndSaysSo(double penalty) {
    double[][] s = Samples.correlation(Samples.correlated(205, 5, 15, 1));
    Precision fit = solve(s, penalty);
    assertThat(fit.certificate().converged()).isFalse();
    assertThat(objective(s, matrix(fit), penalty) - objective(s, matrix(solve(s, 1e-5)), penalty))
        .isNegative();
    assertThat(fit.gap()).isPositive().isFinite();
  }

  @Test
  void twoNodesAndNoPenaltyHaveClosedForms() {
    assertThat(
            Samples.largestDifference(
                matrix(solve(new double[][] {{2, 1}, {1, 3}}, 0.25)),
                Samples.inverse(new double[][] {{2, 0.75}, {0.75, 3}})))
        .isLessThan(1e-12);
    double[][] s = Samples.covariance(Samples.correlated(206, 50, 8, 1));
    assertThat(Samples.largestDifference(matrix(solve(s, 0)), Samples.inverse(s)))
        .isLessThan(1e-12);
  }

  @Test
  void aConstantNodeIsLeftOutAndThePathStartsAtTheLargestEntry() {
    Precision top =
        solve(new double[][] {{1, 0, -0.4}, {0, 0, 0}, {-0.4, 0, 1}}, PathSolver.SPARSEST);
    assertThat(top.entryPenalty()).isEqualTo(0.4);
    assertThat(top.lower().columns()).containsExactly(0, 2);
  }

  @Property(tries = 60, seed = "207")
  void aPriorHoldsFromTheSparsestFitToNoPenalty(@ForAll long seed) {
    double[][] s = Samples.covariance(Samples.correlated(seed, 30, 12, 1));
    RandomPrior known = RandomPrior.of(seed, 12, false);
    for (double penalty : new double[] {PathSolver.SPARSEST, 0.2, 0}) {
      Precision fit = solve(s, penalty, known.prior(), false, new Stopping(1e-10, 1000));
      assertThat(fit.certificate().converged()).as("%s", penalty).isTrue();
      assertThat(violation(s, matrix(fit), (i, j) -> i.equals(j) ? 0 : known.bound(penalty, i, j)))
          .isLessThan(1e-9);
    }
  }

  @Test
  void anAllowedChainNeedsNoPenaltyWithFewerSamplesThanNodes() {
    double[][] s = Samples.covariance(Samples.correlated(208, 6, 15, 1));
    PairList chain = new PairList();
    IntStream.range(1, 15).forEach(i -> chain.add(i, i - 1, 1));
    Precision fit =
        solve(s, 0, chain.prior(15, Double.POSITIVE_INFINITY), false, new Stopping(1e-10, 1000));
    assertThat(fit.certificate().converged()).isTrue();
    assertThat(
            violation(s, matrix(fit), (i, j) -> Math.abs(i - j) > 1 ? Double.POSITIVE_INFINITY : 0))
        .isLessThan(1e-9);
  }
}
