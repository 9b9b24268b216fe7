package dev.edgewise.jobs.results.report;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.results.Destination;
import dev.edgewise.jobs.source.Names;
import dev.edgewise.jobs.storage.Manifest;
import dev.edgewise.solving.Stopping;
import dev.edgewise.spectral.Clusters;
import dev.edgewise.spectral.Shift;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Makes the page: one file, with its library, scripts and data inside. The data is JSON that the
 * scripts only ever show as text.
 */
public final class Page {
  /** The tables that it draws. */
  public static final List<String> TABLES =
      List.of(
          "edges",
          "graphs",
          "vertices",
          "path",
          "etas",
          "lags",
          "periods",
          "objectives",
          "spectrum",
          "clusters",
          "metrics",
          "curves",
          "methods",
          "overlap");

  private static final String LIBRARY = "/META-INF/resources/webjars/d3/7.9.0/dist/d3.min.js";

  private Page() {}

  /** The attributes have the nodes' names in their first column. */
  public static byte[] of(
      Object manifest,
      int nodes,
      List<ReportTable> sources,
      @Nullable ReportTable attributes,
      Journal journal)
      throws IOException {
    Map<String, ReportTable> byName =
        sources.stream()
            .filter(source -> TABLES.contains(source.name()))
            .collect(Collectors.toMap(ReportTable::name, source -> source));
    ReportTable graph = byName.getOrDefault("edges", byName.get("graphs"));
    Map<String, Excerpt> tables = new TreeMap<>();
    Map<String, Object> data = new LinkedHashMap<>();
    data.put("tables", tables);
    Set<String> shown = new HashSet<>();
    if (graph != null) {
      Excerpt edges = Excerpt.ofEdges(graph);
      tables.put("edges", edges);
      shown.addAll(edges.texts(0));
      shown.addAll(edges.texts(1));
      data.put("clusters", clusters(edges));
    }
    for (ReportTable source : byName.values()) {
      boolean all =
          !source.name().equals("vertices") || graph == null || nodes <= Excerpt.MOST_NODES;
      if (!source.equals(graph)) {
        tables.put(source.name(), Excerpt.of(source, row -> all || shown.contains(row.texts()[0])));
      }
    }
    if (attributes != null && tables.containsKey("vertices")) {
      Set<String> named = Set.copyOf(tables.get("vertices").texts(0));
      Excerpt known = Excerpt.of(attributes, row -> named.contains(row.texts()[0]));
      int lacking = named.size() - Set.copyOf(known.texts(0)).size();
      if (lacking > 0) {
        journal.warn(
            "--node-attributes has no row for "
                + Words.count(lacking, "node")
                + " of the report's "
                + named.size()
                + ". Its column 'node', or else its first, must have their names.");
      }
      tables.put("attributes", known);
    }
    ObjectMapper json = new ObjectMapper();
    ObjectNode facts = (ObjectNode) json.readTree(Manifest.json(manifest));
    Set<String> warnings = new LinkedHashSet<>();
    facts.path("warnings").forEach(warning -> warnings.add(warning.asText()));
    warnings.addAll(journal.warnings());
    data.put("manifest", facts.set("warnings", json.valueToTree(warnings)));
    String scripts =
        resource(LIBRARY)
            + "\n"
            + resource("charts.js")
            + resource("network.js")
            + resource("page.js");
    return (Destination.REPORT_MARK
            + "\n"
            + resource("head.html")
            + "<style>\n"
            + resource("report.css")
            + "</style>\n<main></main>\n<script type=\"application/json\" id=\"data\">"
            + json.writeValueAsString(data).replace("<", "\\u003c")
            + "</script>\n<script>\n"
            + scripts
            + "</script>\n</html>\n")
        .getBytes(StandardCharsets.UTF_8);
  }

  /**
   * Spectral clusters of the shown edges, in all periods together, with at least three nodes to a
   * cluster on average.
   */
  private static Map<String, Integer> clusters(Excerpt edges) {
    Names names = new Names();
    int[] sources = edges.texts(0).stream().mapToInt(names::numberOf).toArray();
    int[] targets = edges.texts(1).stream().mapToInt(names::numberOf).toArray();
    Map<String, Integer> labels = new LinkedHashMap<>();
    if (names.list().size() >= 4) {
      double[] sizes = edges.rows().stream().mapToDouble(Excerpt::size).toArray();
      Graph graph =
          Graph.strongestPerPair(
              names.list().size(),
              false,
              sources,
              targets,
              Arrays.stream(sizes).map(size -> size / sizes[0]).toArray());
      IntFunction<Clusters> cut =
          count ->
              Clusters.of(
                  Shift.Kind.NORMALIZED, graph.adjacency(), count, new Stopping(1e-6, 100), 1);
      Clusters widest = cut.apply(0);
      int most = Math.max(2, graph.nodes() / 3);
      int[] found = (widest.count() > most ? cut.apply(most) : widest).labels();
      IntStream.range(0, found.length)
          .forEach(node -> labels.put(names.list().get(node), found[node]));
    }
    return labels;
  }

  private static String resource(String name) throws IOException {
    try (InputStream in = Objects.requireNonNull(Page.class.getResourceAsStream(name), name)) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8);
    }
  }
}
