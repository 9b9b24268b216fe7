package dev.edgewise.jobs.methods.diffusion;

import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.fit.EdgeCount;
import dev.edgewise.jobs.fit.GraphResult;
import dev.edgewise.jobs.options.Group;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.statistics.moments.Similarity;
import dev.edgewise.jobs.table.GraphTables;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.solving.Certificate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Which entries of a learned matrix are edges, where the user says. */
record Pruning(
    @Group EdgeCount count,
    @Option(
            range = "[0,]",
            settles = EdgeCount.QUESTION,
            help = "Keep the edges whose weight is at least this large. 0 keeps all.")
        @Nullable Double threshold) {

  /**
   * The result for a symmetric matrix of the active nodes, with its graph of all edges, and the one
   * to keep by default.
   */
  GraphResult result(
      Similarity input,
      double[][] matrix,
      Graph all,
      Supplier<Graph> usual,
      Certificate certificate) {
    Graph kept =
        count.edges() != null
            ? all.select(count.strongest(all))
            : threshold != null ? all.above(Math.nextDown(threshold)) : usual.get();
    return GraphResult.of(
            input.nodes(),
            input.samples(),
            kept.among(input.nodes().size(), input.active()),
            certificate)
        .withTable(GraphTables.coefficients(input.activeNodes(), SparseRows.ofDense(matrix, true)));
  }
}
