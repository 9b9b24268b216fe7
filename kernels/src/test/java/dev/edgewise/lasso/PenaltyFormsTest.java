package dev.edgewise.lasso;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.edgewise.graph.EdgePrior;
import dev.edgewise.linalg.DenseGram;
import dev.edgewise.linalg.Gram;
import dev.edgewise.linalg.Samples;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.linalg.SparseVector;
import dev.edgewise.solving.Stopping;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.math3.linear.MatrixUtils;
import org.junit.jupiter.api.Test;

class PenaltyFormsTest {
  @Property(tries = 300, seed = "214")
  void signsHoldWithoutAPenalty(@ForAll long seed) {
    Gram gram = new DenseGram(Samples.covariance(Samples.correlated(seed, 20, 6, 5)));
    Fit fit =
        Lasso.path(
                gram,
                List.of(Regression.on(0, 1, 6).withoutNegatives()),
                new double[1],
                null,
                new Stopping(1e-12, 100))
            .get(0);
    assertThat(Arrays.stream(fit.coefficients().values())).allMatch(value -> value > 0);
    for (int j = 1; j < 6; j++) {
      double pull = gram.entry(0, j) - fit.coefficients().row(0).dot(gram.dense()[j]);
      assertThat(fit.coefficients().get(0, j) == 0 ? pull : Math.abs(pull)).isLessThan(1e-9);
    }
  }

  private static final Stopping TIGHT = new Stopping(1e-10, 1000);

  private static double[] pulls(double[][] s, int target, double[] b) {
    double[] fitted = MatrixUtils.createRealMatrix(s).operate(b);
    return IntStream.range(0, s.length).mapToDouble(j -> s[target][j] - fitted[j]).toArray();
  }

  @Property(tries = 600, seed = "81")
  void groupsAreOptimalForAnyShapeAndCollinearity(
      @ForAll long seed,
      @ForAll @IntRange(min = 5, max = 120) int rows,
      @ForAll @IntRange(min = 2, max = 15) int groups,
      @ForAll @IntRange(min = 1, max = 4) int lags,
      @ForAll @IntRange(max = 20) int common,
      @ForAll boolean structural) {
    double[][] x = Samples.correlated(seed, rows, groups * (lags + 1), common);
    for (double[] row : x) {
      row[row.length - 1] = lags > 2 ? row[row.length - 1 - groups] : row[row.length - 1];
      row[groups] = groups > 8 ? 0 : row[groups];
    }
    double[][] s = Samples.covariance(x);
    int first = structural ? 0 : groups;
    for (Fit fit :
        Lasso.path(
            new DenseGram(s),
            List.of(Regression.on(1, first, s.length).inGroups(groups)),
            new double[] {1, 0.2, 0.01},
            null,
            TIGHT)) {
      double[] b = Samples.dense(fit.coefficients(), s.length)[0];
      double[] pulls = pulls(s, 1, b);
      assertThat(b[1]).isZero();
      for (int group = 0; group < groups; group++) {
        int[] members =
            IntStream.iterate(first + group, j -> j < s.length, j -> j + groups)
                .filter(j -> j != 1)
                .toArray();
        double norm = Math.sqrt(Arrays.stream(members).mapToDouble(j -> b[j] * b[j]).sum());
        double miss =
            Math.sqrt(
                Arrays.stream(members)
                    .mapToDouble(
                        j -> Math.pow(pulls[j] - (norm > 0 ? fit.penalty() * b[j] / norm : 0), 2))
                    .sum());
        double unit =
            Math.sqrt(
                s[1][1] * Arrays.stream(members).mapToDouble(j -> s[j][j]).max().orElseThrow());
        assertThat(miss - (norm > 0 ? 0 : fit.penalty())).isLessThanOrEqualTo(1.01e-10 * unit);
      }
      assertThat(fit.certificate().converged()).isTrue();
    }
  }

  @Test
  void anOrthonormalGroupShrinksTowardsZeroAsOne() {
    double[][] s = {{1, 0.3, -0.4}, {0.3, 1, 0}, {-0.4, 0, 1}};
    List<Fit> fits =
        Lasso.path(
            new DenseGram(s),
            List.of(Regression.on(0, 1, 3).inGroups(1)),
            new double[] {0.6, 0.25, 0},
            null,
            TIGHT);
    assertThat(fits.get(0).entryPenalty()).isCloseTo(0.5, within(1e-15));
    assertThat(fits.get(1).coefficients().values())
        .containsExactly(new double[] {0.15, -0.2}, within(1e-15));
    assertThat(fits.get(2).coefficients().values())
        .containsExactly(new double[] {0.3, -0.4}, within(1e-15));
  }

