package dev.edgewise.precision;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.edgewise.graph.EdgePrior;
import dev.edgewise.lasso.RandomPrior;
import dev.edgewise.linalg.DenseGram;
import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.Samples;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.pairs.Covariances;
import dev.edgewise.simulation.GaussianModel;
import dev.edgewise.simulation.Topology;
import dev.edgewise.solving.Stopping;
import dev.edgewise.solving.Workers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.junit.jupiter.api.Test;

class SparseGlassoTest {
  private static final Stopping TIGHT = new Stopping(1e-9, 1000);
  private static final NodeRanges RANGES = new NodeRanges(Workers.SERIAL, 3, 1 << 24);

  private static Glasso plain(Stopping stopping, int largestComponent) {
    return new Glasso(EdgePrior.NONE, false, false, stopping, largestComponent);
  }

  private static Precision sparse(Glasso method, double[][] s, double penalty, int mostPairs) {
    return new SparseGlasso(method, mostPairs, 3, 1 << 24)
        .solve(Covariances.of(new DenseGram(s)), penalty, Workers.SERIAL);
  }

  private static Precision dense(Glasso method, double[][] s, double penalty) {
    return new Glasso(
            method.weights(), method.penalizeDiagonal(), false, new Stopping(1e-11, 1000), s.length)
        .solver(new DenseGram(s), Workers.SERIAL)
        .solve(new double[] {penalty}, null)
        .get(0);
  }

  private static double[][] matrix(Precision fit) {
    return Samples.mirrored(Samples.dense(fit.lower(), fit.lower().rowCount()));
  }

  private static double[][] planted(Topology.Shape shape, int nodes, int rows, long seed) {
    List<double[]> x = new ArrayList<>();
    GaussianModel.on(new Topology(shape, nodes, 4, 3).draw(seed), seed)
        .generate(0, rows, row -> x.add(row.clone()));
    return x.toArray(double[][]::new);
  }

  /** The largest violation over all pairs, from an inverse by Commons Math. */
  private static double violation(Glasso method, double[][] s, Precision fit) {
    double[][] t = matrix(fit);
    double[][] w = Samples.inverse(t);
    double added = method.penalizeDiagonal() ? fit.penalty() : 0;
    double worst = 0;
    for (int i = 0; i < s.length; i++) {
      for (int j = 0; j <= i; j++) {
        double bound = i == j ? added : fit.penalty() * method.weights().of(i, j);
        double offset = w[i][j] - s[i][j];
        double miss =
            t[i][j] == 0
                ? Math.abs(offset) - bound
                : Math.abs(offset - Math.signum(t[i][j]) * bound);
        worst = Math.max(worst, miss / Math.sqrt(s[i][i] + added) / Math.sqrt(s[j][j] + added));
      }
    }
    return worst;
  }

  private static double objective(double[][] s, Precision fit) {
    double[][] t = matrix(fit);
    double sum = -Samples.logDeterminant(t);
    for (int i = 0; i < s.length; i++) {
      for (int j = 0; j < s.length; j++) {
        sum += s[i][j] * t[i][j] + (i == j ? 0 : fit.penalty() * Math.abs(t[i][j]));
      }
    }
    return sum;
  }

  /** A chain in which neighbours have one correlation, next neighbours another, and the rest 0. */
  private static double[][] banded(int nodes, double first, double second) {
    double[] byDistance = Arrays.copyOf(new double[] {1, first, second}, nodes);
    double[][] s = new double[nodes][nodes];
    IntStream.range(0, nodes).forEach(i -> Arrays.setAll(s[i], j -> byDistance[Math.abs(i - j)]));
    return s;
  }

  @Property(tries = 24, seed = "301")
  void agreesWithTheDenseSolverOnPlantedGraphs(
      @ForAll long seed,
      @ForAll Topology.Shape shape,
      @ForAll @IntRange(min = 60, max = 200) int rows,
      @ForAll @IntRange(min = 20, max = 40) int percent,
      @ForAll @IntRange(min = 1, max = 12) int largestComponent) {
    double[][] s = Samples.correlation(planted(shape, 120, rows, seed));
    Glasso method = plain(TIGHT, largestComponent);
    Precision fit = sparse(method, s, percent / 100.0, 1500);
    Precision expected = dense(method, s, percent / 100.0);
    assertThat(fit.certificate().converged()).isTrue();
    assertThat(violation(method, s, fit)).isLessThan(fit.certificate().residual() + 1e-14);
    assertThat(fit.lower().columns()).isEqualTo(expected.lower().columns());
    assertThat(Samples.largestDifference(matrix(fit), matrix(expected))).isLessThan(1e-7);
    assertThat(fit.logDeterminant()).isCloseTo(expected.logDeterminant(), within(1e-6));
    assertThat(fit.misfit()).isCloseTo(expected.misfit(), within(1e-6));
    assertThat(fit.gap()).isBetween(0.0, 1e-6);
  }

