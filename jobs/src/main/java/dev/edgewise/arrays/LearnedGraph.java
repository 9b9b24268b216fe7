package dev.edgewise.arrays;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgewise.jobs.source.Names;
import dev.edgewise.jobs.workflows.library.HeldResult;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** What a method has learned from arrays. It is immutable, and holds nothing but memory. */
public final class LearnedGraph {
  private final HeldResult result;

  LearnedGraph(HeldResult result) {
    this.result = result;
  }

  /** The names of the nodes, by the numbers that {@link #edges} gives them. */
  public List<String> nodes() {
    return List.of(table("vertices").texts("id"));
  }

  /** The graph; with periods, the last one's. The table {@code edges} has all, and more columns. */
  public Edges edges() {
    Columns edges = table("edges");
    IntStream rows = IntStream.range(0, edges.size());
    if (tables().contains("periods")) {
      String[] labels = table("periods").texts("period");
      String[] periods = edges.texts("period");
      rows = rows.filter(e -> periods[e].equals(labels[labels.length - 1]));
    }
    int[] kept = rows.toArray();
    Names names = Names.of(nodes());
    JsonNode fields = result.manifest().fields();
    return new Edges(
        names.list().size(),
        fields.path("directed").asBoolean(),
        numbered(edges.texts("src"), kept, names),
        numbered(edges.texts("dst"), kept, names),
        dev.edgewise.linalg.Vectors.gather(edges.numbers("weight"), kept),
        result.manifest().parameter("lambda").asDouble(Double.NaN),
        fields.path("converged").asBoolean(),
        fields.path("optimality_residual").asDouble());
  }

  /** Why the graph may not be what is wanted. */
  public List<String> warnings() {
    return List.copyOf(result.manifest().strings("warnings"));
  }

  /** Every option that had a value, as resolved, by its name on the command line. */
  public Map<String, String> parameters() {
    return HeldResult.parameters(result.manifest());
  }

  /** The names of all its tables, such as {@code coefficients} and {@code path}. */
  public List<String> tables() {
    return HeldResult.tableNames(result.manifest());
  }

  /**
   * One of its tables.
   *
   * @throws IllegalArgumentException if it has none of that name
   */
  public Columns table(String name) {
    HeldResult.checkTable(name, tables());
    return new Columns(result.table(name));
  }

  HeldResult result() {
    return result;
  }

  private static int[] numbered(String[] nodes, int[] rows, Names names) {
    return Arrays.stream(rows).map(row -> names.find(nodes[row])).toArray();
  }
}
