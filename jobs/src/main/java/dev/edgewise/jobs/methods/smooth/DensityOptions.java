package dev.edgewise.jobs.methods.smooth;

import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.fit.EdgeCount;
import dev.edgewise.jobs.options.Group;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.smooth.Smooth;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** How dense the graph of a smoothness model is. */
record DensityOptions(
    @Option(
            label = "K",
            range = "(0,)",
            settles = EdgeCount.QUESTION,
            help =
                "The average number of edges at a node. Default: the root of the number of nodes,"
                    + " from 2 to 10.")
        @Nullable Double degree,
    @Group EdgeCount count,
    @Option(
            range = "[0,)",
            settles = EdgeCount.QUESTION,
            help =
                "The penalty on squared weights. Larger gives more edges. Default: chosen for the"
                    + " degree.")
        @Nullable Double beta) {

  /** The degree to choose beta for; NaN if beta is given. */
  double degree(int nodes, Journal journal) {
    Integer edges = count.edges();
    if (beta != null) {
      return Double.NaN;
    }
    if (edges != null) {
      long pairs = (long) nodes * (nodes - 1) / 2;
      Refusal.checkRange(edges <= pairs, "--edges", "at most " + pairs + " on these nodes", edges);
      return 2.0 * edges / nodes;
    }
    double wanted = Objects.requireNonNullElse(degree, Smooth.usualDegree(nodes));
    Refusal.checkRange(
        wanted <= nodes - 1,
        "--degree",
        "at most " + (nodes - 1) + " on these nodes",
        Words.number(wanted));
    journal.resolved("degree", wanted);
    return wanted;
  }

  /**
   * Records beta, warns if the graph is not as dense as was asked, and returns the summary's words
   * on it.
   */
  String report(Graph graph, double usedBeta, Journal journal) {
    journal.resolved("beta", usedBeta);
    double wanted = degree(graph.nodes(), journal);
    double found = 2.0 * graph.edgeCount() / graph.nodes();
    if (Math.abs(found - wanted) > Math.max(wanted / 10, 1.0 / graph.nodes())) {
      journal.warn(
          "no beta gives an average degree near "
              + Words.number(wanted)
              + ", and the result has "
              + Words.number(found)
              + ". Tied distances enter together, a model may give every node an edge, and too few"
              + " pairs may be allowed. 'learn edge-selection' gives any exact number.");
    }
    long isolated = Arrays.stream(graph.degrees()).filter(edges -> edges == 0).count();
    if (isolated > 0) {
      journal.warn(
          "this model leaves "
              + Words.count(isolated, "node")
              + " without an edge. Ask for more edges, or use 'learn smooth --model log-degree',"
              + " which isolates none that may have one.");
    }
    return "beta = "
        + Words.number(usedBeta)
        + (beta == null ? ", chosen" : "")
        + "; average degree "
        + Words.number(found);
  }

  /** As many edges as a graph has, if beta was chosen for them, and else no limit. */
  int mostEdges(Graph chosen) {
    return beta == null ? chosen.edgeCount() : Integer.MAX_VALUE;
  }
}
