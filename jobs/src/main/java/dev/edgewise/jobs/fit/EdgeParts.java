package dev.edgewise.jobs.fit;

import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.engine.Shared;
import dev.edgewise.jobs.table.DistributedTable;
import dev.edgewise.jobs.table.GraphTables;
import dev.edgewise.jobs.table.Table;
import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Undirected edges that go from the executors to storage.
 *
 * @param columns the names of the method's own columns
 */
public record EdgeParts(Engine engine, Partitions<EdgeParts.Part> parts, List<String> columns) {
  /** So many of the strongest come to the driver, for the summary and the report. */
  public static final int SHOWN = 5000;

  /** Some edges, with their values in each of those columns. */
  public record Part(Graph graph, List<double[]> values) implements Serializable {}

  /** What the driver needs to know of all edges. */
  record Totals(int[] degrees, Graph strongest) implements Serializable {
    private Totals plus(Totals other) {
      Arrays.setAll(degrees, node -> degrees[node] + other.degrees[node]);
      return new Totals(degrees, top(Graph.join(List.of(strongest, other.strongest))));
    }

    long edges() {
      return Arrays.stream(degrees).asLongStream().sum() / 2;
    }
  }

  /** The same edges, listed so that none starts at one of some nodes. */
  public EdgeParts startingOutside(BitSet nodes) {
    return new EdgeParts(
        engine,
        parts.map(
            (index, part) -> {
              int[] lower = part.graph.sources();
              int[] higher = part.graph.targets();
              int[] sources =
                  IntStream.range(0, lower.length)
                      .map(e -> nodes.get(lower[e]) ? higher[e] : lower[e])
                      .toArray();
              int[] targets =
                  IntStream.range(0, lower.length)
                      .map(e -> nodes.get(lower[e]) ? lower[e] : higher[e])
                      .toArray();
              return new Part(
                  new Graph(part.graph.nodes(), false, sources, targets, part.graph.weights()),
                  part.values);
            }),
        columns);
  }

  /** All edges, on the driver. */
  public Graph gathered() {
    return Graph.join(parts.map((index, part) -> part.graph).collect("gathering edges"));
  }

  Totals totals(int nodes) {
    return parts
        .map((index, part) -> new Totals(part.graph.degrees(), top(part.graph)))
        .reduce("counting edges", Totals::plus, (long) Integer.BYTES * nodes);
  }

  /** The table {@code edges}. */
  public DistributedTable<Integer> table(List<String> nodes) {
    List<String> own = columns;
    Part empty =
        new Part(
            new Graph.Builder(nodes.size(), false).build(),
            own.stream().map(column -> new double[0]).toList());
    Shared<List<String>> names = engine.share(nodes);
    return new DistributedTable<>(
        "edges",
        table(nodes, own, empty).fields(),
        engine,
        parts.<DistributedTable.Source<Integer>>map(
            (index, part) ->
                writer -> {
                  table(names.get(), own, part).writeTo(writer);
                  return index;
                }));
  }

  /** The table of some edges. */
  public static Table table(List<String> nodes, List<String> columns, Part part) {
    Table table = GraphTables.edges("edges", nodes, part.graph);
    for (int k = 0; k < columns.size(); k++) {
      double[] values = part.values.get(k);
      table = table.number(columns.get(k), e -> values[e]);
    }
    return table;
  }

  private static Graph top(Graph graph) {
    return graph.select(graph.strongest(SHOWN));
  }
}
