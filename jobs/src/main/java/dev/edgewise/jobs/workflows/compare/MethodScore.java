package dev.edgewise.jobs.workflows.compare;

import dev.edgewise.graph.Graph;
import java.util.List;

/**
 * How one method did. A measure that could not be taken is NaN.
 *
 * @param stability the overlap of its graphs on the two halves
 * @param prediction of each half from the other
 */
record MethodScore(
    String method,
    Graph graph,
    boolean converged,
    double seconds,
    double stability,
    double prediction,
    List<String> warnings) {
  double density() {
    return graph.edgeCount()
        / ((double) graph.nodes() * (graph.nodes() - 1) / (graph.directed() ? 1 : 2));
  }
}
