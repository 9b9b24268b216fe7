package dev.edgewise.jobs.analysis;

import dev.edgewise.jobs.bridge.TableScan;
import dev.edgewise.jobs.cli.Run;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.learning.SignalTable;
import dev.edgewise.jobs.moments.Plan;
import dev.edgewise.jobs.moments.TableOptions;
import dev.edgewise.jobs.output.Format;
import dev.edgewise.jobs.output.OutputFolder;
import dev.edgewise.jobs.rows.Missing;
import dev.edgewise.jobs.rows.Profile;
import dev.edgewise.jobs.rows.Signals;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.Projection;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.spectral.Operator;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import picocli.CommandLine.Mixin;

/** The signals of an analysis. They are matched to the graph's nodes by name. */
final class GraphSignals {

  @Mixin private TableOptions source = new TableOptions();

  /** Signals in the order of some names. */
  record Matched(SignalTable table, Format usualFormat) {
    /** Writes a function of each signal, and says which were left out. */
    SignalTable.Totals write(
        Run run, OutputFolder folder, String name, List<String> columns, Operator operator)
        throws IOException {
      SignalTable.Totals totals = table.write(run, folder, name, columns, operator);
      totals.gaps().report(table.signals().columns(), run.journal());
      if (totals.rows() == 0) {
        throw new Refusal("the input has no rows. Give it a row per signal.");
      }
      return totals;
    }
  }

  String path() {
    return source.path();
  }

  Matched open(Run run, KnownGraph known) throws IOException {
    return open(run, "signals", known.nodes(), "the graph's nodes");
  }

  /**
   * Opens the columns with these names, of a file or of Edgewise's table with that name. Text
   * columns are carried along.
   */
  Matched open(Run run, String name, List<String> wanted, String what) throws IOException {
    source.missing().checkAmong("'analyze'", Missing.MEAN);
    SourceTable table = source.open(run, name);
    Map<String, Column> byName =
        table.columns().stream().collect(Collectors.toMap(Column::name, column -> column));
    List<String> lacking = wanted.stream().filter(node -> !byName.containsKey(node)).toList();
    if (!lacking.isEmpty()) {
      throw new Refusal(
          table.name()
              + " has no column for "
              + lacking.size()
              + " of "
              + what
              + ": "
              + Words.names(lacking)
              + "."
              + Words.suggestion(lacking.get(0), byName.keySet().stream().limit(10_000).toList())
              + " They are matched by name.");
    }
    List<Column> nodes =
        wanted.stream().map(node -> Objects.requireNonNull(byName.remove(node))).toList();
    List<Column> others =
        table.columns().stream().filter(column -> byName.containsKey(column.name())).toList();
    List<String> unused = others.stream().filter(Column::isNumeric).map(Column::name).toList();
    if (!unused.isEmpty()) {
      run.journal()
          .warn(
              "left out "
                  + Words.count(unused.size(), "numeric column")
                  + " that the graph has no node for: "
                  + Words.names(unused)
                  + ".");
    }
    List<Column> labels = others.stream().filter(column -> !column.isNumeric()).toList();
    Engine engine = run.engine();
    int parts = Plan.readers(table.bytes(), engine.resources());
    Signals read =
        Signals.of(engine, TableScan.of(run.storage(), table, parts, new Projection(nodes, labels)))
            .checked(source.missing());
    Signals signals =
        source.missing() == Missing.MEAN
            ? run.journal()
                .stage("profile", () -> Profile.of(read, Missing.MEAN))
                .fill(read, run.journal())
            : read;
    return new Matched(
        new SignalTable(
            signals,
            labels.stream().map(label -> label.name().isEmpty() ? "index" : label.name()).toList()),
        TableOptions.usualFormat(table));
  }
}
