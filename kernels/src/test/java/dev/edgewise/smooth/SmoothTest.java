package dev.edgewise.smooth;

import static dev.edgewise.smooth.Priors.BARRED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.edgewise.graph.EdgePrior;
import dev.edgewise.graph.Graph;
import dev.edgewise.linalg.DenseGram;
import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.Packed;
import dev.edgewise.linalg.Samples;
import dev.edgewise.pairs.Above;
import dev.edgewise.pairs.Key;
import dev.edgewise.pairs.Nearest;
import dev.edgewise.pairs.PairCollector;
import dev.edgewise.pairs.Pairs;
import dev.edgewise.pairs.Rounded;
import dev.edgewise.solving.Certificate;
import dev.edgewise.solving.Layer;
import dev.edgewise.solving.Stopping;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SmoothTest {
  private static final Stopping TIGHT = new Stopping(1e-10, 1000);

  static double[][] distances(double[][] x) {
    double[][] nodes = Matrices.transposed(x);
    return Arrays.stream(nodes)
        .map(
            one ->
                Arrays.stream(nodes)
                    .mapToDouble(
                        other ->
                            IntStream.range(0, x.length)
                                .mapToDouble(r -> Math.pow(one[r] - other[r], 2))
                                .sum())
                    .toArray())
        .toArray(double[][]::new);
  }

  /** Clustered points with an outlier, and on a lattice with many ties and duplicates. */
  private static double[][] hostile(long seed, int rows, int n, boolean lattice, double scale) {
    return distances(
        Samples.mapped(
            Samples.correlated(seed, rows, n, 0),
            (j, value) ->
                scale * ((lattice ? Math.rint(value) : value) + (j == 1 ? 300 : j % 3 * 4))));
  }

  private static Smooth.Solution learn(
      double[][] z, SmoothModel model, double alpha, double beta, double degree) {
    Smooth.Solution solution =
        new Smooth(model, alpha, beta, degree, TIGHT).learn(Pairs.of(new DenseGram(z)));
    assertThat(solution.certificate().converged()).as("%s", solution.certificate()).isTrue();
    return solution;
  }

  /** Over all pairs, the derivative is 0 where there is weight, and not negative elsewhere. */
  private static void assertOptimal(double[][] z, SmoothModel model, Smooth.Solution solution) {
    assertOptimal(z, model, solution, EdgePrior.NONE);
  }

  private static void assertOptimal(
      double[][] z, SmoothModel model, Smooth.Solution solution, EdgePrior prior) {
    assertThat(solution.certificate().converged()).as("%s", solution.certificate()).isTrue();
    Priors.assertAllowed(solution.graph(), prior);
    double[][] w = solution.graph().adjacency().dense();
    double[] d = Arrays.stream(w).mapToDouble(row -> Arrays.stream(row).sum()).toArray();
    double beta = solution.beta();
    int a = solution.graph().sources()[0];
    int b = solution.graph().targets()[0];
    double multiplier = 2 * prior.of(a, b) * z[a][b] + beta * (2 * w[a][b] + d[a] + d[b]);
    double worst = 0;
    for (int i = 0; i < z.length; i++) {
      for (int j = 0; j < i; j++) {
        double pull =
            model == SmoothModel.LOG_DEGREE
                ? solution.alpha() / d[i] + solution.alpha() / d[j]
                : multiplier;
        double slope =
            (2 * prior.of(i, j) * z[i][j]
                    + beta * (2 * w[i][j] + (model == SmoothModel.LOG_DEGREE ? 0 : d[i] + d[j]))
                    - pull)
                / pull;
        worst =
            prior.allows(i, j) ? Math.max(worst, w[i][j] > 0 ? Math.abs(slope) : -slope) : worst;
      }
    }
    assertThat(worst).isLessThan(1e-9);
    if (model == SmoothModel.L2_DEGREE) {
      assertThat(Arrays.stream(d).sum()).isCloseTo(z.length, withinPercentage(1e-7));
    }
  }

  @Property(tries = 200, seed = "300")
  void optimalOverAllPairsForAnyBetaAndUnits(
      @ForAll long seed,
      @ForAll SmoothModel model,
      @ForAll @IntRange(min = 1, max = 30) int rows,
      @ForAll @IntRange(min = 2, max = 90) int n,
      @ForAll boolean lattice,
      @ForAll @IntRange(min = -6, max = 6) int magnitude,
      @ForAll @IntRange(min = -9, max = 5) int size) {
    double scale = Math.pow(1e20, magnitude);
    double[][] z = hostile(seed, rows, n, lattice, scale);
    assertOptimal(
        z,
        model,
        learn(z, model, 2 * scale * scale, Math.pow(10, size) * scale * scale, Double.NaN));
  }

  @Property(tries = 60, seed = "301")
  void betaZeroIsSolvedExactly(
      @ForAll long seed,
      @ForAll SmoothModel model,
      @ForAll @IntRange(min = 1, max = 30) int rows,
      @ForAll @IntRange(min = 2, max = 90) int n) {
    double[][] z = hostile(seed, rows, n, false, 1);
    Smooth.Solution solution = learn(z, model, 1, 0, Double.NaN);
    assertOptimal(z, model, solution);
    assertThat(solution.graph().edgeCount()).isLessThanOrEqualTo(n);
  }

  @Property(tries = 10, seed = "302")
  void betaZeroWithDuplicatesIsBoundedAndSaysSo(@ForAll long seed) {
    Smooth.Solution solution =
        learn(hostile(seed, 2, 80, true, 1), SmoothModel.LOG_DEGREE, 1, 0, Double.NaN);
    assertThat(solution.floored()).isTrue();
    assertThat(solution.graph().degrees()).doesNotContain(0);
  }

  @Property(tries = 40, seed = "303")
  void theDegreeIsMetAndItsParametersGiveTheSameGraph(
      @ForAll long seed,
      @ForAll SmoothModel model,
      @ForAll @IntRange(min = 2, max = 60) int rows,
      @ForAll @IntRange(min = 2, max = 40) int degree) {
    double[][] z = hostile(seed, rows, 120, false, 1e-7);
    Smooth.Solution solution = learn(z, model, Double.NaN, Double.NaN, degree);
    assertThat(solution.graph().edgeCount() / 60.0).isCloseTo(degree, withinPercentage(2));
    assertOptimal(z, model, solution);
    assertThat(learn(z, model, solution.alpha(), solution.beta(), Double.NaN).graph().weights())
        .containsExactly(solution.graph().weights(), within(1e-7));
  }

  @ParameterizedTest
  @EnumSource(SmoothModel.class)
  void identicalNodesGiveTheCompleteGraph(SmoothModel model) {
    assertThat(learn(new double[40][40], model, Double.NaN, Double.NaN, 3).graph().edgeCount())
        .isEqualTo(780);
  }

  /** Distances that skip every pair which a collector lets them, and count those they pass on. */
  private record Skipping(double[][] z, BitSet some, AtomicInteger passed) implements Pairs {
    Skipping(double[][] z) {
      this(z, new BitSet(), new AtomicInteger());
      some.set(0, z.length);
    }

    @Override
    public int nodes() {
      return z.length;
    }

    @Override
    public Pairs around(int[] nodes) {
      BitSet wanted = new BitSet();
      Arrays.stream(nodes).forEach(wanted::set);
      return new Skipping(z, wanted, passed);
    }

    @Override
    public <S extends PairCollector<S>> S scan(PairCollector.Factory<S> collectors) {
      S collector = collectors.create();
      for (int i = 0; i < z.length; i++) {
        assertThat(Double.isFinite(collector.allowance(i)))
            .isEqualTo(Double.isFinite(collector.allowance(0)));
        for (int j = 0; j < i; j++) {
          if ((some.get(i) || some.get(j))
              && z[i][j] <= Math.max(collector.limit(i), collector.limit(j))
              && z[i][j] <= collector.allowance(i) + collector.allowance(j)) {
            passed.incrementAndGet();
            collector.accept(i, j, 1, new double[] {z[i][j]});
          }
        }
      }
      return collector;
    }
  }

  private static EdgePrior prior(long seed, int n, int kind) {
    return switch (kind) {
      case 0 -> Priors.random(seed, n, 1, BARRED);
      case 1 -> Priors.random(seed, n, BARRED, BARRED, BARRED, BARRED, BARRED, BARRED, 1, 0.2);
      case 2 -> Priors.random(seed, n, 1, 1, 1, 0.01, 0.3, 5, BARRED);
      case 3 -> Priors.of(n, 2, (i, j) -> i % 7 == 0 && j % 9 == 0 ? 0 : 2);
      default -> EdgePrior.NONE.withSources(n, new int[] {0, 2});
    };
  }

  @Property(tries = 300, seed = "304")
  void optimalUnderAPriorThoughScansSkipPairs(
      @ForAll long seed,
      @ForAll SmoothModel model,
      @ForAll @IntRange(min = 3, max = 90) int n,
      @ForAll @IntRange(min = 0, max = 4) int kind,
      @ForAll boolean lattice,
      @ForAll @IntRange(min = -3, max = 5) int size) {
    double[][] z = hostile(seed, 6, n, lattice, 1);
    EdgePrior prior = prior(seed, n, kind);
    Smooth.Solution solution =
        new Smooth(model, 2, Math.pow(10, size), Double.NaN, TIGHT)
            .restricted(prior)
            .learn(new Skipping(z));
    assertOptimal(z, model, solution, prior);
    Graph graph = solution.graph();
    assertThat(solution.distances())
        .containsExactly(
            IntStream.range(0, graph.edgeCount())
                .mapToDouble(e -> z[graph.sources()[e]][graph.targets()[e]])
                .toArray());
  }

  @Property(tries = 20, seed = "305")
  void betaZeroUnderAPrior(@ForAll long seed, @ForAll SmoothModel model) {
    double[][] z = hostile(seed, 6, 60, false, 1);
    Smooth smooth = new Smooth(model, 1, 0, Double.NaN, TIGHT);
    assertOptimal(
        z, model, smooth.restricted(prior(seed, 60, 2)).learn(new Skipping(z)), prior(seed, 60, 2));
    Smooth.Solution free = smooth.restricted(prior(seed, 60, 3)).learn(new Skipping(z));
    assertThat(free.certificate().converged()).isTrue();
    assertThat(free.floored()).isEqualTo(model == SmoothModel.LOG_DEGREE);
  }

  @Property(tries = 30, seed = "306")
  void theDegreeIsMetThoughMostNodesHaveNoPair(@ForAll long seed, @ForAll SmoothModel model) {
    double[][] z = hostile(seed, 6, 200, false, 1);
    EdgePrior prior = Priors.of(200, BARRED, (i, j) -> i % 5 == 0 && j % 5 == 0 ? 1 : BARRED);
    Smooth.Solution solution =
        new Smooth(model, Double.NaN, Double.NaN, 6, TIGHT)
            .restricted(prior)
            .learn(new Skipping(z));
    assertOptimal(z, model, solution, prior);
    assertThat(solution.graph().edgeCount()).isCloseTo(600, withinPercentage(1));
  }

  @Property(tries = 60, seed = "307")
  void tooFewAllowedPairsGiveAsManyEdgesAsTheModelCan(
      @ForAll long seed, @ForAll SmoothModel model, @ForAll boolean stars) {
    double[][] z = hostile(seed, 6, 30, false, 1);
    EdgePrior prior =
        stars
            ? prior(seed, 30, 4)
            : Priors.of(30, BARRED, (i, j) -> i == j + 1 || i == 20 ? 1 : BARRED);
    Smooth.Solution solution =
        new Smooth(model, Double.NaN, Double.NaN, 10, TIGHT)
            .restricted(prior)
            .learn(new Skipping(z));
    assertOptimal(z, model, solution, prior);
    assertThat(solution.graph().edgeCount())
        .isGreaterThanOrEqualTo(
            new Smooth(model, 1, 1e14, Double.NaN, TIGHT)
                .restricted(prior)
                .learn(new Skipping(z))
                .graph()
                .edgeCount());
  }

  @Test
  void noAllowedPairIsRefused() {
    Pairs pairs = new Skipping(hostile(1, 6, 5, false, 1));
    EdgePrior none = EdgePrior.NONE.withSources(5, new int[0]);
    assertThatIllegalArgumentException()
        .isThrownBy(
            () -> new Smooth(SmoothModel.LOG_DEGREE, 1, 1, 2, TIGHT).restricted(none).learn(pairs));
    assertThatIllegalArgumentException().isThrownBy(() -> EdgeSelection.nearest(pairs, 2, none));
    assertThatIllegalArgumentException().isThrownBy(() -> new AllPairs(5, none));
  }

  @Property(tries = 40, seed = "308")
  void collectorsRankByWeightedDistance(
      @ForAll long seed, @ForAll @IntRange(min = 0, max = 4) int kind) {
    double[][] z = hostile(seed, 6, 50, false, 1);
    EdgePrior prior = prior(seed, 50, kind);
    Key key = Key.nearest(prior);
    Key cost = (i, j, distance) -> prior.of(i, j) * distance;
    double[] sorted =
        IntStream.range(0, 2500)
            .filter(k -> k % 50 < k / 50)
            .mapToDouble(k -> cost.of(k / 50, k % 50, z[k / 50][k % 50]))
            .sorted()
            .toArray();
    assertThat(EdgeSelection.nearest(new Skipping(z), 40, prior).map(cost))
        .containsExactlyInAnyOrder(Arrays.copyOf(sorted, 40));
    assertThat(Above.of(new Skipping(z), new Rounded(key), Rounded.round(-sorted[39])).map(cost))
        .containsExactlyInAnyOrder(Arrays.copyOf(sorted, 40));
    Nearest nearest = Nearest.of(new Skipping(z), key, 1);
    for (int i = 0; i < 50; i++) {
      int node = i;
      double least =
          IntStream.range(0, 50)
              .filter(j -> j != node)
              .mapToDouble(j -> cost.of(node, j, z[node][j]))
              .min()
              .orElseThrow();
      assertThat(nearest.isFull(i) ? -nearest.bound(i) : BARRED).isEqualTo(least);
    }
  }

  @Test
  void aFactorOfZeroLeavesOtherNodesPairsToBeSkipped() {
    Skipping pairs = new Skipping(hostile(1, 6, 300, false, 1));
    Nearest.of(pairs, Key.nearest(Priors.of(300, 1, (i, j) -> i == 1 ? 0 : 1)), 2);
    assertThat(pairs.passed.get()).isLessThan(300 * 299 / 2 / 4);
  }

  @ParameterizedTest
  @EnumSource(SmoothModel.class)
  void aLayerAloneHasTheSameOptimum(SmoothModel model) {
    double[][] z = distances(Samples.correlated(1, 6, 12, 0));
    EdgePrior prior = Priors.random(1, 12, 1, 0, 0.3, 5, BARRED);
    Layer layer = SmoothLayer.of(z, model, 2, 7, prior);
    double[] found = layer.prox(0, new double[78], 1e12);
    Graph graph = Graph.of(Packed.matrix(found), false);
    assertOptimal(
        z, model, new Smooth.Solution(graph, new double[0], 2, 7, false, Certificate.EXACT), prior);
    assertThat(layer.loss(found)).isLessThan(layer.loss(layer.prox(0, new double[78], 1)));
  }

  @ParameterizedTest
  @EnumSource(SmoothModel.class)
  void aStoppedRunRepeatsNoScan(SmoothModel model) {
    Skipping pairs = new Skipping(hostile(1, 6, 90, false, 1));
    Smooth smooth = new Smooth(model, 1, 1e4, Double.NaN, TIGHT);
    KeptMilestones.assertResumes(
        true,
        milestones -> smooth.learn(pairs, milestones),
        (found, plain) -> assertThat(found).usingRecursiveComparison().isEqualTo(plain));
    KeptMilestones kept = new KeptMilestones("", new HashMap<>(), new AtomicInteger(-1), true);
    smooth.learn(pairs, kept);
    assertThat(kept.values()).containsKey("violators 1");
    pairs.passed.set(0);
    smooth.learn(pairs, kept);
    assertThat(pairs.passed).hasValue(0);
  }
}
