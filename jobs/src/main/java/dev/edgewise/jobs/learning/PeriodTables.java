package dev.edgewise.jobs.learning;

import dev.edgewise.graph.Changes;
import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.output.Table;
import dev.edgewise.jobs.source.periods.Period;
import dev.edgewise.linalg.Vectors;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * What is written about the graphs of several periods.
 *
 * @param ordered whether a graph is compared with the one before it, and not with the mean of all
 */
public record PeriodTables(List<Period> periods, List<Graph> graphs, boolean ordered) {
  /** One table from one per period, with a column for the period. */
  public static Table stack(List<Period> periods, IntFunction<Table> ofPeriod) {
    return Table.stack(
        IntStream.range(0, periods.size())
            .mapToObj(k -> ofPeriod.apply(k).text("period", row -> periods.get(k).label()))
            .toList());
  }

  /** The table {@code periods}, with a method's own columns. */
  public Table table(UnaryOperator<Table> own) {
    List<Step> steps = steps();
    Table table = Table.of("periods", periods.size()).text("period", k -> periods.get(k).label());
    return own.apply(
            (periods.get(0).start().isEmpty()
                    ? table
                    : table.text("start", k -> periods.get(k).start()))
                .integer("samples", k -> Math.toIntExact(periods.get(k).samples()))
                .integer("edges", k -> graphs.get(k).edgeCount()))
        .number("change", k -> steps.get(k).change)
        .integer("appeared", k -> steps.get(k).appeared)
        .integer("vanished", k -> steps.get(k).vanished);
  }

  /** The summary's lines. */
  public List<String> remarks() {
    IntSummaryStatistics edges = graphs.stream().mapToInt(Graph::edgeCount).summaryStatistics();
    String sizes =
        "periods: "
            + periods.size()
            + ", with "
            + edges.getMin()
            + " to "
            + Words.count(edges.getMax(), "edge")
            + " each; the count above is their sum, and the edges below are the last one's";
    double[] changes = steps().stream().mapToDouble(Step::change).toArray();
    int largest = Vectors.order(changes)[changes.length - 1];
    return changes[largest] < 1e-3
        ? List.of(sizes)
        : List.of(
            sizes,
            (ordered ? "largest change: " : "furthest from the mean: ")
                + Words.number(changes[largest])
                + ", in the period "
                + Words.quote(periods.get(largest).label()));
  }

  private record Step(double change, int appeared, int vanished) {}

  /**
   * A change is the norm of the difference in weights, over the mean norm of the periods' weights.
   */
  private List<Step> steps() {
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
              return new Step(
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
