package dev.edgewise.jobs.statistics.layout;

import dev.edgewise.jobs.context.Context;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.options.Group;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.signals.Signals;
import dev.edgewise.jobs.signals.Transposed;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.Duplicates;
import dev.edgewise.jobs.source.Scan;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.statistics.moments.Plan;
import dev.edgewise.jobs.statistics.moments.PlanOption;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Which columns of a table are nodes, and the form in which their moments are summed. */
public record NodeOptions(
    @Option(
            label = "LAYOUT",
            usual = "samples",
            help =
                "samples: a row per sample, and a column per node or one array or vector column."
                    + " nodes: a row per node, its name first. long: a row per value, with its"
                    + " sample and node. matrix: a covariance or correlation matrix.")
        NodeOptions.Layout layout,
    @Option(label = "NAME", help = "The columns that are nodes. Default: all numeric ones.")
        List<String> columns,
    @Option(label = "NAME", help = "Columns that are not nodes.") List<String> exclude,
    @Group LongColumns longColumns,
    @Option(
            help =
                "Under --layout nodes, take every numeric column for a sample, even one that looks"
                    + " like a position or a length.")
        boolean allSamples,
    @Group PlanOption wanted) {
  public NodeOptions {
    if (!longColumns.equals(LongColumns.UNNAMED)) {
      Refusal.checkApplies(
          layout == Layout.LONG || layout == Layout.SAMPLES,
          "--sample-column, --node-column or --value-column",
          "--layout long");
      layout = Layout.LONG;
    }
    Refusal.checkApplies(!allSamples || layout == Layout.NODES, "--all-samples", "--layout nodes");
  }

  /** How samples and nodes lie in a table. */
  public enum Layout {
    SAMPLES,
    NODES,
    LONG,
    MATRIX
  }

  /**
   * The columns that could hold categories: text, and words of which the first rows are mostly yes
   * and no.
   */
  public List<Column> texts(SourceTable table, List<Column> roles) {
    Set<Column> wanted =
        new HashSet<>(columns.isEmpty() ? table.columns() : named(table, columns, "--columns"));
    wanted.removeAll(named(table, exclude, "--exclude"));
    return table.columns().stream()
        .filter(
            column ->
                (column.kind() == Column.Kind.TEXT
                        || column.kind() == Column.Kind.LETTERS
                        || (column.kind() == Column.Kind.BOOLEAN && !table.isTyped()))
                    && wanted.contains(column)
                    && !roles.contains(column))
        .toList();
  }

  /** Chooses and announces the plan for so many variables in so many blocks. */
  public Plan plan(
      Context context, NodeTable table, int variables, int blocks, Set<Plan.Shape> spreads) {
    return wanted.choose(
        new Plan.Size(variables, blocks, table.samples(), table.table().bytes(), spreads), context);
  }

  /**
   * The nodes in input order, without the columns that have another role, and with those that a
   * prefix marks as the companions of listed ones. Says what it sets aside.
   */
  public NodeTable nodes(Context context, SourceTable table, List<Column> roles, String prefix)
      throws IOException {
    if (layout == Layout.SAMPLES || (layout == Layout.NODES && table.isTurned())) {
      return NodeTable.of(table, columns(table, roles, prefix, context.journal()));
    }
    if (!roles.isEmpty()) {
      throw new Refusal(
          "--covariates, --weight-column, --time-column and --segment-column apply only to --layout"
              + " samples. Here the samples follow the columns, or the column 'sample'.");
    }
    Engine engine = context.engine();
    Scan scan = table.scan(Plan.readers(table.bytes(), engine.resources()));
    Duplicates duplicates = context.sources().reading().duplicates();
    Set<Column> excluded =
        named(
            table,
            exclude.stream().filter(given -> table.find(given).isPresent()).toList(),
            "--exclude");
    Transposed turned =
        context.stage(
            "names",
            () ->
                layout == Layout.NODES
                    ? Transposed.ofNodes(
                        engine,
                        table,
                        scan,
                        UsualColumns.samples(table, excluded, allSamples, context.journal()),
                        duplicates,
                        context.journal())
                    : Transposed.ofValues(
                        Signals.of(engine, scan, longColumns.in(table, context.journal())),
                        table.reading(),
                        duplicates,
                        context.journal()));
    int[] kept =
        among(
            turned.nodes(),
            table.name(),
            prefix,
            exclude.stream()
                .filter(name -> layout == Layout.LONG || table.find(name).isEmpty())
                .toList());
    UsualColumns.warnOfSummaries(
        Arrays.stream(kept).mapToObj(turned.nodes()::get).toList(), "nodes", context.journal());
    return new NodeTable(
        table,
        Arrays.stream(kept)
            .mapToObj(k -> Column.scalar(turned.nodes().get(k), Column.Kind.NUMBER))
            .toList(),
        turned.samples().size(),
        turned,
        kept);
  }

  /** Whether the table has a row per sample. */
  public boolean hasSampleRows() {
    return layout == Layout.SAMPLES;
  }

  private List<Column> columns(
      SourceTable table, List<Column> roles, String prefix, Journal journal) throws IOException {
    Set<Column> excluded = named(table, exclude, "--exclude");
    excluded.addAll(roles);
    List<Column> offered =
        table.columns().stream().filter(column -> !excluded.contains(column)).toList();
    List<Column> nodes =
        columns.isEmpty()
            ? UsualColumns.nodes(table, offered, journal)
            : listed(table, offered, prefix);
    if (nodes.size() < 2) {
      throw new Refusal(
          table.name()
              + " has "
              + Words.count(nodes.size(), "numeric column")
              + " to use, and a graph needs at least 2 nodes."
              + (table.columns().size() > 1 || table.isTyped()
                  ? LongColumns.hint(table)
                      .map(flags -> " If it has a row per value, add " + flags + ".")
                      .orElse("")
                  : " If it has more columns, give their --delimiter."));
    }
    if (columns.isEmpty()) {
      LayoutHints.check(table, offered, nodes, journal);
    }
    return nodes;
  }

  /** The positions of the chosen nodes among stored ones. */
  public int[] among(List<String> stored, String source, String prefix) {
    return among(stored, source, prefix, exclude);
  }

  private int[] among(List<String> stored, String source, String prefix, List<String> leftOut) {
    SourceTable table = SourceTable.ofNames(source, stored);
    Set<Column> chosen =
        new HashSet<>(columns.isEmpty() ? table.columns() : listed(table, table.columns(), prefix));
    chosen.removeAll(named(table, leftOut, "--exclude"));
    int[] kept =
        IntStream.range(0, stored.size())
            .filter(k -> chosen.contains(table.columns().get(k)))
            .toArray();
    if (kept.length < 2) {
      throw new Refusal(
          (stored.size() < 2 ? source + " has " : "--columns and --exclude leave ")
              + Words.count(kept.length, "node")
              + ", and a graph needs at least 2.");
    }
    return kept;
  }

  private List<Column> listed(SourceTable table, List<Column> offered, String prefix) {
    Set<String> wanted =
        named(table, columns, "--columns").stream()
            .flatMap(column -> Stream.of(column.name(), prefix + column.name()))
            .collect(Collectors.toSet());
    return offered.stream().filter(column -> wanted.contains(column.name())).toList();
  }

  /** The columns with these names. The name of an array stands for all its elements. */
  private static Set<Column> named(SourceTable table, List<String> names, String flag) {
    Map<String, List<Column>> byName =
        new HashMap<>(table.columns().stream().collect(Collectors.groupingBy(Column::field)));
    table.columns().forEach(column -> byName.putIfAbsent(column.name(), List.of(column)));
    Set<Column> found = new HashSet<>();
    for (String name : names) {
      found.addAll(
          Objects.requireNonNullElseGet(
              byName.get(name), () -> List.of(table.require(name, "for " + flag))));
    }
    return found;
  }
}
