package dev.edgewise.statistical;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.edgewise.graph.Graph;
import dev.edgewise.graph.Rule;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.linalg.SparseVector;
import java.util.List;
import org.junit.jupiter.api.Test;

class NeighborhoodTest {
  private static final SparseRows COEFFICIENTS =
      SparseRows.of(
          List.of(
              new SparseVector(new int[] {1, 3}, new double[] {0.4, 0.5}),
              new SparseVector(new int[] {0}, new double[] {0.2}),
              new SparseVector(new int[] {1}, new double[] {-0.8}),
              new SparseVector(new int[] {0}, new double[] {-0.5})));

  @Test
  void eitherCoefficientMakesAnEdgeUnlessTheyCancel() {
    Graph graph = Neighborhood.graph(COEFFICIENTS, Rule.OR);
    assertThat(graph.sources()).containsExactly(0, 1);
    assertThat(graph.targets()).containsExactly(1, 2);
    assertThat(graph.weights()).containsExactly(new double[] {0.3, -0.4}, within(1e-15));
    assertThat(graph.degrees()).containsExactly(1, 2, 1, 0);
    assertThat(graph.strongestFirst()).containsExactly(1, 0);
  }

  @Test
  void theAndRuleNeedsBoth() {
    assertThat(Neighborhood.graph(COEFFICIENTS, Rule.AND).weights())
        .containsExactly(new double[] {0.3}, within(1e-15));
  }
}
