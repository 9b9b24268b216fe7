package dev.edgewise.jobs.results.report;

import dev.edgewise.jobs.context.Sources;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.options.TableName;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.source.TableView;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the user knows about the nodes. */
public record NodeAttributes(
    @Option(
            help =
                "A table with a row per node, whose columns colour the report's nodes. x and y, lon"
                    + " and lat, or row and column place them.")
        @Nullable TableName nodeAttributes) {

  /** With the nodes' names first; null if there are none. */
  public @Nullable ReportTable open(Sources sources) throws IOException {
    if (nodeAttributes == null) {
      return null;
    }
    SourceTable table = sources.table(nodeAttributes);
    Column name = table.role(0, "node", "id").orElse(table.columns().get(0));
    List<Column> columns =
        Stream.concat(
                Stream.of(name), table.columns().stream().filter(column -> !column.equals(name)))
            .toList();
    ReportTable source =
        ReportTable.of("attributes", new TableView(table, columns), Set.of(name.name()));
    // A bad cell is refused now, and not after the work.
    source.contents().writeTo(row -> {});
    return source;
  }
}
