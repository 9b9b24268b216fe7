package dev.edgewise.moments;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class SparseFactorTest {
  private static double[][] centred(long seed, int rows, double density) {
    SplittableRandom random = new SplittableRandom(seed);
    try (MomentsAccumulator sums = MomentsAccumulator.wide(200)) {
      for (int row = 0; row < rows; row++) {
        sums.accept(random.doubles(200).map(u -> u < density ? 1 + u : 0).toArray());
      }
      return sums.moments().scatter().rows();
    }
  }

  @Property(tries = 10, seed = "1")
  void sparseRowsComeBackExactlyFromFewValues(
      @ForAll long seed, @ForAll @IntRange(min = 20, max = 700) int count) {
    double[][] rows = centred(seed, count, 0.05);
    SparseFactor packed = SparseFactor.of(rows).orElseThrow();
    assertThat(packed.rows()).isDeepEqualTo(rows);
    assertThat(packed.runs().stream().mapToInt(run -> run.exceptions().size()).sum())
        .isLessThan(count * 200 / 10);
    assertThat(SparseFactor.of(centred(seed, count, 1))).isEmpty();
  }
}
