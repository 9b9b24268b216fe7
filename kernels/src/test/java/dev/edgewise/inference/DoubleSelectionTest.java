package dev.edgewise.inference;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.edgewise.directed.Sem;
import dev.edgewise.graph.EdgePrior;
import dev.edgewise.lasso.Fit;
import dev.edgewise.linalg.DenseGram;
import dev.edgewise.linalg.Gram;
import dev.edgewise.linalg.Samples;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.pairs.Correction;
import dev.edgewise.solving.Stopping;
import dev.edgewise.statistical.FisherZ;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.FDistribution;
import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.math3.stat.regression.OLSMultipleLinearRegression;
import org.junit.jupiter.api.Test;

class DoubleSelectionTest {
  private static List<Effect> discoveries(
      double[][] x, EdgeModel model, Double penalty, double level) {
    Gram gram = new DenseGram(Samples.correlation(x));
    Pilot pilot = new Pilot(penalty, x.length, new Stopping(1e-10, 1000));
    Fit pilots =
        Fit.stack(
            IntStream.range(0, model.regressed())
                .mapToObj(v -> pilot.fit(gram, model.regression(v)))
                .toList());
    DoubleSelection selection =
        new DoubleSelection(
            model,
            pilot,
            pilots.coefficients(),
            FisherZ.among(model.nodes(), x.length, 3, new double[0][]),
            Samples.moments(x).deviations());
    List<Effect> all =
        IntStream.range(0, model.nodes())
            .boxed()
            .flatMap(target -> selection.into(gram, target, level).candidates().stream())
            .toList();
    double[] qValues =
        Correction.BH.qValues(
            all.stream().mapToDouble(Effect::pValue).toArray(),
            model.nodes() * (model.nodes() - 1L) / (model.isDirected() ? 1 : 2));
    return IntStream.range(0, all.size())
        .filter(k -> qValues[k] <= level)
        .mapToObj(all::get)
        .toList();
  }

  private static OLSMultipleLinearRegression regress(double[][] x, int target, int[] predictors) {
    OLSMultipleLinearRegression fit = new OLSMultipleLinearRegression();
    fit.newSampleData(
        Arrays.stream(x).mapToDouble(row -> row[target]).toArray(),
        Arrays.stream(x).map(row -> Vectors.gather(row, predictors)).toArray(double[][]::new));
    return fit;
  }

  private static double[][] noise(Random random, int rows, int columns) {
    double[][] x = new double[rows][columns];
    Arrays.stream(x).forEach(row -> Arrays.setAll(row, j -> random.nextGaussian()));
    return x;
  }

  private static List<List<Effect>> repeated(
      int count, EdgeModel model, Function<Random, double[][]> draw) {
    Random random = new Random(5);
    return IntStream.range(0, count)
        .mapToObj(k -> discoveries(draw.apply(random), model, null, 0.05))
        .toList();
  }

  private static double meanShare(List<List<Effect>> runs, Predicate<Effect> property) {
    return runs.stream()
        .mapToDouble(
            run -> (double) run.stream().filter(property).count() / Math.max(1, run.size()))
        .average()
        .orElseThrow();
  }

  private static boolean covers(Effect effect, double truth) {
    double[] ends = effect.interval();
    return ends[0] <= truth && truth <= ends[1];
  }

  @Test
  void withoutAPenaltyItIsStudentsTestOfLeastSquares() {
    double[][] x = Samples.mapped(Samples.correlated(3, 40, 6, 0.5), (j, value) -> value * (1 + j));
    List<Effect> found =
        discoveries(
            x, EdgeModel.undirected(EdgeModel.Kind.MEAN_COEFFICIENT, 6, EdgePrior.NONE), 0.0, 1);
    assertThat(found).hasSize(15);
    for (Effect edge : found) {
      int i = edge.target();
      int j = edge.source();
      OLSMultipleLinearRegression one =
          regress(x, i, IntStream.range(0, 6).filter(v -> v != i).toArray());
      OLSMultipleLinearRegression other =
          regress(x, j, IntStream.range(0, 6).filter(v -> v != j).toArray());
      double slope = one.estimateRegressionParameters()[1 + j];
      double t = slope / one.estimateRegressionParametersStandardErrors()[1 + j];
      assertThat(edge.weight())
          .isCloseTo((slope + other.estimateRegressionParameters()[i]) / 2, within(1e-9));
      assertThat(edge.pValue())
          .isCloseTo(2 * new TDistribution(34).cumulativeProbability(-Math.abs(t)), within(1e-9));
    }
  }

