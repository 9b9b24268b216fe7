package dev.edgewise.pairs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.edgewise.graph.Graph;
import dev.edgewise.linalg.FactoredGram;
import dev.edgewise.linalg.Gram;
import dev.edgewise.linalg.Samples;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.statistical.FisherZ;
import dev.edgewise.statistical.PartialCorrelations;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.math3.util.FastMath;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PairsTest {
  private static final Key SIZE = (node, earlier, value) -> Math.abs(value);

  /** A matrix's pairs in short runs, dealt out among three collectors. */
  private static Pairs dealt(double[][] matrix) {
    return new Pairs() {
      @Override
      public int nodes() {
        return matrix.length;
      }

      @Override
      public <S extends PairCollector<S>> S scan(PairCollector.Factory<S> collectors) {
        List<S> three = Stream.generate(collectors::create).limit(3).toList();
        for (int i = matrix.length - 1; i > 0; i--) {
          for (int first = 0; first < i; first += 7) {
            three
                .get((i + first) % 3)
                .accept(
                    i,
                    first,
                    Math.min(7, i - first),
                    Arrays.copyOfRange(matrix[i], first, first + 7));
          }
        }
        return three.get(2).plus(three.get(0)).plus(three.get(1));
      }
    };
  }

  private static List<List<Integer>> listed(PairList pairs) {
    return IntStream.range(0, pairs.size())
        .mapToObj(at -> List.of(pairs.lower(at), pairs.higher(at)))
        .toList();
  }

  private static Stream<List<Integer>> all(int n) {
    return IntStream.range(0, n)
        .boxed()
        .flatMap(i -> IntStream.range(i + 1, n).mapToObj(j -> List.of(i, j)));
  }

  @Property(tries = 20, seed = "230")
  void theBestPairsAreThoseOfASortWithTiesToLowerNodes(
      @ForAll long seed,
      @ForAll @IntRange(min = 2, max = 120) int n,
      @ForAll @IntRange(min = 1, max = 9) int k) {
    double[][] tied =
        Samples.mapped(
            Samples.correlation(Samples.correlated(seed, 20, n, 0)),
            (j, value) -> Math.rint(10 * value));
    Comparator<List<Integer>> best =
        Comparator.comparingDouble(pair -> -Math.abs(tied[pair.get(1)][pair.get(0)]));
    assertThat(listed(Strongest.of(dealt(tied), SIZE, k)))
        .containsExactlyInAnyOrderElementsOf(all(n).sorted(best).limit(k).toList());
    assertThat(listed(Nearest.of(dealt(tied), SIZE, k).pairs()))
        .containsExactlyInAnyOrderElementsOf(
            IntStream.range(0, n)
                .boxed()
                .flatMap(node -> all(n).filter(pair -> pair.contains(node)).sorted(best).limit(k))
                .distinct()
                .toList());
  }

  @Property(tries = 30, seed = "231")
  void discoveriesAreThoseOfTheTextbookProcedure(
      @ForAll long seed,
      @ForAll Correction correction,
      @ForAll @IntRange(min = 3, max = 50) int n,
      @ForAll @IntRange(min = 1, max = 40) int percent) {
    double[][] r = Samples.correlation(Samples.correlated(seed, 40, n, 0.3));
    org.apache.commons.math3.distribution.NormalDistribution normal =
        new org.apache.commons.math3.distribution.NormalDistribution();
    ToDoubleFunction<List<Integer>> p =
        pair ->
            2
                * normal.cumulativeProbability(
                    -Math.abs(FastMath.atanh(r[pair.get(0)][pair.get(1)])) * Math.sqrt(37));
    List<List<Integer>> ranked = all(n).sorted(Comparator.comparingDouble(p)).toList();
    int m = ranked.size();
    double harmonic = IntStream.rangeClosed(1, m).mapToDouble(k -> 1.0 / k).sum();
    IntToDoubleFunction scaled =
        rank ->
            p.applyAsDouble(ranked.get(rank - 1))
                * switch (correction) {
                  case BH -> (double) m / rank;
                  case BY -> harmonic * m / rank;
                  case BONFERRONI -> m;
                  case NONE -> 1;
                };
    int found =
        IntStream.rangeClosed(1, m)
            .filter(rank -> scaled.applyAsDouble(rank) <= percent / 100.0)
            .max()
            .orElse(0);
    Discoveries discoveries =
        new Discoveries(dealt(r), FisherZ.among(n, 40, 3, new double[0][]), correction);
    Tested tested = at(discoveries, dealt(r), percent / 100.0);
    assertThat(tested.graph().edgeCount()).isEqualTo(found);
    for (Tested some : List.of(tested, discoveries.of(Nearest.of(dealt(r), SIZE, 1).pairs()))) {
      for (int e = 0; e < some.qValues().length; e += 5) {
        int rank =
            1 + ranked.indexOf(List.of(some.graph().sources()[e], some.graph().targets()[e]));
        assertThat(some.qValues()[e])
            .isCloseTo(
                Math.min(1, IntStream.rangeClosed(rank, m).mapToDouble(scaled).min().orElseThrow()),
                withinPercentage(1e-7));
      }
    }
  }

  @Test
  void amongManyPairsQValuesAreCloseUpperBounds() {
    Pairs pairs = Pairs.of(Samples.moments(Samples.correlated(232, 100, 2100, 0)).gram(true));
    Discoveries discoveries =
        new Discoveries(pairs, FisherZ.among(2100, 100, 3, new double[0][]), Correction.BH);
    Tested exact = at(discoveries, pairs, 0.05);
    double[] bounds = discoveries.of(Strongest.of(pairs, SIZE, exact.qValues().length)).qValues();
    assertThat(bounds).hasSizeGreaterThan(2000);
    IntStream.range(0, bounds.length)
        .forEach(e -> assertThat(bounds[e] / exact.qValues()[e]).isBetween(1 - 1e-12, 1.05));
  }

  @Test
  void tilesGiveEveryPairOnce() {
    double[][] vectors = Samples.correlated(233, 2400, 3, 0);
    long[] seen = new long[1];
    new FactoredGram(vectors)
        .forEachLowerRun(
            (row, first, count, values) -> {
              for (int k = 0; k < count; k++) {
                seen[0] +=
                    first + k < row
                            && Math.abs(
                                    values[k] - Vectors.dot(vectors[row], vectors[first + k], 0, 3))
                                < 1e-12
                        ? 1 + first + k
                        : Integer.MAX_VALUE;
              }
            });
    assertThat(seen[0]).isEqualTo(2399L * 2400 * 2401 / 6);
  }

  /** Independent chains, so that both kinds of null pair are known. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theFalseDiscoveryRateHolds(boolean partial) {
    double rates = 0;
    int runs = 400;
    for (int run = 0; run < runs; run++) {
      Random random = new Random(run);
      double[][] x = new double[150][30];
      for (double[] row : x) {
        Arrays.setAll(row, j -> random.nextGaussian() + (j % 3 > 0 ? 0.5 * row[j - 1] : 0));
      }
      Gram r = Samples.moments(x).gram(true);
      Pairs pairs = Pairs.of(partial ? PartialCorrelations.of(r).matrix() : r);
      Graph graph =
          at(
                  new Discoveries(
                      pairs,
                      FisherZ.among(30, 150, partial ? 31 : 3, new double[0][]),
                      Correction.BH),
                  pairs,
                  0.1)
              .graph();
      assertThat(graph.edgeCount()).isGreaterThan(10);
      rates +=
          IntStream.range(0, graph.edgeCount())
              .map(
                  e ->
                      graph.sources()[e] / 3 != graph.targets()[e] / 3
                              || (partial && graph.targets()[e] - graph.sources()[e] > 1)
                          ? 1
                          : 0)
              .average()
              .orElseThrow();
    }

    assertThat(rates / runs).isBetween(0.08, 0.11);
  }

  private static Tested at(Discoveries discoveries, Pairs pairs, double level) {
    Ranking ranking = discoveries.ranking();
    return discoveries.at(
        level, Above.of(pairs, ranking.association()::evidence, ranking.floor(level)));
  }
}
