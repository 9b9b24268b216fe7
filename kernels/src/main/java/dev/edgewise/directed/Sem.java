package dev.edgewise.directed;

import dev.edgewise.graph.Graph;
import dev.edgewise.lasso.Regression;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.linalg.SparseVector;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A sparse structural equation model (Cai, Bazerque and Giannakis 2013): for each node, {@code |x_i
 * - X w - omega u_i|^2 / 2P + lambda |w|_1} with an intercept and omega unpenalised.
 *
 * @param inputs for each node, the variable of the Gram matrix that is its exogenous input, or
 *     {@link #NO_INPUT}. The nodes are the first variables.
 */
public record Sem(int[] inputs) {
  public static final int NO_INPUT = -1;

  public int nodes() {
    return inputs.length;
  }

  public List<Regression> regressions() {
    return IntStream.range(0, nodes())
        .mapToObj(node -> Regression.on(node, 0, nodes()).with(withInput(node, SparseVector.EMPTY)))
        .toList();
  }

  /**
   * The adaptive lasso's regressions (Zou 2006): on a pilot fit's predictors, each penalised by one
   * over its coefficient's size.
   */
  public List<Regression> reweighted(SparseRows pilot) {
    SparseRows effects = effects(pilot);
    return IntStream.range(0, nodes())
        .mapToObj(
            node -> {
              SparseVector row = effects.row(node);
              return Regression.on(node, 0, 0)
                  .with(
                      withInput(
                          node,
                          new SparseVector(
                              row.indices(),
                              Arrays.stream(row.values())
                                  .map(value -> 1 / Math.abs(value))
                                  .toArray())));
            })
        .toList();
  }

  /** The matrix W: the coefficients less those of the inputs. */
  public SparseRows effects(SparseRows coefficients) {
    return SparseRows.of(
        IntStream.range(0, nodes())
            .mapToObj(
                node -> {
                  SparseVector row = coefficients.row(node);
                  int size =
                      (int)
                          Arrays.stream(row.indices())
                              .filter(variable -> variable < nodes())
                              .count();
                  return new SparseVector(
                      Arrays.copyOf(row.indices(), size), Arrays.copyOf(row.values(), size));
                })
            .toList());
  }

  public double omega(SparseRows coefficients, int node) {
    return inputs[node] == NO_INPUT ? 0 : coefficients.get(node, inputs[node]);
  }

  public Graph graph(SparseRows coefficients) {
    Graph.Builder graph = new Graph.Builder(nodes(), true);
    coefficients.forEach(
        (target, source, coefficient) -> {
          if (source < nodes()) {
            graph.add(source, target, coefficient);
          }
        });
    return graph.build();
  }

  private SparseVector withInput(int node, SparseVector weighted) {
    if (inputs[node] == NO_INPUT) {
      return weighted;
    }
    int[] indices = Arrays.copyOf(weighted.indices(), weighted.size() + 1);
    indices[weighted.size()] = inputs[node];
    return new SparseVector(indices, Arrays.copyOf(weighted.values(), indices.length));
  }
}
