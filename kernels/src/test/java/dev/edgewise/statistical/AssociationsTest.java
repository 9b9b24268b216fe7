package dev.edgewise.statistical;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.edgewise.glm.CountedRows;
import dev.edgewise.linalg.Samples;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.moments.PairwiseDeletion;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class AssociationsTest {
  @Property(tries = 40, seed = "240")
  void jaccardsTestIsTheHypergeometricTail(
      @ForAll long seed, @ForAll @IntRange(min = 10, max = 400) int rows, @ForAll boolean opposed) {
    double[][] x =
        Samples.mapped(
            Samples.correlated(seed, rows, 2, 0),
            (j, value) -> (opposed && j == 1 ? -value : value) > 0.4 ? 1.0 : 0.0);
    x[0] = new double[] {1, 1};
    x[1] = new double[] {0, 0};
    int first = (int) Arrays.stream(x).filter(row -> row[0] > 0).count();
    int second = (int) Arrays.stream(x).filter(row -> row[1] > 0).count();
    int both = (int) Arrays.stream(x).filter(row -> row[0] * row[1] > 0).count();
    Jaccard jaccard = Jaccard.of(Samples.moments(x), 1);
    double covariance = Samples.covariance(x)[0][1];
    assertThat(jaccard.weight(1, 0, covariance)).isEqualTo((double) both / (first + second - both));
    assertThat(jaccard.pValue(jaccard.evidence(1, 0, covariance)))
        .isCloseTo(
            new org.apache.commons.math3.distribution.HypergeometricDistribution(
                    rows, first, second)
                .upperCumulativeProbability(both),
            withinPercentage(1e-7));
  }

  @Test
  void mutualInformationIsTheGStatisticOverTwiceTheCount() {
    long[][] table = {{30, 10, 5}, {8, 25, 12}};
    List<double[]> indicators = new ArrayList<>();
    for (int cell = 0; cell < 6; cell++) {
      double[] row = new double[5];
      row[cell / 3] = 1;
      row[2 + cell % 3] = 1;
      indicators.addAll(Collections.nCopies((int) table[cell / 3][cell % 3], row));
    }
    // Rows that lack the second node do not count.
    indicators.addAll(Collections.nCopies(17, new double[] {1, 0, 0, 0, 0}));
    MutualInformation information =
        MutualInformation.of(
            Samples.moments(indicators.toArray(double[][]::new)), new int[] {0, 2, 5}, 1);
    double g =
        new org.apache.commons.math3.stat.inference.GTest().gDataSetsComparison(table[0], table[1]);
    assertThat(information.matrix().entry(0, 1)).isCloseTo(g / 180, within(1e-12));
    double williams = 1 + 3 * (90.0 / 38 + 90.0 / 35 + 90.0 / 17 - 1) / (6 * 90 * 2);
    assertThat(information.pValue(information.evidence(1, 0, 0)))
        .isCloseTo(Math.exp(-g / williams / 2), withinPercentage(1e-8));
  }

  @Property(tries = 15, seed = "241")
  void pairwiseDeletionUsesEachPairsOwnRows(@ForAll long seed) {
    Random random = new Random(seed);
    double[][] x =
        Samples.mapped(
            Samples.correlated(seed, 80, 5, 1),
            (j, value) -> j > 0 && random.nextInt(4) == 0 ? Double.NaN : 1e6 + value * (1 + j));
    CountedRows rows =
        new CountedRows(x, Collections.nCopies(80, new double[] {1}).toArray(double[][]::new));
    PairwiseDeletion deletion = PairwiseDeletion.of(rows.marginals(5, 0), 80);
    double[][] longer = new double[80][deletion.width()];
    IntStream.range(0, 80).forEach(r -> deletion.lengthen(x[r], longer[r]));
    PairwiseDeletion.Result result = deletion.finish(Samples.moments(longer));
    for (int pair = 0; pair < 25; pair++) {
      int i = pair / 5;
      int j = pair % 5;
      double[][] own =
          Arrays.stream(x)
              .map(row -> new double[] {row[i], row[j]})
              .filter(row -> Vectors.isFinite(row, 2))
              .toArray(double[][]::new);
      if (j < i) {
        assertThat(result.counts()[i][j]).isEqualTo(own.length);
        assertThat(result.moments().gram(true).entry(i, j))
            .isCloseTo(Samples.correlation(own)[0][1], within(1e-9));
      } else if (j == i) {
        assertThat(result.moments().variance(i))
            .isCloseTo(Samples.covariance(own)[0][0], within(1e-8));
      }
    }
  }
}
