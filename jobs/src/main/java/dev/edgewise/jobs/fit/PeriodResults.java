package dev.edgewise.jobs.fit;

import dev.edgewise.graph.Changes;
import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.source.periods.Period;
import dev.edgewise.jobs.statistics.events.Events;
import dev.edgewise.jobs.table.Table;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.solving.Certificate;
import java.util.IntSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * The results of several periods.
 *
 * @param ordered whether a graph is compared with the one before it, and not with the mean of all
 */
public record PeriodResults(List<Period> periods, List<GraphResult> each, boolean ordered) {
  /**
   * The result of cascades from that of each period, of which there is one if none were asked for.
   */
  public static GraphResult of(Events events, List<GraphResult> each, UnaryOperator<Table> own) {
    return (events.periodic()
            ? new PeriodResults(events.periods(), each, true).joined(own)
            : each.get(0))
        .withRemark(events.remark());
  }

  /**
   * All as one result, whose tables have a column for the period, and whose vertices are the last
   * one's.
   *
   * @param own adds a method's columns to the table {@code periods}
   */
  public GraphResult joined(UnaryOperator<Table> own) {
    GraphResult last = each.get(each.size() - 1);
    if (each.stream().anyMatch(one -> !one.nodes().equals(last.nodes()))) {
      throw new Refusal(
          "the periods do not have the same nodes in the same order. Name them with --columns, or"
              + " give the table a column per node.");
    }
    Map<String, Table> kinds = new LinkedHashMap<>();
    each.forEach(
        one ->
            one.tables()
                .forEach(
                    table ->
                        kinds.putIfAbsent(
                            table.name(),
                            new Table(table.name(), table.fields(), 0, table.filler()))));
    List<Change> changes = changes();
    GraphResult all =
        GraphResult.of(
                last.nodes(),
                each.stream().mapToLong(GraphResult::samples).sum(),
                last.graph(),
                each.stream()
                    .map(GraphResult::certificate)
                    .reduce(Certificate.EXACT, Certificate::and))
            .withVertices(plain -> last.vertices())
            .withEdges(plain -> stack(GraphResult::edges))
            .withTables(
                kinds.values().stream()
                    .map(
                        empty ->
                            stack(
                                one ->
                                    one.tables().stream()
                                        .filter(table -> table.name().equals(empty.name()))
                                        .findFirst()
                                        .orElse(empty)))
                    .toList())
            .withTable(
                own.apply(table())
                    .number("change", k -> changes.get(k).size)
                    .integer("appeared", k -> changes.get(k).appeared)
                    .integer("vanished", k -> changes.get(k).vanished));
    IntSummaryStatistics edges =
        each.stream().mapToInt(one -> one.graph().edgeCount()).summaryStatistics();
    GraphResult counted =
        all.withRemark(
            "periods: "
                + each.size()
                + ", with "
                + edges.getMin()
                + " to "
                + Words.count(edges.getMax(), "edge")
                + " each; the count above is their sum, and the edges below are the last one's");
    int largest =
        Vectors.order(changes.stream().mapToDouble(Change::size).toArray())[each.size() - 1];
    return changes.get(largest).size < 1e-3
        ? counted
        : counted.withRemark(
            (ordered ? "largest change: " : "furthest from the mean: ")
                + Words.number(changes.get(largest).size)
                + ", in the period "
                + Words.quote(periods.get(largest).label()));
  }

  private Table stack(Function<GraphResult, Table> ofPeriod) {
    return Table.stack(
        IntStream.range(0, each.size())
            .mapToObj(
                k -> ofPeriod.apply(each.get(k)).text("period", row -> periods.get(k).label()))
            .toList());
  }

  private Table table() {
    Table table = Table.of("periods", each.size()).text("period", k -> periods.get(k).label());
    return (periods.get(0).start().isEmpty()
            ? table
            : table.text("start", k -> periods.get(k).start()))
        .integer("samples", k -> Math.toIntExact(each.get(k).samples()))
        .integer("edges", k -> each.get(k).graph().edgeCount());
  }

  /**
   * Its size is the norm of the difference in weights, over the mean norm of the periods' weights.
   */
  private record Change(double size, int appeared, int vanished) {}

  private List<Change> changes() {
    List<Graph> graphs = each.stream().map(GraphResult::graph).toList();
    Graph mean = ordered ? graphs.get(0) : Graph.mean(graphs);
    double norm =
        graphs.stream()
            .mapToDouble(graph -> Math.sqrt(Vectors.dot(graph.weights(), graph.weights())))
            .average()
            .orElseThrow();
    return IntStream.range(0, graphs.size())
        .mapToObj(
            k -> {
              Changes changes =
                  Changes.between(ordered && k > 0 ? graphs.get(k - 1) : mean, graphs.get(k), 0);
              return new Change(
                  norm == 0
                      ? 0
                      : Math.sqrt(Vectors.squaredDistance(changes.before(), changes.after()))
                          / norm,
                  changes.count(Changes.Kind.APPEARED),
                  changes.count(Changes.Kind.VANISHED));
            })
        .toList();
  }
}
