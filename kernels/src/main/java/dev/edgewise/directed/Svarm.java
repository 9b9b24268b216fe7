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
  public Graph graph(SparseRows coefficients, Rule rule) {
    Graph.Builder graph = new Graph.Builder(nodes, true);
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

        double norm = 0;
        for (int lag = 0; lag <= lags; lag++) {
          double coefficient = coefficients.get(target, lag * nodes + source);
          nonzeros += coefficient == 0 ? 0 : 1;
          norm = Math.hypot(norm, coefficient);
        }
        if (rule == Rule.OR || nonzeros == depth()) {
          graph.add(
              source,
              target,
              Math.copySign(
                  norm,
                  coefficients.get(
                      target, strongestLag(coefficients, source, target) * nodes + source)));
        }
      }
    }
    return graph.build();
  }

  /** The lag of a pair's largest coefficient. */
  public int strongestLag(SparseRows coefficients, int source, int target) {
    return IntStream.rangeClosed(0, lags)
        .reduce(
            (best, lag) ->
                Math.abs(coefficients.get(target, lag * nodes + source))
                        > Math.abs(coefficients.get(target, best * nodes + source))
                    ? lag
                    : best)
        .orElseThrow();
  }
}
