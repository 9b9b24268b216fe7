package dev.edgewise.jobs.workflows.learn;

import dev.edgewise.graph.Changes;
import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.fit.EdgeParts;
import dev.edgewise.jobs.fit.GraphResult;
import dev.edgewise.jobs.fit.WarmStart;
import dev.edgewise.jobs.fit.pairs.PairChooser;
import dev.edgewise.jobs.options.TableName;
import dev.edgewise.jobs.source.EdgeList;
import dev.edgewise.jobs.source.Names;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.storage.Manifest;
import dev.edgewise.jobs.table.Table;
import dev.edgewise.jobs.workflows.run.Run;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.linalg.Vectors;
import java.io.IOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * An earlier result, of which the last period counts. Nodes are matched by name.
 *
 * @param threshold the share by which a weight must differ to have changed
 */
record Previous(Manifest manifest, String period, double threshold, Run run) {
  static Previous open(TableName name, @Nullable Double given, Run run) throws IOException {
    double threshold = Objects.requireNonNullElse(given, 0.1);
    run.journal().resolved("change-threshold", threshold);
    Manifest manifest =
        run.sources()
            .manifest(name)
            .filter(found -> found.is(Manifest.Kind.GRAPH))
            .orElseThrow(
                () ->
                    new Refusal(
                        "--previous "
                            + name
                            + " is not a result of 'learn'. Check the path, or leave it out for the"
                            + " first run."));
    String method = manifest.fields().path("method").asText();
    if (!method.equals(run.name())) {
      run.journal()
          .warn(
              "--previous comes from "
                  + Words.quote(method)
                  + ", whose weights may mean something else.");
    }
    List<String> periods =
        manifest.has("periods") ? run.sources().column(manifest, "periods", "period") : List.of("");
    // A result with no table of edges is refused before the work.
    manifest.table("edges");
    return new Previous(manifest, periods.get(periods.size() - 1), threshold, run);
  }

  /** Its penalty and coefficients, if it solved the same kind of problem. */
  WarmStart warmStart(List<String> nodes) throws IOException {
    if (!manifest.fields().path("method").asText().equals(run.name())
        || !run.agreesWith(manifest, "standardize")) {
      return WarmStart.NONE;
    }
    SourceTable table = run.sources().table(manifest, "coefficients");
    EdgeList listed = EdgeList.read(table, Names.of(nodes), "coefficient");
    double[] lags =
        table.find("lag").isEmpty()
            ? new double[listed.weights().length]
            : EdgeList.read(table, Names.of(nodes), "lag").weights();
    int[] known =
        Arrays.stream(listed.rows(period))
            .filter(at -> Math.max(listed.sources()[at], listed.targets()[at]) < nodes.size())
            .toArray();
    int[] variables =
        Arrays.stream(known)
            .map(at -> ((int) lags[at]) * nodes.size() + listed.sources()[at])
            .toArray();
    int size = Math.max(nodes.size(), 1 + Arrays.stream(variables).max().orElse(0));
    return new WarmStart(
        manifest.parameter("lambda").asDouble(),
        SparseRows.ofEntries(
                size,
                Vectors.gather(listed.targets(), known),
                variables,
                Vectors.gather(listed.weights(), known))
            .slice(0, nodes.size()));
  }

  /** A result with the table {@code changes}. */
  GraphResult withChanges(GraphResult result) throws IOException {
    PairChooser.checkRoom(
        run.context().engine(),
        result.edgeCount() + manifest.fields().path("edges").asLong(),
        "Leave --previous out.");
    Graph now = result.parts().map(EdgeParts::gathered).orElse(result.graph());
    if (now.directed() != manifest.fields().path("directed").asBoolean()) {
      throw new Refusal(
          "of this graph and --previous only one is directed, so they cannot be compared. Leave it"
              + " out.");
    }
    Names names = Names.of(result.nodes());
    EdgeList listed = EdgeList.read(run.sources().table(manifest, "edges"), names);
    run.sources().checkCurrent(manifest);
    List<String> nodes = names.list();
    Changes changes =
        Changes.between(listed.graph(period, nodes.size(), now.directed()), now, threshold);
    Map<String, Integer> counts = new LinkedHashMap<>();
    Arrays.stream(Changes.Kind.values())
        .forEach(kind -> counts.put(Words.of(kind), changes.count(kind)));
    return result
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
}
