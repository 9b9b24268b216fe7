package dev.edgewise.moments;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.edgewise.linalg.Gram;
import dev.edgewise.linalg.Samples;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.math3.linear.MatrixUtils;
import org.junit.jupiter.api.Test;

class MomentsTest {
  /** Every way to accumulate: each back end, and the wide form. */
  private static List<IntFunction<MomentsAccumulator>> accumulators() {
    List<IntFunction<MomentsAccumulator>> all = new ArrayList<>();
    Samples.backends().forEach(backend -> all.add(size -> MomentsAccumulator.tall(size, backend)));
    all.add(MomentsAccumulator::wide);
    return all;
  }

  private static Moments inRandomParts(
      double[][] x, long seed, IntFunction<MomentsAccumulator> accumulators) {
    Random random = new Random(seed);
    List<Moments> parts = new ArrayList<>();
    for (int first = 0; first < x.length; ) {
      int end = Math.min(x.length, first + random.nextInt(random.nextBoolean() ? 3 : 700));
      try (MomentsAccumulator accumulator = accumulators.apply(x[0].length)) {
        Arrays.stream(x, first, end).forEach(accumulator::accept);
        parts.add(accumulator.moments());
      }
      first = end;
    }
    Collections.shuffle(parts, random);
    return parts.stream().reduce(Moments::merge).orElseThrow();
  }

  private static double[][] matrix(PairMatrix kind, Moments moments) {
    return IntStream.range(0, moments.size()).mapToObj(kind.rows(moments)).toArray(double[][]::new);
  }

  /** The covariance in exact arithmetic, rounded once. */
  private static double exactCovariance(double[][] x, int i, int j) {
    BigDecimal first = BigDecimal.ZERO;
    BigDecimal second = BigDecimal.ZERO;
    BigDecimal products = BigDecimal.ZERO;
    for (double[] row : x) {
      first = first.add(new BigDecimal(row[i]));
      second = second.add(new BigDecimal(row[j]));
      products = products.add(new BigDecimal(row[i]).multiply(new BigDecimal(row[j])));
    }
    BigDecimal count = new BigDecimal(x.length);
    return products
        .multiply(count)
        .subtract(first.multiply(second))
        .divide(count.pow(2), MathContext.DECIMAL128)
        .doubleValue();
  }

  @Property(tries = 20, seed = "4")
  void exactToRoundingAtAnOffsetOf1e9InAnyPartitioning(
      @ForAll long seed, @ForAll @IntRange(min = 2, max = 2000) int rows) {
    double[][] x = Samples.correlated(seed, rows, 4, 1);
    for (int r = 0; r < rows; r++) {
      x[r][0] += 1e9;
      x[r][1] -= 1e9;
      x[r][2] += 1e9 + 3.0 * r / rows;
    }
    double[][] exact = new double[4][4];
    for (int i = 0; i < 16; i++) {
      exact[i / 4][i % 4] = exactCovariance(x, i / 4, i % 4);
    }
    for (IntFunction<MomentsAccumulator> accumulators : accumulators()) {
      Moments moments = inRandomParts(x, seed, accumulators);
      assertThat(moments.count()).isEqualTo(rows);
      assertThat(Samples.largestDifference(matrix(PairMatrix.COVARIANCE, moments), exact))
          .isLessThan(5e-14);
      assertThat(moments.centre().mean(3))
          .isCloseTo(
              Arrays.stream(x).mapToDouble(row -> row[3]).average().orElseThrow(), within(1e-14));
    }
  }

  @Property(tries = 10, seed = "5")
  void correlationAndDistanceMatchTheirDefinitions(@ForAll long seed) {
    double[][] x = Samples.correlated(seed, 300, 70, 0.5);
    double[][] correlation =
        new org.apache.commons.math3.stat.correlation.PearsonsCorrelation()
            .covarianceToCorrelation(MatrixUtils.createRealMatrix(Samples.covariance(x)))
            .getData();
    double[][] distance = new double[70][70];
    for (double[] row : x) {
      for (int k = 0; k < 70 * 70; k++) {
        distance[k / 70][k % 70] += Math.pow(row[k / 70] - row[k % 70], 2);
      }
    }
    for (IntFunction<MomentsAccumulator> accumulators : accumulators()) {
      Moments moments = inRandomParts(x, seed, accumulators);
      assertThat(Samples.largestDifference(matrix(PairMatrix.CORRELATION, moments), correlation))
          .isLessThan(1e-14);
      assertThat(Samples.largestDifference(matrix(PairMatrix.DISTANCE, moments), distance))
          .isLessThan(1e-10);
      Gram gram = moments.gram(true);
      double[][] entries = new double[70][70];
      IntStream.range(0, 70)
          .forEach(i -> gram.gather(i, IntStream.range(0, 70).toArray(), 70, entries[i]));
      assertThat(Samples.largestDifference(entries, correlation)).isLessThan(1e-14);
      assertThat(moments.gram(false).entry(3, 69))
          .isCloseTo(Samples.covariance(x)[3][69], within(1e-14));
    }
  }

  @Test
  void tellsConstantFromTinyAndHugeVariables() {
    double[][] x = Samples.correlated(6, 1000, 4, 0);
    for (double[] row : x) {
      row[0] = 0.1;
      row[1] *= 1e-200;
      row[2] *= 1e200;
    }
    for (IntFunction<MomentsAccumulator> accumulators : accumulators()) {
      Moments moments = inRandomParts(x, 6, accumulators);
      assertThat(IntStream.range(0, 4).filter(moments::isConstant)).containsExactly(0);
      assertThat(IntStream.range(0, 4).filter(moments::isOutOfRange)).containsExactly(1, 2);
      assertThat(moments.gram(true).entry(0, 3)).isZero();
    }
  }

  @Test
  void momentsOfDifferentSizesDoNotMerge() {
    assertThatThrownBy(() -> Moments.empty(2).merge(Moments.empty(3)))
        .hasMessageContaining("2 and 3");
  }
}
