package dev.edgewise.smooth;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.edgewise.graph.EdgePrior;
import dev.edgewise.graph.Graph;
import dev.edgewise.linalg.DenseGram;
import dev.edgewise.linalg.Packed;
import dev.edgewise.linalg.Samples;
import dev.edgewise.pairs.Above;
import dev.edgewise.pairs.PairList;
import dev.edgewise.pairs.Pairs;
import dev.edgewise.solving.Milestones;
import dev.edgewise.solving.Stopping;
import dev.edgewise.spectral.Shift;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;

class AlternatingTest {
  private static final Stopping TIGHT = new Stopping(1e-9, 5000);

  /** Its finite factors must have no effect. */
  private static EdgePrior prior(boolean restricted, long seed, int nodes) {
    return restricted ? Priors.random(seed, nodes, 1, 0, 3, Priors.BARRED) : EdgePrior.NONE;
  }

  private static RealMatrix laplacian(Graph graph) {
    return MatrixUtils.createRealMatrix(
        Shift.of(Shift.Kind.LAPLACIAN, graph.adjacency(), false).matrix().dense());
  }

  /** A row per sample, as the signals have. */
  private static RealMatrix denoised(double[][] x, Graph graph, double alpha) {
    return MatrixUtils.createRealMatrix(x)
        .multiply(
            MatrixUtils.inverse(
                laplacian(graph)
                    .scalarMultiply(alpha)
                    .add(MatrixUtils.createRealIdentityMatrix(graph.nodes()))));
  }

  private static double cost(double[][] x, Graph graph, double alpha) {
    RealMatrix y = denoised(x, graph, alpha);
    return Math.pow(y.subtract(MatrixUtils.createRealMatrix(x)).getFrobeniusNorm(), 2)
        + alpha * y.multiply(laplacian(graph)).multiply(y.transpose()).getTrace();
  }

  private static void assertFallsTo(double[] objectives, double last) {
    IntStream.range(1, objectives.length)
        .forEach(
            k -> assertThat(objectives[k]).isLessThanOrEqualTo(objectives[k - 1] * (1 + 1e-11)));
    assertThat(objectives[objectives.length - 1]).isCloseTo(last, withinPercentage(1e-8));
  }

  @Property(tries = 20, seed = "310")
  void factorAnalysisFallsToAStationaryPoint(
      @ForAll long seed,
      @ForAll @IntRange(min = 3, max = 60) int rows,
      @ForAll @IntRange(min = 1, max = 10) int tenths,
      @ForAll boolean restricted) {
    double[][] x = Samples.mapped(Samples.correlated(seed, rows, 20, 1), (j, value) -> value + 50);
    double alpha = tenths / 10.0;
    EdgePrior prior = prior(restricted, seed, 20);
    FactorAnalysis model = new FactorAnalysis(alpha, TIGHT).restricted(prior);
    double beta = model.betaFor(SmoothTest.distances(x), 4);
    Alternated found = model.learn(SmoothTest.distances(x), beta);
    Graph graph = found.graph();
    Priors.assertAllowed(graph, prior);
    assertThat(found.certificate().converged()).isTrue();
    assertThat(graph.edgeCount()).isCloseTo(40, withinPercentage(10));
    assertThat(laplacian(graph).getTrace()).isCloseTo(20, within(1e-8));
    assertThat(found.objectives()).hasSizeGreaterThan(2);
    assertFallsTo(
        found.objectives(),
        cost(x, graph, alpha) + beta / 2 * Math.pow(laplacian(graph).getFrobeniusNorm(), 2));
    double[][] z = SmoothTest.distances(denoised(x, graph, alpha).getData());
    double[][] l = laplacian(graph).getData();
    BiFunction<Integer, Integer, Double> slope =
        (i, j) -> alpha * z[i][j] / beta + l[i][i] + l[j][j] - 2 * l[i][j];
    double level = slope.apply(graph.sources()[0], graph.targets()[0]);
    for (int i = 0; i < 20; i++) {
      for (int j = 0; j < i; j++) {
        assertThat(slope.apply(i, j) - level)
            .isBetween(
                prior.allows(i, j) ? -1e-7 : -Double.MAX_VALUE,
                l[i][j] < 0 ? 1e-7 : Double.MAX_VALUE);
      }
    }
  }

  @Property(tries = 40, seed = "311")
  void noisySelectionFallsToEdgesThatAreBestForItsSignals(
      @ForAll long seed,
      @ForAll boolean relaxed,
      @ForAll @IntRange(min = 3, max = 60) int rows,
      @ForAll @IntRange(min = 1, max = 40) int edges,
      @ForAll boolean restricted) {
    double[][] x = Samples.correlated(seed, rows, 16, 0);
    EdgePrior prior = prior(restricted, seed, 16);
    EdgeSelection model = new EdgeSelection(edges, 0.7, new Stopping(1e-8, 1000)).restricted(prior);
    Alternated found =
        relaxed ? model.relax(SmoothTest.distances(x)) : model.alternate(SmoothTest.distances(x));
    assertThat(found.certificate().converged()).as("%s", found.certificate()).isTrue();
    assertThat(found.graph().weights()).hasSize(edges).containsOnly(1);
    Priors.assertAllowed(found.graph(), prior);
    assertFallsTo(found.objectives(), cost(x, found.graph(), 0.7));
    double[][] z = SmoothTest.distances(denoised(x, found.graph(), 0.7).getData());
    assertThat(
            IntStream.range(0, edges)
                .mapToDouble(e -> z[found.graph().sources()[e]][found.graph().targets()[e]])
                .sum())
        .isCloseTo(
            IntStream.range(0, 16)
                .boxed()
                .flatMapToDouble(
                    i ->
                        IntStream.range(0, i)
                            .filter(j -> prior.allows(i, j))
                            .mapToDouble(j -> z[i][j]))
                .sorted()
                .limit(edges)
                .sum(),
            withinPercentage(1e-6));
  }

