package dev.edgewise.panels;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.edgewise.directed.Sem;
import dev.edgewise.directed.Svarm;
import dev.edgewise.graph.EdgePrior;
import dev.edgewise.lasso.Fit;
import dev.edgewise.lasso.Lasso;
import dev.edgewise.lasso.RandomPrior;
import dev.edgewise.lasso.Regression;
import dev.edgewise.linalg.DenseGram;
import dev.edgewise.linalg.FactoredGram;
import dev.edgewise.linalg.Gram;
import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.Samples;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.moments.Centre;
import dev.edgewise.pairs.Above;
import dev.edgewise.pairs.Key;
import dev.edgewise.pairs.Nearest;
import dev.edgewise.pairs.PairCollector;
import dev.edgewise.pairs.PairList;
import dev.edgewise.pairs.Pairs;
import dev.edgewise.pairs.Partners;
import dev.edgewise.smooth.Smooth;
import dev.edgewise.smooth.SmoothModel;
import dev.edgewise.solving.PathSolver;
import dev.edgewise.solving.Stopping;
import dev.edgewise.statistical.Neighborhood;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class PanelsTest {
  private static final Stopping TIGHT = new Stopping(1e-11, 1000);

  private static List<VectorPanel> panels(double[][] vectors, Cut cut) {
    return IntStream.range(0, cut.panels())
        .map(k -> cut.panels() - 1 - k)
        .mapToObj(
            k ->
                VectorPanel.of(
                    cut,
                    k,
                    Arrays.stream(cut.variables(k))
                        .mapToObj(variable -> vectors[variable])
                        .toArray(double[][]::new)))
        .toList();
  }

  /** Vectors of unequal lengths, whose inner products are about a covariance. */
  private static double[][] vectors(long seed, int depth, int count, double scale) {
    return Matrices.transposed(
        Samples.mapped(
            Samples.correlated(seed, depth, count, 0.7),
            (j, value) -> j == 5 ? 0 : scale * value * (1 + j % 3) / 2 / Math.sqrt(depth)));
  }

  private static void assertSamePath(
      PanelView view, double[][] vectors, List<Regression> regressions, double[] penalties) {
    assertSamePath(view, null, vectors, regressions, penalties);
  }

  private static void assertSamePath(
      PanelView view,
      Partners partners,
      double[][] vectors,
      List<Regression> regressions,
      double[] penalties) {
    Gram gram = new DenseGram(new FactoredGram(vectors).dense());
    StreamedLasso lasso =
        new StreamedLasso(Arrays.stream(gram.deviations()).max().orElseThrow(), TIGHT);
    List<Fit> expected = Lasso.path(gram, regressions, penalties, null, TIGHT);
    List<Fit> found =
        new ArrayList<>(lasso.path(view, partners, regressions, Arrays.copyOf(penalties, 1), null));
    found.addAll(
        lasso.path(
            view,
            partners,
            regressions,
            Arrays.copyOfRange(penalties, 1, 4),
            found.get(0).coefficients()));
    found.addAll(
        lasso.path(
            view,
            partners,
            regressions,
            Arrays.copyOfRange(penalties, 4, 5),
            found.get(3).coefficients()));
    assertThat(found.get(0).entryPenalty())
        .isCloseTo(expected.get(0).entryPenalty(), withinPercentage(1e-9));
    assertThat(expected.get(4).size()).isGreaterThan(regressions.size());
    for (int k = 0; k < penalties.length; k++) {
      assertThat(found.get(k).certificate().converged()).isTrue();
      assertThat(
              Samples.largestDifference(
                  Samples.dense(found.get(k).coefficients(), vectors.length),
                  Samples.dense(expected.get(k).coefficients(), vectors.length)))
          .isLessThan(1e-7);
      assertThat(found.get(k).unexplained())
          .containsExactly(expected.get(k).unexplained(), within(1e-8));
    }
  }

  @Property(tries = 24, seed = "400")
  void lassosOnVectorsAndOnStripsEqualTheDenseOnes(
      @ForAll long seed,
      @ForAll boolean strips,
      @ForAll boolean withInputs,
      @ForAll boolean withPrior,
      @ForAll @IntRange(min = -3, max = 3) int magnitude) {
    double scale = Math.pow(1e20, magnitude);
    double[][] vectors = vectors(seed, 50, 140, scale);
    Cut cut = new Cut(140, 1, 3);
    PanelView view = view(vectors, cut, strips);
    List<Regression> regressions =
        withInputs
            ? new Sem(IntStream.range(70, 140).toArray()).regressions()
            : Neighborhood.regressions(140);
    assertSamePath(
        view,
        vectors,
        withPrior ? restricted(regressions, seed) : regressions,
        new double[] {
          PathSolver.SPARSEST,
          0.7 * scale * scale,
          0.69 * scale * scale,
          0.3 * scale * scale,
          0.08 * scale * scale
        });
  }

  /** Hands each pair of panels to a scan. */
  private record Paired(List<VectorPanel> panels, double least) implements Pairs {
    @Override
    public int nodes() {
      return panels.get(0).cut().nodes();
    }

    @Override
    public Pairs atLeast(double size) {
      return new Paired(panels, size);
    }

    @Override
    public <S extends PairCollector<S>> S scan(PairCollector.Factory<S> collectors) {
      S collector = collectors.create();
      for (VectorPanel one : panels) {
        panels.stream()
            .filter(one::takes)
            .forEach(other -> new LargePairs(least).scan(one, other, collector));
      }
      return collector;
    }
  }

  private static double[][] units(double[][] vectors) {
    return Arrays.stream(vectors)
        .map(own -> Vectors.scaled(own, 1 / Math.max(1e-100, Math.sqrt(Vectors.dot(own, own)))))
        .toArray(double[][]::new);
  }

  @Property(tries = 4, seed = "405")
  void lassosWithPartnersEqualTheDenseOnes(@ForAll long seed, @ForAll boolean withInputs) {
    double[][] vectors = units(vectors(seed, 200, 400, 1));
    List<VectorPanel> panels = panels(vectors, new Cut(400, 1, 3));
    Partners partners = Partners.of(new Paired(panels, 0), 200, 24);
    List<Regression> regressions =
        withInputs
            ? new Sem(IntStream.range(200, 400).toArray()).regressions()
            : Neighborhood.regressions(400);
    PanelView view = PanelView.ofVectors(panels, 400);
    assertSamePath(
        view,
        partners,
        vectors,
        regressions,
        new double[] {PathSolver.SPARSEST, 0.5, 0.49, 0.3, 0.1});
  }

  /** Without partners, each regression needs at least one. */
  @Test
  void partnersStandInForMostSearches() {
    List<VectorPanel> panels =
        panels(units(Matrices.transposed(Samples.correlated(7, 200, 400, 0))), new Cut(400, 1, 3));
    Partners partners = Partners.of(new Paired(panels, 0), 200, 24);
    PanelView view = PanelView.ofVectors(panels, 400);
    int[] searched = {0};
    PanelView counting =
        new PanelView() {
          @Override
          public List<double[][]> submatrices(List<int[]> sets) {
            return view.submatrices(sets);
          }

          @Override
          public void search(List<Search> searches) {
            searched[0] += searches.size();
            view.search(searches);
          }
        };
    new StreamedLasso(1, TIGHT)
        .path(counting, partners, Neighborhood.regressions(400), new double[] {0.45}, null);
    assertThat(searched[0]).isLessThan(400 / 2);
  }

  /**
   * Each of the last nodes has a product with the first that single precision cannot tell from the
   * floor.
   */
  @Property(tries = 6, seed = "406")
  void screeningLosesNoLargePair(
      @ForAll long seed, @ForAll boolean crowded, @ForAll @IntRange(min = 1, max = 3) int count) {
    int n = 2300;
    double floor = crowded ? 0.2 : 0.6;
    double[][] vectors = units(Matrices.transposed(Samples.correlated(seed, 30, n, 0)));
    for (int k = n - 200; k < n; k++) {
      double cosine = (k % 2 == 0 ? floor : -floor) * (1 + (k - n + 100.5) * 1e-12);
      double[] across = Vectors.sum(vectors[k], -Vectors.dot(vectors[k], vectors[0]), vectors[0]);
      vectors[k] =
          Vectors.sum(
              Vectors.scaled(vectors[0], cosine),
              Math.sqrt(1 - cosine * cosine),
              units(new double[][] {across})[0]);
    }
    List<List<Integer>> expected = new ArrayList<>();
    for (int i = 0; i < n; i++) {
      for (int j = i + 1; j < n; j++) {
        if (Math.abs(Vectors.dot(vectors[i], vectors[j])) >= floor) {
          expected.add(List.of(i, j));
        }
      }
    }
    PairList found =
        Above.of(
            new Paired(panels(vectors, new Cut(n, 1, count)), floor),
            (node, earlier, value) -> Math.abs(value),
            floor);
    assertThat(expected.stream().filter(pair -> pair.get(0) == 0 && pair.get(1) >= n - 200))
        .hasSize(100);
    assertThat(
            IntStream.range(0, found.size())
                .mapToObj(at -> List.of(found.lower(at), found.higher(at)))
                .toList())
        .isEqualTo(expected);
  }

  private static PanelView view(double[][] vectors, Cut cut, boolean strips) {
    double[][] samples = Matrices.transposed(vectors);
    double[] ones = DoubleStream.generate(() -> 1).limit(vectors.length).toArray();
    List<double[][]> factors =
        List.of(Arrays.copyOf(samples, 20), Arrays.copyOfRange(samples, 20, samples.length));
    return strips
        ? PanelView.ofStrips(
            IntStream.range(0, cut.panels())
                .mapToObj(k -> StripPanel.of(cut, k, ones, factors))
                .toList())
        : PanelView.ofVectors(panels(vectors, cut), vectors.length);
  }

  private static List<Regression> restricted(List<Regression> regressions, long seed) {
    EdgePrior prior = RandomPrior.of(seed, regressions.size(), true).prior();
    return regressions.stream().map(own -> own.restricted(prior, regressions.size())).toList();
  }

  @Property(tries = 16, seed = "404")
  void restrictedLagsAndGroupsEqualTheDenseOnes(
      @ForAll long seed,
      @ForAll boolean structural,
      @ForAll boolean grouped,
      @ForAll boolean strips) {
    double[][] vectors = vectors(seed, 120, 90, 1);
    assertSamePath(
        view(vectors, new Cut(30, 3, 4), strips),
        vectors,
        restricted(new Svarm(30, 2, structural, grouped).regressions(), seed),
        new double[] {PathSolver.SPARSEST, 0.9, 0.89, 0.25, 0});
  }

  @Property(tries = 24, seed = "401")
  void laggedAndGroupedLassosEqualTheDenseOnes(
      @ForAll long seed,
      @ForAll boolean structural,
      @ForAll boolean grouped,
      @ForAll boolean strips,
      @ForAll boolean features) {
    double[][] vectors = vectors(seed, 60, 150, 1);
    assertSamePath(
        view(vectors, new Cut(50, 3, 4), strips),
        vectors,
        new Svarm(50, 2, structural, grouped)
            .regressions().stream()
                .map(one -> one.barringOwn(features && structural ? 2 : 0))
                .toList(),
        new double[] {PathSolver.SPARSEST, 0.9, 0.89, 0.5, 0.25});
  }

  /** Distances that differ by less than single precision resolves, in clusters far apart. */
  @Property(tries = 6, seed = "402")
  void screeningLosesNoNearPair(@ForAll long seed, @ForAll @IntRange(min = 0, max = 6) int apart) {
    int n = 2300;
    double[][] vectors =
        Matrices.transposed(
            Samples.mapped(
                Samples.correlated(seed, 4, n, 0),
                (j, value) -> value + Math.pow(10, apart) * (j % 40)));
    NearPairs near = new NearPairs(new Centre(1, new double[n], new double[n]));
    Cut cut = new Cut(n, 1, apart % 2 == 0 ? 1 : 4);
    List<VectorPanel> panels =
        panels(vectors, cut).stream()
            .map(panel -> near.prepare(cut, panel.index(), panel.vectors(), new double[4]))
            .toList();
    Pairs screened =
        new Pairs() {
          @Override
          public int nodes() {
            return n;
          }

          @Override
          public <S extends PairCollector<S>> S scan(PairCollector.Factory<S> collectors) {
            S collector = collectors.create();
            panels.forEach(
                one ->
                    panels.stream()
                        .filter(one::takes)
                        .forEach(other -> near.scan(one, other, collector)));
            return collector;
          }

          @Override
          public Pairs around(int[] some) {
            BitSet numbers = new BitSet();
            Arrays.stream(some).forEach(numbers::set);
            List<NearPairs.Node> nodes =
                panels.stream()
                    .flatMap(panel -> NearPairs.Node.among(panel, numbers).stream())
                    .toList();
            return new Pairs() {
              @Override
              public int nodes() {
                return n;
              }

              @Override
              public <S extends PairCollector<S>> S scan(PairCollector.Factory<S> collectors) {
                S collector = collectors.create();
                panels.forEach(panel -> near.scan(nodes, numbers, panel, collector));
                return collector;
              }
            };
          }
        };
    Pairs exact =
        Pairs.of(
            new DenseGram(
                Arrays.stream(vectors)
                    .map(
                        one ->
                            Arrays.stream(vectors)
                                .mapToDouble(other -> Vectors.squaredDistance(one, other))
                                .toArray())
                    .toArray(double[][]::new)));
    Smooth smooth = new Smooth(SmoothModel.LOG_DEGREE, 1, 30, Double.NaN, TIGHT);
    assertThat(Nearest.of(screened, Key.nearest(), 3).pairs().map((i, j, z) -> z))
        .containsExactly(Nearest.of(exact, Key.nearest(), 3).pairs().map((i, j, z) -> z));
    assertThat(smooth.learn(screened).graph().weights())
        .containsExactly(smooth.learn(exact).graph().weights(), within(1e-8));
  }

  @Property(tries = 50, seed = "403")
  void aCutPlacesEveryNodePastWhereSquaresOverflow(
      @ForAll @IntRange(min = 46_341, max = 2_000_000_000) int nodes,
      @ForAll @IntRange(min = 1, max = 40_000) int panels) {
    Cut cut = new Cut(nodes, 1, panels);
    assertThat(cut.first(panels)).isEqualTo(nodes);
    assertThat(cut.panelOf(cut.first(panels / 2))).isEqualTo(panels / 2);
    assertThat(cut.panelOf(cut.first(panels / 2 + 1) - 1)).isEqualTo(panels / 2);
  }
}
