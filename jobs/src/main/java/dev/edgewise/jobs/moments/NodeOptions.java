package dev.edgewise.jobs.moments;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.input.Column;
import dev.edgewise.jobs.input.InputTable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import picocli.CommandLine.Option;

/** Which columns of a table are nodes. */
public final class NodeOptions {
  private static final String UNESCAPED_COMMA = "(?<!\\\\),";

  /** How samples and nodes lie in a table. */
  enum Layout {
    SAMPLES
  }

  @Option(
      names = "--layout",
      paramLabel = "LAYOUT",
      description =
          "samples: a row per sample, and a column per node or one array or vector column. Default:"
              + " samples.")
  Layout layout = Layout.SAMPLES;

  @Option(
      names = "--columns",
      split = UNESCAPED_COMMA,
      splitSynopsisLabel = ",",
      paramLabel = "NAME",
      description = "The columns that are nodes. Default: all numeric ones.")
  private List<String> columns = new ArrayList<>();

  @Option(
      names = "--exclude",
      split = UNESCAPED_COMMA,
      splitSynopsisLabel = ",",
      paramLabel = "NAME",
      description = "Columns that are not nodes.")
  private List<String> exclude = new ArrayList<>();

  /** The node columns, in input order. Says what it sets aside. */
  public List<Column> nodes(InputTable table, Journal journal) {
    if (table.estimatedRows() == 0) {
      throw new Refusal(table.name() + " has column names but no rows.");
    }
    Set<Column> excluded = named(table, exclude, "--exclude");
    List<Column> offered =
        table.columns().stream().filter(column -> !excluded.contains(column)).toList();
    List<Column> nodes =
        columns.isEmpty() ? usual(table, offered, journal) : listed(table, offered);
    if (nodes.size() < 2) {
      throw new Refusal(
          table.name()
              + " has "
              + Words.count(nodes.size(), "numeric column")
              + " to use, and a graph needs at least 2 nodes. The first line must name the columns,"
              + " with commas, tabs, semicolons or bars between them.");
    }
    if (looksLikeData(table, nodes)) {
      journal.warn(
          "the first line is read as column names, though all are numbers: "
              + Words.names(nodes.stream().map(Column::name).toList())
              + ". If it is a sample, add a header line.");
    }
    return nodes;
  }

  /** The positions of the chosen nodes among stored ones. */
  int[] among(List<String> stored, String source) {
    InputTable table =
        new InputTable(
            source,
            List.of(),
            stored,
            stored.stream().map(name -> Column.scalar(name, Column.Kind.NUMBER)).toList(),
            true,
            0);
    Set<Column> excluded = named(table, exclude, "--exclude");
    Set<Column> wanted = named(table, columns, "--columns");
    int[] kept =
        IntStream.range(0, stored.size())
            .filter(
                k ->
                    !excluded.contains(table.columns().get(k))
                        && (wanted.isEmpty() || wanted.contains(table.columns().get(k))))
            .toArray();
    if (kept.length < 2) {
      throw new Refusal(
          "--columns and --exclude leave "
              + Words.count(kept.length, "node")
              + ", and a graph needs at least 2.");
    }
    return kept;
  }

  private List<Column> listed(InputTable table, List<Column> offered) {
    Set<Column> wanted = named(table, columns, "--columns");
    return offered.stream().filter(wanted::contains).toList();
  }

  private static List<Column> usual(InputTable table, List<Column> offered, Journal journal) {
    List<String> arrays =
        offered.stream().filter(Column::isElement).map(Column::field).distinct().toList();
    if (arrays.size() > 1) {
      throw new Refusal(
          table.name()
              + " has several array columns: "
              + Words.names(arrays)
              + ". Name the one that holds the signals with --columns.");
    }
    Predicate<Column> isNode = arrays.isEmpty() ? Column::isNumeric : Column::isElement;
    List<String> aside =
        offered.stream()
            .filter(isNode.negate())
            .map(
                column ->
                    column.kind() == Column.Kind.INDEX
                        ? "the row index"
                        : Words.quote(column.name()))
            .toList();
    if (!aside.isEmpty()) {
      journal.notice(
          (arrays.isEmpty()
                  ? "set aside, since text, dates and row labels are not nodes: "
                  : "the nodes are the elements of " + Words.quote(arrays.get(0)) + "; set aside: ")
              + Words.list(aside)
              + ".");
    }
    return offered.stream().filter(isNode).toList();
  }

  /** The columns with these names. The name of an array stands for all its elements. */
  private static Set<Column> named(InputTable table, List<String> names, String flag) {
    Map<String, List<Column>> byName =
        new HashMap<>(table.columns().stream().collect(Collectors.groupingBy(Column::field)));
    table.columns().forEach(column -> byName.putIfAbsent(column.name(), List.of(column)));
    Set<Column> found = new HashSet<>();
    for (String escaped : names) {
      String name = escaped.replace("\\,", ",");
      found.addAll(
          Objects.requireNonNullElseGet(
              byName.get(name), () -> List.of(table.require(name, "for " + flag))));
    }
    return found;
  }

  /**
   * Whether a text file's names are all numbers, but not the counting that pandas gives unnamed
   * columns.
   */
  private static boolean looksLikeData(InputTable table, List<Column> nodes) {
    return !table.parquet()
        && nodes.stream().allMatch(column -> column.name().matches("-?\\d{1,9}(\\.\\d+)?"))
        && !IntStream.range(1, nodes.size())
            .allMatch(
                k ->
                    Double.parseDouble(nodes.get(k).name())
                        > Double.parseDouble(nodes.get(k - 1).name()));
  }
}
