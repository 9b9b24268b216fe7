package dev.edgewise.glm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.edgewise.graph.Rule;
import dev.edgewise.lasso.Fit;
import dev.edgewise.lasso.Lasso;
import dev.edgewise.lasso.RandomPrior;
import dev.edgewise.linalg.DenseGram;
import dev.edgewise.linalg.Samples;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.solving.PathSolver;
import dev.edgewise.solving.Stopping;
import dev.edgewise.statistical.Neighborhood;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class GlmTest {
  private static Glm model(double[][] x, List<Family> families, boolean standardize) {
    return Glm.of(
        families, rows(x).marginals(x[0].length, 0), standardize, new Stopping(1e-10, 200));
  }

  private static CountedRows rows(double[][] x) {
    CountedRows.Builder rows = new CountedRows.Builder();
    Arrays.stream(x).forEach(row -> rows.add(row, new double[] {1}));
    return rows.build();
  }

  private static List<GlmFit> solve(Glm glm, double[][] x, double... penalties) {
    return glm.solver(Design.of(glm.variables(), rows(x), subset -> true)).solve(penalties, null);
  }

  /** The largest violation of optimality, worked out row by row on the plain values. */
  private static double violation(
      Glm glm, GlmFit fit, double[][] x, ToDoubleBiFunction<Integer, Integer> bound) {
    int n = x[0].length;
    double[][] b = Samples.dense(fit.fit().coefficients(), n);
    double worst = 0;
    for (int i = 0; i < n; i++) {
      double[] gradient = new double[n];
      double intercept = 0;
      for (double[] row : x) {
        double eta = glm.plainIntercept(fit, i) + Vectors.dot(b[i], row, 0, n);
        double slope =
            switch (glm.variables().get(i).family()) {
              case GAUSSIAN -> eta - row[i];
              case BERNOULLI -> -row[i] / (1 + Math.exp(row[i] * eta));
              case POISSON -> Math.exp(eta) - row[i];
            };
        Vectors.addScaled(slope / x.length, row, gradient, 0, n);
        intercept += slope / x.length;
      }
      worst = Math.max(worst, Math.abs(intercept));
      for (int j = 0; j < n; j++) {
        double miss =
            b[i][j] == 0
                ? Math.abs(gradient[j]) - bound.applyAsDouble(i, j)
                : Math.abs(gradient[j] + Math.signum(b[i][j]) * bound.applyAsDouble(i, j));
        worst = i == j ? worst : Math.max(worst, miss);
      }
    }
    return worst;
  }

  @Property(tries = 30, seed = "220")
  void allFamiliesAreOptimalAlongAPath(
      @ForAll long seed,
      @ForAll @IntRange(min = 20, max = 1500) int rows,
      @ForAll @IntRange(min = 3, max = 30) int n) {
    double[][] x =
        Samples.mapped(
            Samples.correlated(seed, rows, n, 0.7),
            (j, value) ->
                j % 3 == 0
                    ? value + 3
                    : j % 3 == 1 ? Math.signum(value - 0.3) : Math.floor(Math.exp(value / 2 + 1)));
    Glm glm = model(x, IntStream.range(0, n).mapToObj(j -> Family.values()[j % 3]).toList(), false);
    for (GlmFit fit : solve(glm, x, 0.3, 0.05, 0.01)) {
      assertThat(fit.certificate().converged()).as("%s", fit.certificate()).isTrue();
      assertThat(violation(glm, fit, x, (i, j) -> fit.penalty())).isLessThan(1e-7);
    }
  }

  @Property(tries = 5, seed = "221")
  void gaussianNodesGiveTheLassoOnCorrelations(@ForAll long seed) {
    double[][] x = Samples.correlated(seed, 60, 12, 1);
    Fit found =
        solve(model(x, Collections.nCopies(12, Family.GAUSSIAN), true), x, 0.1).get(0).fit();
    Fit lasso =
        Lasso.path(
                new DenseGram(Samples.correlation(x)),
                Neighborhood.regressions(12),
                new double[] {0.1},
                null,
                new Stopping(1e-12, 100))
            .get(0);
    assertThat(
            Samples.largestDifference(
                Samples.dense(found.coefficients(), 12), Samples.dense(lasso.coefficients(), 12)))
        .isLessThan(1e-8);
    assertThat(found.unexplained()).containsExactly(lasso.unexplained(), within(1e-8));
  }

  /**
   * With two balanced copies the loss is {@code log(1 + exp(-b))}, whose slope is lambda at {@code
   * b = log(1 / lambda - 1)}.
   */
  @Test
  void perfectSeparationEnds() {
    double[][] x = {{1, 1}, {-1, -1}, {1, 1}, {-1, -1}};
    Glm glm = model(x, Collections.nCopies(2, Family.BERNOULLI), false);
    List<GlmFit> fits = solve(glm, x, 0.01, 0);
    assertThat(rows(x).rows()).hasNumberOfRows(2);
    assertThat(fits.get(0).fit().coefficients().get(0, 1)).isCloseTo(Math.log(99), within(1e-7));
    assertThat(fits.get(1).fit().coefficients().get(0, 1)).isBetween(20.0, 40.0);
    assertThat(glm.isSeparated(fits.get(0), 0)).isFalse();
    assertThat(glm.isSeparated(fits.get(1), 0)).isTrue();
  }

  @Test
  void aCategoryThatIsAbsentFromTheseRowsIsolatesItsNode() {
    double[][] x =
        Samples.mapped(Samples.correlated(222, 200, 4, 2), (j, value) -> Math.signum(value));
    Glm glm = model(x, Collections.nCopies(4, Family.BERNOULLI), false);
    GlmFit fit =
        solve(glm, Arrays.stream(x).filter(row -> row[2] > 0).toArray(double[][]::new), 0.001)
            .get(0);
    assertThat(fit.certificate().converged()).isTrue();
    assertThat(Neighborhood.graph(fit.fit().coefficients(), Rule.OR).degrees())
        .containsExactly(2, 2, 0, 2);
  }

  @Property(tries = 30, seed = "223")
  void aPriorWeighsAndBarsFromAnyStart(@ForAll long seed) {
    double[][] x =
        Samples.mapped(
            Samples.correlated(seed, 300, 9, 0.7),
            (j, value) ->
                j % 3 == 0
                    ? value
                    : j % 3 == 1 ? Math.signum(value) : Math.floor(Math.exp(value / 2 + 1)));
    Glm plain =
        model(x, IntStream.range(0, 9).mapToObj(j -> Family.values()[j % 3]).toList(), false);
    RandomPrior known = RandomPrior.of(seed, 9, true);
    Glm glm = plain.restricted(known.prior()).on(rows(x).marginals(9, 0)).regressing(9, 0);
    PathSolver<GlmFit> solver = glm.solver(Design.of(glm.variables(), rows(x), subset -> true));
    List<GlmFit> fits =
        new ArrayList<>(solver.solve(new double[] {PathSolver.SPARSEST, 0.1, 0}, null));
    fits.addAll(
        solver.solve(new double[] {0.05, PathSolver.SPARSEST}, solve(plain, x, 0.01).get(0)));
    for (GlmFit fit : fits) {
      assertThat(fit.certificate().converged()).as("%s", fit.certificate()).isTrue();
      assertThat(violation(glm, fit, x, (i, j) -> known.bound(fit.penalty(), i, j)))
          .isLessThan(1e-7);
    }
    double entry = fits.get(0).entryPenalty();
    List<GlmFit> around = solver.solve(new double[] {1.001 * entry, 0.999 * entry}, null);
    assertThat(around.get(0).size()).isEqualTo(fits.get(0).size());
    assertThat(around.get(1).size() > fits.get(0).size()).isEqualTo(entry > 0);
  }
}
