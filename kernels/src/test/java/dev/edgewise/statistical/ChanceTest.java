package dev.edgewise.statistical;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgewise.graph.Graph;
import dev.edgewise.linalg.Samples;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ChanceTest {
  /** Of the graph with all pairs, which no choice among them can beat. */
  private static boolean isChance(double[][] x) {
    Graph all = Graph.of(Samples.moments(x).gram(true).dense(), false);
    return Chance.of(all, e -> all.weights()[e], x.length).explains(all.nodes());
  }

  private static double[][] noise(int seed, int rows) {
    Random random = new Random(seed);
    double[][] x = new double[rows][40];
    Arrays.stream(x).forEach(row -> Arrays.setAll(row, i -> random.nextGaussian()));
    return x;
  }

  @ParameterizedTest
  @ValueSource(ints = {10, 200})
  void nearlyAllNoiseIsChance(int rows) {
    assertThat(IntStream.range(0, 200).filter(seed -> isChance(noise(seed, rows))).count())
        .isGreaterThanOrEqualTo(192);
  }

  @Test
  void aChainIsNotChanceEvenInFewRows() {
    assertThat(isChance(Samples.correlated(1, 30, 40, 0))).isFalse();
  }
}
