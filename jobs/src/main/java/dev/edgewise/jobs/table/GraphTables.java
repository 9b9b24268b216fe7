package dev.edgewise.jobs.table;

import dev.edgewise.graph.Graph;
import dev.edgewise.linalg.SparseRows;
import java.util.Arrays;
import java.util.List;

/** The columns that every method's tables begin with. A method appends its own. */
public final class GraphTables {
  private GraphTables() {}

  /** {@code id, degree} in input order, and for a directed graph {@code in_degree, out_degree}. */
  public static Table vertices(List<String> nodes, Graph graph) {
    int[] degrees = graph.degrees();
    int[] arriving = new int[nodes.size()];
    Arrays.stream(graph.targets()).forEach(node -> arriving[node]++);
    Table table = vertices(nodes, degrees);
    return graph.directed()
        ? table
            .integer("in_degree", node -> arriving[node])
            .integer("out_degree", node -> degrees[node] - arriving[node])
        : table;
  }

  public static Table vertices(List<String> nodes, int[] degrees) {
    return Table.of("vertices", nodes.size())
        .text("id", nodes::get)
        .integer("degree", node -> degrees[node]);
  }

  /** {@code src, dst, weight}, in the graph's order. */
  public static Table edges(String name, List<String> nodes, Graph graph) {
    return Table.of(name, graph.edgeCount())
        .text("src", e -> nodes.get(graph.sources()[e]))
        .text("dst", e -> nodes.get(graph.targets()[e]))
        .number("weight", e -> graph.weights()[e]);
  }

  /**
   * {@code src, dst, coefficient} from a matrix whose entry (i, j) is the effect of j on i. Further
   * columns are the nodes again, at another lag.
   */
  public static Table coefficients(List<String> nodes, SparseRows matrix) {
    int[] rows = matrix.rowsOfEntries().toArray();
    return Table.of("coefficients", matrix.size())
        .text("src", at -> nodes.get(matrix.columns()[at] % nodes.size()))
        .text("dst", at -> nodes.get(rows[at]))
        .number("coefficient", at -> matrix.values()[at]);
  }
}
