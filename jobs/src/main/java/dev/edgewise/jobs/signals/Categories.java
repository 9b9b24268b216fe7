package dev.edgewise.jobs.signals;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.engine.Shared;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.Part;
import dev.edgewise.jobs.source.Projection;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.jobs.source.SourceTable;
import java.io.IOException;
import java.io.Serializable;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The text columns that hold few enough distinct values to be nodes.
 *
 * @param labels by column name, those values in sorted order
 */
public record Categories(Map<String, List<String>> labels) implements Serializable {
  public static final Categories NONE = new Categories(Map.of());

  /** A text column with up to so many values looks like a node that has a stray one. */
  private static final int FEW = 6;

  /** Reads the candidates once, and warns of those that just fail to qualify. */
  public static Categories find(
      Engine engine, SourceTable table, List<Column> columns, int most, Journal journal) {
    if (columns.isEmpty()) {
      return NONE;
    }
    int width = columns.size();
    int limit = Math.max(most, FEW) + 1;
    List<TreeSet<String>> found =
        table
            .scan(engine.resources().slots())
            .open(engine, new Projection(List.of(), columns))
            .map((index, part) -> distinct(part, width, limit))
            .reduce(
                "listing categories",
                (first, second) -> {
                  IntStream.range(0, width)
                      .forEach(
                          k ->
                              second.get(k).stream()
                                  .limit(Math.max(0, 2 * limit - first.get(k).size()))
                                  .forEach(first.get(k)::add));
                  return first;
                },
                100L * width * limit);
    Map<String, List<String>> labels = new HashMap<>();
    for (int k = 0; k < width; k++) {
      TreeSet<String> values = found.get(k);
      if (columns.get(k).kind() == Column.Kind.BOOLEAN
          && (values.size() > most || values.stream().allMatch(Column::isTruth))) {
        continue;
      }
      if (values.size() > most && values.size() <= FEW) {
        journal.warn(
            "the column "
                + Words.quote(columns.get(k).name())
                + " is left out, since it has more than "
                + most
                + " values: "
                + Words.names(values)
                + ".");
      } else if (values.size() >= 2 && values.size() <= most) {
        labels.put(columns.get(k).name(), List.copyOf(values));
      }
    }
    return new Categories(labels);
  }

  /** The table with these columns marked. */
  public SourceTable mark(SourceTable table) {
    return table.with(
        column ->
            labels.containsKey(column.name())
                ? Column.scalar(column.name(), Column.Kind.CATEGORY)
                : column);
  }

  /** What to read for some nodes: the categories as texts, after the keys. */
  public static Projection projection(List<Column> nodes, List<Column> keys) {
    Map<Boolean, List<Column>> coded =
        nodes.stream()
            .collect(Collectors.partitioningBy(node -> node.kind() == Column.Kind.CATEGORY));
    return new Projection(
        coded.getOrDefault(false, List.of()),
        Stream.concat(keys.stream(), coded.getOrDefault(true, List.of()).stream()).toList());
  }

  /** Puts the categories' numbers among those of the signals that were read so. */
  public Signals code(Signals read, List<Column> nodes, int keys) {
    if (labels.isEmpty()) {
      return read;
    }
    Shared<List<List<String>>> shared =
        read.engine()
            .share(
                nodes.stream().map(node -> labels.getOrDefault(node.name(), List.of())).toList());
    return new Signals(
        read.engine(),
        nodes,
        read.parts()
            .map(
                (index, part) -> {
                  List<List<String>> values = shared.get();
                  double[] row = new double[values.size()];
                  return part.map(
                      rows -> {
                        for (int k = 0, number = 0, text = keys; k < row.length; k++) {
                          if (values.get(k).isEmpty()) {
                            row[k] = rows.numbers()[number++];
                          } else {
                            int code =
                                Collections.binarySearch(values.get(k), rows.text(text++).strip());
                            row[k] = code < 0 ? Double.NaN : code;
                          }
                        }
                        return row;
                      });
                }));
  }

  private static List<TreeSet<String>> distinct(Part part, int width, int limit)
      throws IOException {
    List<TreeSet<String>> found = Stream.generate(TreeSet<String>::new).limit(width).toList();
    int open = width;
    try (Rows rows = part.open()) {
      while (open > 0 && rows.next()) {
        for (int k = 0; k < width; k++) {
          TreeSet<String> values = found.get(k);
          if (values.size() < limit
              && !rows.isMissing(k)
              && values.add(rows.text(k).strip())
              && values.size() == limit) {
            open--;
          }
        }
      }
    }
    return found;
  }
}