  @Property(tries = 60, seed = "82")
  void listedPredictorsFollowTheirWeightsAndSigns(
      @ForAll long seed,
      @ForAll @IntRange(min = 5, max = 60) int rows,
      @ForAll boolean nonnegative) {
    double[][] s = Samples.covariance(Samples.correlated(seed, rows, 20, 1));
    double[] weights = new Random(seed).doubles(8, 0.1, 3).toArray();
    weights[0] = nonnegative ? 1 : 0;
    Regression regression =
        Regression.on(0, 0, nonnegative ? 0 : 12)
            .with(new SparseVector(IntStream.range(12, 20).toArray(), weights));
    for (Fit fit :
        Lasso.path(
            new DenseGram(s),
            List.of(nonnegative ? regression.withoutNegatives() : regression),
            new double[] {Double.MAX_VALUE, 0.3, 0.01},
            null,
            TIGHT)) {
      double[] b = Samples.dense(fit.coefficients(), 20)[0];
      double[] pulls = pulls(s, 0, b);
      for (int j = nonnegative ? 12 : 1; j < 20; j++) {
        double threshold = fit.penalty() * (j < 12 ? 1 : weights[j - 12]);
        double miss =
            b[j] != 0
                ? Math.abs(pulls[j] - Math.copySign(threshold, b[j]))
                : (nonnegative ? pulls[j] : Math.abs(pulls[j])) - threshold;
        assertThat(miss).isLessThan(1.01e-10 * Math.sqrt(s[0][0] * s[j][j]));
        assertThat(nonnegative && b[j] < 0).isFalse();
      }
    }
  }

  /** The path starts from a fit that knows no prior, and so has barred coefficients. */
  @Property(tries = 200, seed = "83")
  void aPriorWeighsAndBarsLagsAndGroups(
      @ForAll long seed, @ForAll boolean grouped, @ForAll boolean structural) {
    int n = 7;
    double[][] s = Samples.covariance(Samples.correlated(seed, 40, 3 * n, 1));
    Gram gram = new DenseGram(s);
    RandomPrior known = RandomPrior.of(seed, n, true);
    Regression plain = Regression.on(2, structural ? 0 : n, 3 * n).inGroups(grouped ? n : 0);
    List<Regression> restricted = List.of(plain.restricted(known.prior(), n));
    SparseRows start =
        Lasso.path(gram, List.of(plain), new double[] {0.01}, null, TIGHT).get(0).coefficients();
    for (Fit fit :
        Lasso.path(gram, restricted, new double[] {Double.MAX_VALUE, 0.2, 0.02, 0}, start, TIGHT)) {
      double[] b = Samples.dense(fit.coefficients(), 3 * n)[0];
      double[] pulls = pulls(s, 2, b);
      double entry = 0;
      for (int j = plain.first(); j < 3 * n; j++) {
        int own = j;
        int[] members =
            IntStream.range(plain.first(), 3 * n)
                .filter(k -> k != 2 && (grouped ? k % n == own % n : k == own))
                .toArray();
        double bound = known.bound(fit.penalty(), 2, j % n);
        double norm = Math.sqrt(Arrays.stream(members).mapToDouble(k -> b[k] * b[k]).sum());
        double miss =
            Math.sqrt(
                Arrays.stream(members)
                    .mapToDouble(k -> Math.pow(pulls[k] - (norm > 0 ? bound * b[k] / norm : 0), 2))
                    .sum());
        assertThat(miss - (norm > 0 ? 0 : bound)).isLessThan(1e-9);
        entry =
            norm > 0 || members.length == 0
                ? entry
                : Math.max(entry, miss / known.factors()[2][j % n]);
      }
      assertThat(fit.certificate().converged()).isTrue();
      assertThat(fit.entryPenalty()).isCloseTo(entry, within(1e-9));
    }
  }

  @Test
  void aPriorMultipliesOrDropsListedNodesAndLeavesInputs() {
    SparseRows factors =
        SparseRows.ofEntries(4, new int[] {0, 0}, new int[] {1, 2}, new double[] {3, 0});
    Regression adaptive =
        Regression.on(0, 0, 0)
            .with(new SparseVector(new int[] {1, 2, 3, 7}, new double[] {2, 5, 0, 0}));
    SparseVector listed =
        adaptive
            .restricted(new EdgePrior(factors, Double.POSITIVE_INFINITY, new BitSet(), true), 4)
            .listed();
    assertThat(listed.indices()).containsExactly(1, 2, 7);
    assertThat(listed.values()).containsExactly(6, 0, 0);
    assertThat(adaptive.restricted(EdgePrior.NONE, 4)).isSameAs(adaptive);
  }
}
