package dev.edgewise.jobs.source;

import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.linalg.Vectors;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The rows of a table of edges, as they are listed. Without a weight column each weighs 1.
 *
 * @param byPeriod the positions of each period's rows; empty without a period column
 */
public record EdgeList(
    int[] sources, int[] targets, double[] weights, Map<String, int[]> byPeriod) {
  private static final String[] SOURCE = {"src", "source", "from", "FromNodeId"};
  private static final String[] TARGET = {"dst", "target", "to", "ToNodeId"};

  /**
   * Whether a table lists edges, and is no matrix. Without a header it must be too narrow for its
   * rows, or name nodes twice in a row.
   */
  public static boolean fits(SourceTable table) {
    List<Column> columns = table.columns();
    if (!table.hasHeader()) {
      long numeric = columns.stream().filter(Column::isNumeric).count();
      return columns.size() <= 3 && (numeric < 2 || (double) numeric != table.estimatedRows());
    }
    return table.find("src").isPresent()
        || table.find("dst").isPresent()
        || (table.role(0, SOURCE).isPresent() && table.role(1, TARGET).isPresent());
  }

  /** Whether the first two cells of a line name the ends of edges. */
  public static boolean isHeader(String first, String second) {
    return isAmong(first, SOURCE) && isAmong(second, TARGET);
  }

  private static boolean isAmong(String text, String[] names) {
    return Arrays.stream(names).anyMatch(text::equalsIgnoreCase);
  }

  /** Warns of numbers that could have been meant as the weights. */
  public static void checkWeights(SourceTable table, Journal journal) {
    List<String> unused =
        table.columns().stream()
            .filter(Column::isNumeric)
            .map(Column::name)
            .filter(
                name ->
                    !isAmong(name, SOURCE)
                        && !isAmong(name, TARGET)
                        && !name.equalsIgnoreCase("period"))
            .toList();
    if (table.hasHeader() && fits(table) && table.find("weight").isEmpty() && !unused.isEmpty()) {
      journal.warn(
          table.name()
              + " has no column 'weight', so every edge weighs 1. If "
              + Words.names(unused)
              + " holds the weights, rename it.");
    }
  }

  public static EdgeList read(SourceTable table, Names nodes) throws IOException {
    return read(table, nodes, "weight");
  }

  /** The same with another column, where there is one, as the weights. */
  public static EdgeList read(SourceTable table, Names nodes, String values) throws IOException {
    List<Column> texts =
        new ArrayList<>(
            List.of(
                table.requireRole(0, "for where edges start", SOURCE),
                table.requireRole(1, "for where edges end", TARGET)));
    table.find("period").ifPresent(texts::add);
    List<Column> weight = table.role(2, values).stream().toList();
    IntStream.Builder sources = IntStream.builder();
    IntStream.Builder targets = IntStream.builder();
    DoubleStream.Builder weights = DoubleStream.builder();
    Map<String, IntStream.Builder> periods = new HashMap<>();
    try (Rows rows = table.read(new Projection(weight, texts))) {
      for (int position = 0; rows.next(); position++) {
        double value = weight.isEmpty() ? 1 : rows.numbers()[0];
        if (IntStream.range(0, texts.size()).anyMatch(k -> rows.text(k).isEmpty())
            || Double.isNaN(value)) {
          throw new Refusal(
              rows.where()
                  + ": the edge lacks its "
                  + (Double.isNaN(value) ? "weight" : "src, dst or period")
                  + ". Fill it in, or remove the row.");
        }
        sources.add(nodes.numberOf(rows.text(0)));
        targets.add(nodes.numberOf(rows.text(1)));
        weights.add(value);
        if (texts.size() > 2) {
          periods.computeIfAbsent(rows.text(2), period -> IntStream.builder()).add(position);
        }
      }
    }
    return new EdgeList(
        sources.build().toArray(),
        targets.build().toArray(),
        weights.build().toArray(),
        periods.entrySet().stream()
            .collect(
                Collectors.toMap(
                    Map.Entry::getKey, period -> period.getValue().build().toArray())));
  }

  /**
   * The graph of one period, or of all rows if they have no periods. A pair that is listed more
   * than once keeps its largest absolute weight.
   */
  public Graph graph(String period, int nodes, boolean directed) {
    int[] rows = rows(period);
    return Graph.strongestPerPair(
        nodes,
        directed,
        Vectors.gather(sources, rows),
        Vectors.gather(targets, rows),
        Vectors.gather(weights, rows));
  }

  /** The positions of a period's rows, or of all if they have no periods. */
  public int[] rows(String period) {
    return byPeriod.isEmpty()
        ? IntStream.range(0, sources.length).toArray()
        : byPeriod.getOrDefault(period, new int[0]);
  }
}