  @Property(tries = 24, seed = "302")
  void priorsDiagonalDuplicatesAndAnyUnits(
      @ForAll long seed,
      @ForAll boolean diagonal,
      @ForAll @IntRange(min = -10, max = 10) int magnitude) {
    double[][] x = Samples.correlated(seed, 45, 50, 0.3);
    Arrays.stream(x).forEach(row -> row[3] = -row[1]);
    double scale = Math.pow(1e20, magnitude);
    double[][] s =
        Matrices.times(
            Samples.covariance(Samples.mapped(x, (j, value) -> value * Math.pow(1.3, j % 5 - 2))),
            scale);
    EdgePrior prior = RandomPrior.of(seed, 50, false).prior();
    Assume.that(prior.of(1, 3) > 0);
    Glasso method = new Glasso(prior, diagonal, false, TIGHT, 1);
    Precision fit = sparse(method, s, 0.6 * scale, 700);
    assertThat(fit.certificate().converged()).isTrue();
    assertThat(violation(method, s, fit)).isLessThan(fit.certificate().residual() + 1e-14);
    assertThat(fit.misfit()).isCloseTo(dense(method, s, 0.6 * scale).misfit(), within(1e-6));
  }

  /** The scan keeps only the chain, and S is 0 between next neighbours. */
  @Test
  void findsEdgesAtPairsThatTheScanDidNotKeep() {
    double[][] s = banded(60, 0.48, 0);
    Precision fit = sparse(plain(TIGHT, 1), s, 0.1, 59);
    assertThat(fit.lower().get(30, 28)).isPositive();
    assertThat(violation(plain(TIGHT, 1), s, fit)).isLessThan(1e-9);
  }

  @Property(tries = 12, seed = "303")
  void anUnfinishedFitSaysHowFarItIs(
      @ForAll long seed, @ForAll @IntRange(min = 1, max = 7) int steps) {
    double[][] s = Samples.correlation(Samples.correlated(seed, 80, 60, 0.2));
    Glasso method = plain(new Stopping(1e-9, steps), 1);
    Precision rough = sparse(method, s, 0.15, 900);
    assertThat(rough.certificate().converged()).isFalse();
    assertThat(violation(method, s, rough)).isLessThanOrEqualTo(rough.certificate().residual());
    assertThat(objective(s, rough) - objective(s, dense(method, s, 0.15)))
        .isPositive()
        .isLessThanOrEqualTo(Double.isNaN(rough.gap()) ? Double.MAX_VALUE : rough.gap());
  }

  @Test
  void aConstantNodeIsLeftOut() {
    double[][] s = banded(12, 0.4, 0.1);
    IntStream.range(0, 12).forEach(i -> s[i][5] = s[5][i] = 0);
    Glasso method = new Glasso(EdgePrior.NONE, true, false, TIGHT, 5);
    Precision fit = sparse(method, s, 0.2, 100);
    assertThat(fit.lower().rowSize(5)).isZero();
    assertThat(Samples.largestDifference(matrix(fit), matrix(dense(method, s, 0.2))))
        .isLessThan(1e-8);
  }

  @Test
  void withTooManyPairsItIsDenseOrRefuses() {
    double[][] s = banded(30, 0.4, 0.25);
    assertThat(violation(plain(TIGHT, 30), s, sparse(plain(TIGHT, 30), s, 0.2, 40)))
        .isLessThan(1e-9);
    assertThatThrownBy(() -> sparse(plain(TIGHT, 29), s, 0.2, 40))
        .isInstanceOf(SparseGlasso.TooDense.class)
        .hasMessageContaining("30 nodes are connected")
        .hasMessageContaining("takes 40 pairs");
  }

  @Test
  void refusesAnInverseThatDoesNotDecay() {
    double[][] s = Samples.correlation(Samples.correlated(304, 4, 12, 30));
    assertThatThrownBy(() -> sparse(plain(TIGHT, 1), s, 1e-6, 100))
        .isInstanceOf(SparseGlasso.TooDense.class)
        .hasMessageContaining("reaches too far");
  }

  /** Shifts put the smallest eigenvalue on either side of 0. */
  @Property(tries = 40, seed = "305")
  void provesDefinitenessOnlyWhereItHoldsAndInvertsWithinTheError(
      @ForAll long seed,
      @ForAll Topology.Shape shape,
      @ForAll @IntRange(min = -6, max = 6) int step,
      @ForAll boolean keepsColumns) {
    SparseRows weights = new Topology(shape, 80, 4, 3).draw(seed).adjacency();
    double[] spectrum =
        new EigenDecomposition(new Array2DRowRealMatrix(weights.dense())).getRealEigenvalues();
    double lowest = step > 0 ? 0.05 * step : -Math.pow(10, step);
    double[][] t = weights.withDiagonal(i -> lowest - spectrum[79]).dense();
    Optional<LocalInverse> inverse = LocalInverse.of(SparseRows.ofDense(t, true), RANGES);
    assertThat(inverse.isPresent()).isEqualTo(lowest > 0);
    if (lowest > 0) {
      assertThat(inverse.orElseThrow().floor()).isPositive().isLessThanOrEqualTo(lowest);
      SparseRows exact = SparseRows.ofDense(Samples.inverse(t), true);
      NodeRanges ranges = new NodeRanges(Workers.SERIAL, 2, keepsColumns ? 1 << 24 : 0);
      assertThat(inverse.orElseThrow().at(exact, 1e-5, ranges).orElseThrow())
          .containsExactly(exact.values(), within(1e-5));
    }
  }
}
