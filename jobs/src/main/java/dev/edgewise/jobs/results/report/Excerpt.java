package dev.edgewise.jobs.results.report;

import dev.edgewise.jobs.fit.EdgeParts;
import dev.edgewise.jobs.table.Row;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * As much of a table as a page can show.
 *
 * @param total how many rows the whole has
 */
public record Excerpt(List<String> columns, List<List<@Nullable Object>> rows, long total) {

  static final int MOST_NODES = 1000;

  /** Of all periods together. */
  private static final int MOST_ROWS = 30_000;

  /** The rows that pass a test. Of too many, every second, fourth or so is kept. */
  static Excerpt of(ReportTable table, Predicate<Row> wanted) throws IOException {
    List<List<@Nullable Object>> rows = new ArrayList<>();
    long[] seen = {0, 1};
    table
        .contents()
        .writeTo(
            row -> {
              if (wanted.test(row) && seen[0]++ % seen[1] == 0) {
                rows.add(table.cells(row));
              }
              if (rows.size() == MOST_ROWS) {
                IntStream.range(0, MOST_ROWS / 2).forEach(k -> rows.set(k, rows.get(2 * k)));
                rows.subList(MOST_ROWS / 2, MOST_ROWS).clear();
                seen[1] *= 2;
              }
            });
    return new Excerpt(table.columns(), rows, seen[0]);
  }

  /**
   * The strongest edges of each period or method, by falling weight, as far as they stay among a
   * thousand nodes.
   */
  static Excerpt ofEdges(ReportTable table) throws IOException {
    List<String> columns = table.columns();
    int layer = Math.max(columns.indexOf("period"), columns.indexOf("method"));
    Comparator<List<@Nullable Object>> weakest = Comparator.comparingDouble(Excerpt::size);
    Map<String, PriorityQueue<List<@Nullable Object>>> layers = new LinkedHashMap<>();
    long[] total = {0};
    table
        .contents()
        .writeTo(
            row -> {
              total[0]++;
              PriorityQueue<List<@Nullable Object>> kept =
                  layers.computeIfAbsent(
                      layer < 0 ? "" : row.texts()[layer], label -> new PriorityQueue<>(weakest));
              if (kept.size() < room(layers.size())
                  || Math.abs(row.numbers()[2]) > size(kept.element())) {
                kept.add(table.cells(row));
              }
              trim(kept, layers.size());
            });
    layers.values().forEach(kept -> trim(kept, layers.size()));
    Set<@Nullable Object> nodes = new HashSet<>();
    List<List<@Nullable Object>> rows = new ArrayList<>();
    for (List<@Nullable Object> edge :
        layers.values().stream().flatMap(Collection::stream).sorted(weakest.reversed()).toList()) {
      if (nodes.size()
              + (nodes.contains(edge.get(0)) ? 0 : 1)
              + (nodes.contains(edge.get(1)) ? 0 : 1)
          <= MOST_NODES) {
        nodes.addAll(edge.subList(0, 2));
        rows.add(edge);
      }
    }
    return new Excerpt(columns, rows, total[0]);
  }

  /** The texts of a column. */
  List<String> texts(int column) {
    return rows.stream().map(row -> String.valueOf(row.get(column))).toList();
  }

  /** An edge's absolute weight. */
  static double size(List<@Nullable Object> edge) {
    return edge.get(2) instanceof Double weight ? Math.abs(weight) : 0;
  }

  private static int room(int layers) {
    return Math.max(1, Math.min(EdgeParts.SHOWN, MOST_ROWS / layers));
  }

  private static void trim(PriorityQueue<?> kept, int layers) {
    while (kept.size() > room(layers)) {
      kept.remove();
    }
  }
}
