package dev.edgewise.jobs.statistics.layout;

import dev.edgewise.jobs.context.Context;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.options.TableName;
import dev.edgewise.jobs.signals.RowSample;
import dev.edgewise.jobs.signals.Signals;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.Projection;
import dev.edgewise.jobs.source.Scan;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.statistics.moments.Plan;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Further variables that belong to nodes. That of node {@code a} is named by the prefix and {@code
 * a}.
 *
 * @param file the table that has them under the nodes' own names, row for row; null if they are
 *     columns of the input
 */
public record ExogenousColumns(String prefix, @Nullable TableName file) {
  public static final ExogenousColumns NONE = new ExogenousColumns("", null);

  /** The rows of the nodes, beside those of the file if there is one. */
  public Signals join(Context context, NodeTable.Opened opened) throws IOException {
    if (file == null) {
      return opened.signals();
    }
    Scan scan = opened.scan();
    if (scan == null) {
      throw new Refusal(
          "--exogenous applies only to --layout samples. Put the inputs among the nodes, and use"
              + " --exogenous-prefix.");
    }
    Signals nodes = opened.signals();
    SourceTable table = context.sources().table(file).byPosition();
    Map<String, Column> byName =
        table.columns().stream().collect(Collectors.toMap(Column::name, column -> column));
    List<Column> matched =
        nodes.columns().stream()
            .map(node -> byName.get(node.name()))
            .filter(Objects::nonNull)
            .toList();
    if (matched.isEmpty()) {
      throw new Refusal(
          table.name()
              + " has no column that is named as a node. It has "
              + Words.names(table.columns().stream().map(Column::name).toList())
              + "; each must have the name of its node.");
    }
    Scan others = table.scan(Plan.readers(table.bytes(), nodes.engine().resources()));
    long[] nodeStarts = Signals.starts(nodes.engine(), scan);
    long[] otherStarts = Signals.starts(nodes.engine(), others);
    if (nodeStarts[scan.parts()] != otherStarts[others.parts()]) {
      throw new Refusal(
          table.name()
              + " has "
              + Words.count(otherStarts[others.parts()], "row")
              + ", but the input has "
              + nodeStarts[scan.parts()]
              + ". They are matched row for row, so they must have the same number.");
    }
    return RowSample.beside(
        nodes,
        nodeStarts,
        Signals.of(nodes.engine(), others, new Projection(matched, List.of())),
        otherStarts,
        Stream.concat(
                nodes.columns().stream(),
                matched.stream()
                    .map(column -> Column.scalar(prefix + column.name(), column.kind())))
            .toList());
  }
}
