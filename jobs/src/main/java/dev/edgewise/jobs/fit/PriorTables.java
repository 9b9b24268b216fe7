package dev.edgewise.jobs.fit;

import dev.edgewise.graph.EdgePrior;
import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.context.Context;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.options.TableName;
import dev.edgewise.jobs.source.EdgeList;
import dev.edgewise.jobs.source.Names;
import dev.edgewise.jobs.source.Projection;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.source.SquareTable;
import dev.edgewise.linalg.SparseRows;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads what a user knows about the edges among some nodes. A table of pairs is a list with the
 * columns {@code src} and {@code dst}, a result, or a square matrix whose entry (i, j) is the edge
 * from j to i.
 */
record PriorTables(List<String> nodes, boolean directed, Context context) {
  private static final double BARRED = Double.POSITIVE_INFINITY;

  EdgePrior read(EdgeLimits limits, @Nullable TableName weights) throws IOException {
    Map<Long, Double> factors = weights == null ? new HashMap<>() : factors(weights);
    TableName allowed = limits.allowedEdges();
    if (allowed != null) {
      Set<Long> listed = members(allowed);
      factors.keySet().retainAll(listed);
      listed.forEach(pair -> factors.putIfAbsent(pair, 1.0));
    }
    if (limits.forbiddenEdges() != null) {
      members(limits.forbiddenEdges()).forEach(pair -> factors.put(pair, BARRED));
    }
    long[] pairs = factors.keySet().stream().mapToLong(pair -> pair).sorted().toArray();
    int n = nodes.size();
    EdgePrior listed =
        EdgePrior.of(
            new Graph(
                n,
                directed,
                Arrays.stream(pairs).mapToInt(pair -> (int) (pair / n)).toArray(),
                Arrays.stream(pairs).mapToInt(pair -> (int) (pair % n)).toArray(),
                Arrays.stream(pairs)
                    .mapToDouble(pair -> Objects.requireNonNull(factors.get(pair)))
                    .toArray()),
            allowed == null ? 1 : BARRED);
    EdgePrior prior =
        limits.sources() == null ? listed : listed.withSources(n, sources(limits.sources()));
    if (IntStream.range(0, n).noneMatch(target -> allowsAny(prior, target))) {
      throw new Refusal(
          (allowed != null ? "--allowed-edges allows" : "--forbidden-edges leaves")
              + " no pair of nodes"
              + (limits.sources() == null ? "" : " with a node of --sources")
              + ". List those that may be edges, or forbid fewer.");
    }
    return prior;
  }

  private boolean allowsAny(EdgePrior prior, int target) {
    return (prior.others() == BARRED
            ? Arrays.stream(prior.listed().row(target).indices())
            : IntStream.range(0, nodes.size()))
        .anyMatch(source -> source != target && prior.allows(target, source));
  }

  /** A list of regulators often has nodes that were not measured, so those are no fault. */
  private int[] sources(TableName name) throws IOException {
    SourceTable table = context.sources().table(name, "vertices");
    Names names = numbered();
    IntStream.Builder found = IntStream.builder();
    try (Rows rows =
        table.read(
            new Projection(List.of(), List.of(table.requireRole(0, "for " + name.flag(), "id"))))) {
      while (rows.next()) {
        if (!rows.text(0).isEmpty()) {
          found.add(names.numberOf(rows.text(0)));
        }
      }
    }
    int[] known = found.build().filter(node -> node < nodes.size()).toArray();
    if (known.length == 0) {
      throw new Refusal(
          name.flag()
              + " names no node of the input. Its column 'id' should have names such as "
              + Words.names(nodes)
              + ".");
    }
    if (names.list().size() > nodes.size()) {
      context.journal().warn(strangers(name, names) + " They are left out.");
    }
    return known;
  }

  /** The pairs whose value is not 0. */
  private Set<Long> members(TableName name) throws IOException {
    Set<Long> pairs = new HashSet<>();
    forEach(
        name,
        (target, source, value) -> {
          if (value != 0) {
            pairs.add(key(target, source));
          }
        });
    return pairs;
  }

  private Map<Long, Double> factors(TableName name) throws IOException {
    Map<Long, Double> factors = new HashMap<>();
    forEach(
        name,
        (target, source, value) -> {
          Double other = factors.put(key(target, source), value);
          if (value < 0 || (other != null && other != value)) {
            String pair =
                " for "
                    + Words.quote(nodes.get(Math.min(source, target)))
                    + " and "
                    + Words.quote(nodes.get(Math.max(source, target)));
            throw new Refusal(
                name.flag()
                    + (value < 0
                        ? " has " + Words.number(value) + pair + ". A weight must be at least 0."
                        : " has two different values" + pair + ". Keep one."));
          }
        });
    return factors;
  }

  /**
   * The diagonal is passed over, a list without weights has ones, and an undirected result's edges
   * run both ways.
   */
  private void forEach(TableName name, SparseRows.EntryConsumer entries) throws IOException {
    Names names = numbered();
    SourceTable table = context.sources().edges(name);
    EdgeList list = EdgeList.fits(table) ? EdgeList.read(table, names) : square(table, names);
    if (names.list().size() > nodes.size()) {
      throw new Refusal(strangers(name, names) + " Correct or remove those entries.");
    }
    boolean bothWays =
        context
            .sources()
            .manifest(name)
            .filter(output -> !output.fields().path("directed").asBoolean())
            .isPresent();
    for (int e = 0; e < list.sources().length; e++) {
      if (list.sources()[e] != list.targets()[e]) {
        entries.accept(list.targets()[e], list.sources()[e], list.weights()[e]);
        if (bothWays) {
          entries.accept(list.sources()[e], list.targets()[e], list.weights()[e]);
        }
      }
    }
  }

  private EdgeList square(SourceTable table, Names names) throws IOException {
    SquareTable matrix = SquareTable.read(table);
    if (!directed) {
      matrix.checkSymmetric(table.name());
    }
    int[] numbers = matrix.nodes().stream().mapToInt(names::numberOf).toArray();
    int n = numbers.length;
    int[] places =
        IntStream.range(0, Math.multiplyExact(n, n))
            .filter(k -> directed || k % n < k / n)
            .toArray();
    return new EdgeList(
        Arrays.stream(places).map(k -> numbers[k % n]).toArray(),
        Arrays.stream(places).map(k -> numbers[k / n]).toArray(),
        Arrays.stream(places).mapToDouble(k -> matrix.rows()[k / n][k % n]).toArray(),
        Map.of());
  }

  private String strangers(TableName name, Names names) {
    List<String> unknown = names.list().subList(nodes.size(), names.list().size());
    return name.flag()
        + " names "
        + Words.count(unknown.size(), "node")
        + " that the input does not have: "
        + Words.names(unknown)
        + "."
        + Words.suggestion(unknown.get(0), nodes);
  }

  private long key(int target, int source) {
    return directed || source < target
        ? (long) source * nodes.size() + target
        : (long) target * nodes.size() + source;
  }

  private Names numbered() {
    return Names.of(nodes);
  }
}
