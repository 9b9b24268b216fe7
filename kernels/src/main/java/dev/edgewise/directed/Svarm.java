package dev.edgewise.directed;

import dev.edgewise.graph.Graph;
import dev.edgewise.graph.Rule;
import dev.edgewise.lasso.Regression;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.linalg.SparseVector;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A sparse vector autoregression: each node is regressed on all nodes' last L values, its own
 * included, with the loss {@code |x_i - X b|^2 / 2P} and an intercept.
 *
 * <p>Variable {@code l N + j} of the Gram matrix is node j at lag l.
 *
 * @param structural whether the other nodes' present values are predictors too
 * @param grouped whether the penalty is the Euclidean norm over each pair's lags, and not their
 *     absolute values
 */
public record Svarm(int nodes, int lags, boolean structural, boolean grouped) {
  /** A graph with, for each edge, the lag of its largest coefficient. */
  public record LaggedGraph(Graph graph, int[] lags) {}

  /** The number of coefficients that one pair of nodes has. */
  public int depth() {
    return structural ? lags + 1 : lags;
  }

  public List<Regression> regressions() {
    return IntStream.range(0, nodes)
        .mapToObj(
            node ->
                Regression.on(node, structural ? 0 : nodes, nodes * (lags + 1))
                    .inGroups(grouped ? nodes : 0))
        .toList();
  }

  /**
   * Joins each pair's lags into one edge, whose weight is their Euclidean norm with the sign of the
   * largest.
   */
  public LaggedGraph graph(SparseRows coefficients, Rule rule) {
    Graph.Builder graph = new Graph.Builder(nodes, true);
    IntStream.Builder strongestLags = IntStream.builder();
    for (int target = 0; target < nodes; target++) {
      SparseVector row = coefficients.row(target);
      int own = target;
      for (int source :
          Arrays.stream(row.indices())
              .map(variable -> variable % nodes)
              .filter(node -> node != own)
              .sorted()
              .distinct()
              .toArray()) {
        int nonzeros = 0;
        int strongest = 0;
        double largest = 0;
        double norm = 0;
        for (int lag = 0; lag <= lags; lag++) {
          double coefficient = coefficients.get(target, lag * nodes + source);
          nonzeros += coefficient == 0 ? 0 : 1;
          norm = Math.hypot(norm, coefficient);
          if (Math.abs(coefficient) > Math.abs(largest)) {
            largest = coefficient;
            strongest = lag;
          }
        }
        if (rule == Rule.OR || nonzeros == depth()) {
          graph.add(source, target, Math.copySign(norm, largest));
          strongestLags.add(strongest);
        }
      }
    }
    return new LaggedGraph(graph.build(), strongestLags.build().toArray());
  }
}
