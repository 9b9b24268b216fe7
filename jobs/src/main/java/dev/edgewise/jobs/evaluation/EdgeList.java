package dev.edgewise.jobs.evaluation;

import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.cli.Run;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.input.Column;
import dev.edgewise.jobs.input.InputTable;
import dev.edgewise.jobs.input.Projection;
import dev.edgewise.jobs.input.Rows;
import java.io.IOException;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.Path;

/** The rows of a table of edges, as they are listed. Without a weight column each weighs 1. */
record EdgeList(int[] sources, int[] targets, double[] weights) {
  static EdgeList read(Run run, Path path, NodeIndex nodes) throws IOException {
    InputTable table = InputTable.open(run.storage(), path);
    run.read(table.paths());
    List<Column> ends =
        List.of(
            table.require("src", "for where edges start"),
            table.require("dst", "for where edges end"));
    List<Column> weight = table.find("weight").stream().toList();
    IntStream.Builder sources = IntStream.builder();
    IntStream.Builder targets = IntStream.builder();
    DoubleStream.Builder weights = DoubleStream.builder();
    try (Rows rows = table.read(run.storage(), table.files(), new Projection(weight, ends))) {
      while (rows.next()) {
        double value = weight.isEmpty() ? 1 : rows.numbers()[0];
        if (rows.text(0).isEmpty() || rows.text(1).isEmpty() || Double.isNaN(value)) {
          throw new Refusal(
              rows.where()
                  + ": the edge lacks its "
                  + (Double.isNaN(value) ? "weight" : "src or dst")
                  + ". Fill it in, or remove the row.");
        }
        sources.add(nodes.numberOf(rows.text(0)));
        targets.add(nodes.numberOf(rows.text(1)));
        weights.add(value);
      }
    }
    return new EdgeList(
        sources.build().toArray(), targets.build().toArray(), weights.build().toArray());
  }

  /**
   * The graph of these rows. A pair that is listed more than once keeps its largest absolute
   * weight.
   */
  Graph graph(int nodes, boolean directed) {
    return Graph.strongestPerPair(nodes, directed, sources, targets, weights);
  }
}
