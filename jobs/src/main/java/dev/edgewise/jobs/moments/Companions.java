package dev.edgewise.jobs.moments;

import dev.edgewise.jobs.bridge.RowSource;
import dev.edgewise.jobs.bridge.SideBySide;
import dev.edgewise.jobs.bridge.TableScan;
import dev.edgewise.jobs.cli.Run;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.engine.Shared;
import dev.edgewise.jobs.rows.Signals;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.Projection;
import dev.edgewise.jobs.source.SourceTable;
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
public record Companions(String prefix, @Nullable String file) {
  public static final Companions NONE = new Companions("", null);

  /** The rows of the nodes, beside those of the file if there is one. */
  Signals join(Run run, NodeTable.Opened opened) throws IOException {
    if (file == null) {
      return opened.signals();
    }
    if (opened.scan() == null) {
      throw new Refusal(
          "--exogenous applies only to --layout samples. Put the inputs among the nodes, and use"
              + " --exogenous-prefix.");
    }
    return Signals.of(run.engine(), join(run, opened.scan(), file));
  }

  private RowSource join(Run run, TableScan nodes, String file) throws IOException {
    SourceTable table = run.table(run.storage().resolve("--exogenous", file), false).byPosition();
    Map<String, Column> byName =
        table.columns().stream().collect(Collectors.toMap(Column::name, column -> column));
    List<Column> matched =
        nodes.numbers().stream()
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
    // Finer parts keep down the rows that a task skips to reach its own.
    TableScan others =
        TableScan.of(run.storage(), table, 4 * nodes.parts(), new Projection(matched, List.of()));
    long[] nodeStarts = starts(run.engine(), nodes);
    long[] otherStarts = starts(run.engine(), others);
    if (nodeStarts[nodes.parts()] != otherStarts[others.parts()]) {
      throw new Refusal(
          table.name()
              + " has "
              + Words.count(otherStarts[others.parts()], "row")
              + ", but the input has "
              + nodeStarts[nodes.parts()]
              + ". They are matched row for row, so they must have the same number.");
    }
    return new SideBySide(
        nodes,
        nodeStarts,
        others,
        otherStarts,
        Stream.concat(
                nodes.numbers().stream(),
                matched.stream()
                    .map(column -> Column.scalar(prefix + column.name(), column.kind())))
            .toList());
  }

  private static long[] starts(Engine engine, TableScan scan) {
    try (Shared<TableScan> shared = engine.share(scan)) {
      return MomentsPass.starts(
          engine.numbers(scan.parts()).map((index, part) -> shared.get().count(part)));
    }
  }
}
