package dev.edgewise.jobs.report;

import dev.edgewise.jobs.cli.Run;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.source.TableView;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What the user knows about the nodes. */
final class Attributes {
  @Option(
      names = "--node-attributes",
      paramLabel = "PATH",
      description =
          "A table with a row per node, whose columns colour the report's nodes. x and y, lon and"
              + " lat, or row and column place them.")
  @Nullable String path;

  /** With the nodes' names first; null if there are none. */
  @Nullable Source open(Run run) throws IOException {
    if (path == null) {
      return null;
    }
    SourceTable table = run.table(run.storage().resolve("--node-attributes", path), false);
    Column name = table.role(0, "node", "id").orElse(table.columns().get(0));
    List<Column> columns =
        Stream.concat(
                Stream.of(name), table.columns().stream().filter(column -> !column.equals(name)))
            .toList();
    Source source =
        Source.of("attributes", run.storage(), new TableView(table, columns), Set.of(name.name()));
    // A bad cell is refused now, and not after the work.
    source.contents().writeTo(row -> {});
    return source;
  }
}