  /** The series alternate in opposite ways, so that persistence does not widen this pair's test. */
  @Test
  void lagsAreTestedTogetherByTheFTest() {
    double[][] series = noise(new Random(2), 200, 2);
    for (int t = 2; t < series.length; t++) {
      series[t][0] -= 0.6 * series[t - 1][0];
      series[t][1] += 0.5 * series[t - 1][1] + 0.2 * series[t - 2][0];
    }
    double[][] x = Samples.windows(series, 2);
    Effect edge = discoveries(x, EdgeModel.lagged(2, 2, EdgePrior.NONE), 0.0, 1).get(1);
    OLSMultipleLinearRegression full = regress(x, 1, new int[] {2, 3, 4, 5});
    double ratio =
        regress(x, 1, new int[] {3, 5}).calculateResidualSumOfSquares()
            / full.calculateResidualSumOfSquares();
    double[] slopes = full.estimateRegressionParameters();
    assertThat(edge.lag()).isEqualTo(2);
    assertThat(edge.weight()).isCloseTo(Math.hypot(slopes[1], slopes[3]), within(1e-9));
    assertThat(edge.pValue())
        .isCloseTo(
            1 - new FDistribution(2, 193).cumulativeProbability((ratio - 1) * 193 / 2),
            within(1e-10));
  }

  /** The bound is two standard errors above the level. */
  @Test
  void independentNodesThatOutnumberTheSamplesSeldomGiveAnEdge() {
    EdgeModel model = EdgeModel.undirected(EdgeModel.Kind.PARTIAL_CORRELATION, 40, EdgePrior.NONE);
    assertThat(meanShare(repeated(500, model, random -> noise(random, 25, 40)), edge -> true))
        .isBetween(0.01, 0.07);
  }

  @Test
  void aStrongChainHoldsTheLevelAndItsIntervalsCover() {
    List<List<Effect>> runs =
        repeated(
            30,
            EdgeModel.undirected(EdgeModel.Kind.PARTIAL_CORRELATION, 50, EdgePrior.NONE),
            random -> {
              double[][] x = noise(random, 200, 50);
              for (double[] row : x) {
                Arrays.setAll(row, j -> j == 0 ? row[0] : 0.96 * row[j - 1] + 0.28 * row[j]);
              }
              return x;
            });
    assertThat(meanShare(runs, edge -> edge.target() - edge.source() > 1)).isLessThan(0.06);
    List<Effect> inner =
        runs.stream()
            .flatMap(List::stream)
            .filter(e -> e.target() - e.source() == 1 && e.source() > 0 && e.target() < 49)
            .toList();
    assertThat(inner).hasSize(30 * 47);
    assertThat(meanShare(List.of(inner), edge -> covers(edge, 0.96 / (1 + 0.96 * 0.96))))
        .isBetween(0.93, 0.97);
  }

  @Test
  void persistentSeriesWithoutLinksSeldomGiveAnEdge() {
    List<List<Effect>> runs =
        repeated(
            300,
            EdgeModel.lagged(12, 1, EdgePrior.NONE),
            random -> {
              double[][] x = noise(random, 200, 12);
              for (int t = 1; t < x.length; t++) {
                Vectors.addScaled(0.95, x[t - 1], x[t], 0, 12);
              }
              return Samples.windows(x, 1);
            });
    assertThat(meanShare(runs, edge -> true)).isLessThan(0.075);
  }

  /** Least squares would find every edge of this chain in both directions. */
  @Test
  void inputsTellCauseFromEffect() {
    List<List<Effect>> runs =
        repeated(
            60,
            EdgeModel.structural(new Sem(IntStream.range(15, 30).toArray()), EdgePrior.NONE),
            random -> {
              double[][] x = noise(random, 400, 30);
              for (double[] row : x) {
                for (int j = 0; j < 15; j++) {
                  row[j] += row[15 + j] + (j == 0 ? 0 : 0.6 * row[j - 1]);
                }
              }
              return x;
            });
    assertThat(meanShare(runs, edge -> edge.target() != edge.source() + 1)).isLessThan(0.065);
    List<Effect> right =
        runs.stream().flatMap(List::stream).filter(e -> e.target() == e.source() + 1).toList();
    assertThat(right).hasSize(60 * 14);
    assertThat(meanShare(List.of(right), edge -> covers(edge, 0.6))).isBetween(0.93, 0.97);
  }
}
