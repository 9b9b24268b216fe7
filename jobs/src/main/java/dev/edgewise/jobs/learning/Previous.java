package dev.edgewise.jobs.learning;

import dev.edgewise.graph.Changes;
import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.cli.Run;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.output.Table;
import dev.edgewise.jobs.source.EdgeList;
import dev.edgewise.jobs.source.Names;
import dev.edgewise.jobs.source.Projection;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.storage.Manifest;
import dev.edgewise.jobs.storage.Storage;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.linalg.Vectors;
import java.io.IOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.hadoop.fs.Path;

/**
 * An earlier result, of which the last period counts. Nodes are matched by name.
 *
 * @param threshold the share by which a weight must differ to have changed
 */
record Previous(Manifest manifest, String period, double threshold) {
  static Previous open(Run run, Path path, double threshold) throws IOException {
    Manifest manifest =
        Manifest.find(run.storage(), path)
            .filter(found -> found.is(Manifest.Kind.GRAPH))
            .orElseThrow(
                () ->
                    new Refusal(
                        "--previous "
                            + Storage.display(path)
                            + " is not a result of 'learn'. Check the path, or leave it out for the"
                            + " first run."));
    String method = manifest.fields().path("method").asText();
    if (!method.equals(run.commandName())) {
      run.journal()
          .warn(
              "--previous comes from "
                  + Words.quote(method)
                  + ", whose weights may mean something else.");
    }
    String last = "";
    if (manifest.has("periods")) {
      SourceTable periods = run.table(manifest, "periods");
      try (Rows rows =
          periods.read(
              new Projection(List.of(), List.of(periods.require("period", "for its periods"))))) {
        while (rows.next()) {
          last = rows.text(0);
        }
      }
    }
    // A result with no table of edges is refused before the work.
    manifest.table("edges");
    return new Previous(manifest, last, threshold);
  }

  /** Its penalty and coefficients, if it solved the same kind of problem. */
  HeadStart headStart(Run run, List<String> nodes) throws IOException {
    if (!manifest.fields().path("method").asText().equals(run.commandName())
        || !run.settings().agrees(manifest, "standardize")) {
      return HeadStart.none(run.checkpoint());
    }
    SourceTable table = run.table(manifest, "coefficients");
    EdgeList listed = EdgeList.read(table, numbered(nodes), "coefficient");
    double[] lags =
        table.find("lag").isEmpty()
            ? new double[listed.weights().length]
            : EdgeList.read(table, numbered(nodes), "lag").weights();
    int[] known =
        Arrays.stream(listed.rows(period))
            .filter(at -> Math.max(listed.sources()[at], listed.targets()[at]) < nodes.size())
            .toArray();
    int[] variables =
        Arrays.stream(known)
            .map(at -> ((int) lags[at]) * nodes.size() + listed.sources()[at])
            .toArray();
    int size = Math.max(nodes.size(), 1 + Arrays.stream(variables).max().orElse(0));
    return new HeadStart(
        run.checkpoint(),
        manifest.parameter("lambda").asDouble(),
        SparseRows.ofEntries(
                size,
                Vectors.gather(listed.targets(), known),
                variables,
                Vectors.gather(listed.weights(), known))
            .slice(0, nodes.size()));
  }

  /** A result with the table {@code changes}. */
  Learned withChanges(Run run, Learned learned) throws IOException {
    EdgeRoom.check(
        run,
        learned.edgeCount() + manifest.fields().path("edges").asLong(),
        "Leave --previous out.");
    EdgeParts parts = learned.parts();
    Graph now = parts == null ? learned.graph() : parts.gathered();
    if (now.directed() != manifest.fields().path("directed").asBoolean()) {
      throw new Refusal(
          "of this graph and --previous only one is directed, so they cannot be compared. Leave it"
              + " out.");
    }
    Names names = numbered(learned.nodes());
    EdgeList listed = EdgeList.read(run.table(manifest, "edges"), names);
    manifest.checkCurrent(run.storage());
    List<String> nodes = names.list();
    Changes changes =
        Changes.between(listed.graph(period, nodes.size(), now.directed()), now, threshold);
    Map<String, Integer> counts = new LinkedHashMap<>();
    Arrays.stream(Changes.Kind.values())
        .forEach(kind -> counts.put(Words.of(kind), changes.count(kind)));
    return learned
        .withTable(
            Table.of("changes", changes.size())
                .text("src", k -> nodes.get(changes.sources()[k]))
                .text("dst", k -> nodes.get(changes.targets()[k]))
                .text("change", k -> Words.of(changes.kind(k)))
                .number("previous_weight", k -> changes.before()[k])
                .number("weight", k -> changes.after()[k]))
        .withFact("changes", counts)
        .withRemark(
            "edges since the previous result: "
                + counts.entrySet().stream()
                    .map(count -> count.getValue() + " " + count.getKey())
                    .collect(Collectors.joining(", ")));
  }

  private static Names numbered(List<String> nodes) {
    Names names = new Names();
    nodes.forEach(names::numberOf);
    return names;
  }
}
