package dev.edgewise.smooth;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgewise.graph.EdgePrior;
import dev.edgewise.graph.Graph;
import dev.edgewise.pairs.PairList;
import java.util.SplittableRandom;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;

/** Undirected priors for tests. */
public final class Priors {
  public static final double BARRED = Double.POSITIVE_INFINITY;

  private Priors() {}

  /** From the factor of each node with an earlier one. It lists those that are not the usual. */
  public static EdgePrior of(
      int nodes, double usual, ToDoubleBiFunction<Integer, Integer> factors) {
    PairList listed = new PairList();
    for (int i = 0; i < nodes; i++) {
      for (int j = 0; j < i; j++) {
        double factor = factors.applyAsDouble(i, j);
        if (factor != usual) {
          listed.add(i, j, factor);
        }
      }
    }
    return listed.prior(nodes, usual);
  }

  /** Factors drawn from some choices. Nodes 0 and 1 may be joined, and the last has no pair. */
  public static EdgePrior random(long seed, int nodes, double... choices) {
    SplittableRandom random = new SplittableRandom(seed);
    return of(
        nodes,
        choices[0],
        (i, j) -> i == 1 ? 1 : i == nodes - 1 ? BARRED : choices[random.nextInt(choices.length)]);
  }

  public static void assertAllowed(Graph graph, EdgePrior prior) {
    assertThat(IntStream.range(0, graph.edgeCount()))
        .isNotEmpty()
        .allMatch(e -> prior.allows(graph.targets()[e], graph.sources()[e]));
  }
}