  /**
   * Moving a little weight between any two pairs, as far as the bounds allow, raises the objective.
   */
  @Property(tries = 10, seed = "312")
  void theRelaxationIsMinimal(@ForAll long seed, @ForAll boolean restricted) {
    EdgePrior prior = restricted ? EdgePrior.NONE.withSources(5, new int[] {1, 3}) : EdgePrior.NONE;
    double[][] x = Samples.correlated(seed, 12, 5, 0);
    double[][] solved =
        new Relaxation(SmoothTest.distances(x), new EdgeSelection(5, 2, TIGHT, prior))
            .solve(Milestones.NONE)
            .weights();
    PairList pairs = Above.of(Pairs.of(new DenseGram(solved)), (i, j, weight) -> weight, 0);
    double[] weights = pairs.map((i, j, weight) -> weight);
    RealMatrix signals = MatrixUtils.createRealMatrix(x);
    ToDoubleFunction<double[]> objective =
        w ->
            denoised(x, pairs.graph(5, w), 2)
                .add(signals.multiply(laplacian(pairs.graph(5, w))).scalarMultiply(2))
                .multiply(signals.transpose())
                .getTrace();
    assertThat(Arrays.stream(weights).sum()).isCloseTo(5, within(1e-10));
    Priors.assertAllowed(pairs.graph(5, weights), prior);
    for (int move = 0; move < 100; move++) {
      double[] moved = weights.clone();
      moved[move / 10] += 1e-4;
      moved[move % 10] -= 1e-4;
      if (move / 10 != move % 10
          && prior.allows(pairs.higher(move / 10), pairs.lower(move / 10))
          && moved[move / 10] <= 1
          && moved[move % 10] >= 0) {
        assertThat(objective.applyAsDouble(moved)).isGreaterThan(objective.applyAsDouble(weights));
      }
    }
  }

  @Test
  void selectionTakesAllOfTooFewAllowedPairs() {
    double[][] z = SmoothTest.distances(Samples.correlated(1, 12, 8, 0));
    EdgeSelection model =
        new EdgeSelection(20, 1, TIGHT).restricted(EdgePrior.NONE.withSources(8, new int[] {0}));
    assertThat(List.of(model.alternate(z), model.relax(z)))
        .allMatch(found -> found.certificate().converged())
        .allSatisfy(
            found -> assertThat(found.graph().degrees()).containsExactly(7, 1, 1, 1, 1, 1, 1, 1));
  }

  @Test
  void factorAnalysisTakesAllOfTooFewAllowedPairs() {
    double[][] z = SmoothTest.distances(Samples.correlated(1, 12, 8, 0));
    FactorAnalysis model =
        new FactorAnalysis(0.1, TIGHT).restricted(EdgePrior.NONE.withSources(8, new int[] {0}));
    Alternated found = model.learn(z, model.betaFor(z, 5));
    assertThat(found.certificate().converged()).isTrue();
    assertThat(found.graph().degrees()).containsExactly(7, 1, 1, 1, 1, 1, 1, 1);
  }

  @Test
  void aRestrictedLayerKeepsTheRestrictedSolution() {
    double[][] z = SmoothTest.distances(Samples.correlated(1, 12, 10, 0));
    EdgePrior prior = prior(true, 1, 10);
    double[] solution =
        Packed.of(laplacian(new FactorAnalysis(0.1, TIGHT, prior).learn(z, 1).graph()).getData());
    assertThat(FactorLayer.of(z, 0.1, 1, prior).next(solution).prox(0, solution, 1))
        .containsExactly(solution, within(1e-7));
  }

  @Test
  void stoppedRunsGoOnToTheSameAnswers() {
    double[][] z = SmoothTest.distances(Samples.correlated(3, 12, 30, 0));
    FactorAnalysis factors = new FactorAnalysis(0.1, new Stopping(1e-5, 100));
    EdgeSelection selection = new EdgeSelection(60, 0.7, TIGHT);
    Stream.<Function<Milestones, Alternated>>of(
            milestones -> factors.learn(z, factors.betaFor(z, 4, milestones), milestones),
            milestones -> selection.alternate(z, milestones),
            milestones -> selection.relax(z, milestones))
        .forEach(
            run ->
                KeptMilestones.assertResumes(
                    true,
                    run,
                    (found, plain) ->
                        assertThat(found).usingRecursiveComparison().isEqualTo(plain)));
  }
}
