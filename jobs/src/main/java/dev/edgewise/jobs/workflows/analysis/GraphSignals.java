package dev.edgewise.jobs.workflows.analysis;

import dev.edgewise.jobs.context.Context;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.engine.Resources;
import dev.edgewise.jobs.fit.Scaling;
import dev.edgewise.jobs.options.Group;
import dev.edgewise.jobs.results.OutputFolder;
import dev.edgewise.jobs.signals.Missing;
import dev.edgewise.jobs.signals.Pipeline;
import dev.edgewise.jobs.signals.Profile;
import dev.edgewise.jobs.signals.Ranks;
import dev.edgewise.jobs.signals.SignalTable;
import dev.edgewise.jobs.signals.Signals;
import dev.edgewise.jobs.signals.Transform;
import dev.edgewise.jobs.signals.TransformOptions;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.Projection;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.statistics.layout.InputOptions;
import dev.edgewise.jobs.statistics.moments.Plan;
import dev.edgewise.jobs.workflows.run.Run;
import dev.edgewise.spectral.Operator;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;

/** The signals of an analysis. They are matched to the graph's nodes by name. */
record GraphSignals(
    @Group InputOptions source,
    @Group TransformOptions transforms,
    @Group(defaults = Scaling.OFF) Scaling scaling) {

  /** Signals in the order of some names. */
  record Matched(SignalTable table) {
    /** Writes a function of each signal, and says which were left out. */
    SignalTable.Totals write(
        Run run, OutputFolder folder, String name, List<String> columns, Operator operator)
        throws IOException {
      SignalTable.Totals totals = totals(folder, name, columns, operator);
      totals.gaps().report(table.signals().columns(), run.journal());
      if (totals.rows() == 0) {
        throw new Refusal("the input has no rows. Give it a row per signal.");
      }
      return totals;
    }

    /** The same without a word. */
    SignalTable.Totals totals(
        OutputFolder folder, String name, List<String> columns, Operator operator)
        throws IOException {
      return folder.write(table.mapped(name, columns, operator)).stream()
          .reduce(SignalTable.Totals::plus)
          .orElseThrow();
    }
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
    Context context = run.context();
    if (transforms.needsOrder()) {
      source.missing().checkAmong("the differences of a time series");
    }
    SourceTable stored = source.open(name, context);
    SourceTable table = transforms.needsOrder() ? stored.byPosition() : stored;
    if (transforms.needsOrder()) {
      table.checkOrder(context.journal());
    }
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
    Resources resources = context.engine().resources();
    int parts =
        Math.max(
            Plan.readers(table.bytes(), resources),
            transforms.has(Transform.RANK)
                ? Ranks.parts(table.estimatedRows(), nodes.size(), resources)
                : 0);
    Signals read =
        Signals.of(context.engine(), table.scan(parts), new Projection(nodes, labels))
            .checked(source.missing());
    return new Matched(
        new SignalTable(
            prepared(read, context),
            labels.stream()
                .map(label -> label.name().isEmpty() ? "index" : label.name())
                .toList()));
  }

  /** Transformed, filled and scaled as a method would have them. Every row keeps its labels. */
  private Signals prepared(Signals read, Context context) throws IOException {
    Missing missing = source.missing();
    Signals values =
        context.stage("prepare", () -> Pipeline.transformed(read, transforms, missing));
    if (missing != Missing.MEAN && !scaling.standardize()) {
      return values;
    }
    Profile profile = context.stage("profile", () -> Profile.of(values, missing));
    Signals filled = missing == Missing.MEAN ? profile.fill(values, context.journal()) : values;
    return !scaling.standardize()
        ? filled
        : (missing == Missing.MEAN ? Profile.of(filled, missing) : profile).standardized(filled);
  }
}
