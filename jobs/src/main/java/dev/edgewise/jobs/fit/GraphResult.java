package dev.edgewise.jobs.fit;

import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.table.DistributedTable;
import dev.edgewise.jobs.table.GraphTables;
import dev.edgewise.jobs.table.Table;
import dev.edgewise.solving.Certificate;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A learned graph with all that is written about it. It is immutable. */
public final class GraphResult {
  private final List<String> nodes;
  private final long samples;
  private final Graph graph;
  private final Map<String, Object> facts = new LinkedHashMap<>();
  private final List<Table> tables = new ArrayList<>();
  private final List<DistributedTable<?>> distributed = new ArrayList<>();
  private final List<String> remarks = new ArrayList<>();
  private Certificate certificate;
  private Table vertices;
  private Table edges;
  private @Nullable EdgeParts parts;

  private GraphResult(
      List<String> nodes,
      long samples,
      Graph graph,
      Certificate certificate,
      Table vertices,
      Table edges) {
    this.nodes = nodes;
    this.samples = samples;
    this.graph = graph;
    this.certificate = certificate;
    this.vertices = vertices;
    this.edges = edges;
  }

  /** With the usual columns and nothing else. */
  public static GraphResult of(
      List<String> nodes, long samples, Graph graph, Certificate certificate) {
    return new GraphResult(
        nodes,
        samples,
        graph,
        certificate,
        GraphTables.vertices(nodes, graph),
        GraphTables.edges("edges", nodes, graph));
  }

  /** An exact result whose edges stay on the executors. */
  public static GraphResult of(List<String> nodes, long samples, EdgeParts parts) {
    EdgeParts.Totals totals = parts.totals(nodes.size());
    GraphResult result = of(nodes, samples, totals.strongest(), Certificate.EXACT);
    result.vertices = GraphTables.vertices(nodes, totals.degrees());
    result.parts = parts;
    return result.withFact("edges", totals.edges());
  }

  public List<String> nodes() {
    return nodes;
  }

  public long samples() {
    return samples;
  }

  /**
   * The graph that the summary shows: with periods the last one, and with {@link #parts} only the
   * strongest edges.
   */
  public Graph graph() {
    return graph;
  }

  public Certificate certificate() {
    return certificate;
  }

  public Table vertices() {
    return vertices;
  }

  /** With {@link #parts}, only the strongest. */
  public Table edges() {
    return edges;
  }

  /** Where the edges are, if they are too many for the driver. */
  public Optional<EdgeParts> parts() {
    return Optional.ofNullable(parts);
  }

  /** In all periods. */
  public long edgeCount() {
    return facts.get("edges") instanceof Long count ? count : edges.size();
  }

  /** The method's tables beside the vertices and edges. */
  public List<Table> tables() {
    return List.copyOf(tables);
  }

  /** Those of its tables that tasks make. */
  public List<DistributedTable<?>> distributedTables() {
    return List.copyOf(distributed);
  }

  /** The method's lines of the summary. */
  public List<String> remarks() {
    return List.copyOf(remarks);
  }

  /** Its entries in the manifest. */
  public Map<String, Object> facts() {
    Map<String, Object> all = new LinkedHashMap<>();
    all.put("nodes", nodes.size());
    all.put("samples", samples);
    all.put("edges", edgeCount());
    all.put("directed", graph.directed());
    all.put("converged", certificate.converged());
    all.put("optimality_residual", certificate.residual());
    all.putAll(facts);
    return all;
  }

  public GraphResult withCertificate(Certificate other) {
    return changed(copy -> copy.certificate = other);
  }

  public GraphResult withVertices(UnaryOperator<Table> change) {
    return changed(copy -> copy.vertices = change.apply(vertices));
  }

  public GraphResult withEdges(UnaryOperator<Table> change) {
    return changed(copy -> copy.edges = change.apply(edges));
  }

  public GraphResult withParts(UnaryOperator<EdgeParts> change) {
    return changed(copy -> copy.parts = parts().map(change).orElse(null));
  }

  public GraphResult withTable(Table table) {
    return withTables(List.of(table));
  }

  public GraphResult withTables(List<Table> more) {
    return changed(copy -> copy.tables.addAll(more));
  }

  public GraphResult withTable(DistributedTable<?> table) {
    return changed(copy -> copy.distributed.add(table));
  }

  public GraphResult withRemark(String remark) {
    return changed(copy -> copy.remarks.add(remark));
  }

  public GraphResult withFact(String key, Object value) {
    return changed(copy -> copy.facts.put(key, value));
  }

  private GraphResult changed(Consumer<GraphResult> change) {
    GraphResult copy = new GraphResult(nodes, samples, graph, certificate, vertices, edges);
    copy.parts = parts;
    copy.facts.putAll(facts);
    copy.tables.addAll(tables);
    copy.distributed.addAll(distributed);
    copy.remarks.addAll(remarks);
    change.accept(copy);
    return copy;
  }
}
