package dev.edgewise.arrays;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import dev.edgewise.linalg.Samples;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LearnTest {
  private static final double[][] X = Samples.correlated(1, 150, 6, 0.5);

  @Test
  void settersReturnCopiesAndNodesAreNumbered() {
    Learn.Glasso plain = Learn.glasso().lambda(0.2);
    assertThat(plain.lambda(0.9).fit(X).edges().size()).isZero();
    LearnedGraph graph = plain.fit(X);
    assertThat(graph.nodes()).containsExactly("0", "1", "2", "3", "4", "5");
    assertThat(graph.edges().lambda()).isEqualTo(0.2);
    assertThat(graph.parameters()).containsEntry("lambda", "0.2");
    assertThat(graph.result().manifest().fields().path("engine").asText()).isEqualTo("threads");
    assertThat(
            Samples.largestDifference(
                graph.edges().matrix(), SignalMatrix.of(X).glasso(0.2).matrix()))
        .isLessThan(1e-4);
    assertThat(Learn.knn().topK(2).fit(X).edges().lambda()).isNaN();
  }

  @Test
  void tableOptionsAreColumnsOrEarlierGraphs() {
    Columns allowed = Columns.empty().with("src", "0", "2").with("dst", "1", "3");
    LearnedGraph first = Learn.glasso().lambda(0.01).allowedEdges(allowed).fit(X);
    assertThat(first.edges().sources()).containsExactly(0, 2);
    assertThat(Learn.neighborhood().lambda(0.01).allowedEdges(first).fit(X).edges().targets())
        .containsExactly(1, 3);
    LearnedGraph second = Learn.glasso().lambda(0.9).previous(first).fit(X);
    assertThat(second.table("changes").texts("change")).containsExactly("vanished", "vanished");
  }

  @Test
  void theEdgesOfPeriodsAreTheLastOnes() {
    Columns table =
        Columns.of(X, "a", "b", "c", "d", "e", "f")
            .with(
                "week", IntStream.range(0, 150).mapToObj(k -> "" + k / 75).toArray(String[]::new));
    Edges last = Learn.glasso().lambda(0.2).fit(Arrays.copyOfRange(X, 75, 150)).edges();
    assertThat(Learn.glasso().lambda(0.2).periodColumn("week").fit(table).edges().weights())
        .containsExactly(last.weights(), within(1e-6));
    assertThat(Learn.glasso().lambda(0.2).periodLength(75).fit(X).edges().weights())
        .containsExactly(last.weights(), within(1e-6));
  }

  @Test
  void tablesThatTasksMakeAreGathered() {
    LearnedGraph graph = Learn.factorAnalysis().beta(5).writeSignals(true).fit(X);
    assertThat(graph.table("signals").numbers("0")).hasSize(150);
  }

  @Test
  void mistakesAreNamed() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Learn.glasso().fit(X, "a", "b"))
        .withMessageContaining("6 values");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Learn.glasso().fit(new double[0][]))
        .withMessageContaining("no rows");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Learn.glasso().select("vc").fit(X))
        .withMessageContaining("one of");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Learn.cascadeSem().fit(new String[2], new String[2], new double[3]))
        .withMessageContaining("'time' has 3 values");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Learn.glasso().fit(X).table("edges").numbers("src"))
        .withMessageContaining("no column of numbers");
  }
}
