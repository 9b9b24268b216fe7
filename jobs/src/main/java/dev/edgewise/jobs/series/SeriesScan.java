package dev.edgewise.jobs.series;

import dev.edgewise.jobs.cli.Run;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.moments.NodeOptions;
import dev.edgewise.jobs.moments.NodeRows;
import dev.edgewise.jobs.moments.NodeTable;
import dev.edgewise.jobs.moments.Plan;
import dev.edgewise.jobs.moments.Spread;
import dev.edgewise.jobs.moments.TableOptions;
import dev.edgewise.jobs.output.Format;
import dev.edgewise.jobs.rows.Categories;
import dev.edgewise.jobs.rows.Differences;
import dev.edgewise.jobs.rows.Ends;
import dev.edgewise.jobs.rows.Keys;
import dev.edgewise.jobs.rows.Lagged;
import dev.edgewise.jobs.rows.Missing;
import dev.edgewise.jobs.rows.Profile;
import dev.edgewise.jobs.rows.Ranks;
import dev.edgewise.jobs.rows.RowOptions;
import dev.edgewise.jobs.rows.Signals;
import dev.edgewise.jobs.rows.Transform;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.linalg.Cosines;
import dev.edgewise.moments.Moments;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** The way from a table to the moments of its windows. */
public record SeriesScan(TableOptions source, NodeOptions selection, RowOptions rows) {
  /** A scanned series, with the rows that were dropped and those at the ends of its segments. */
  public record Scanned(Series series, long droppedRows, Ends ends) {}

  /** The nodes of a table, and the columns that order its rows. */
  private record Keyed(NodeTable nodes, Keys keys) {}

  /**
   * Sums windows into so many blocks of time.
   *
   * @param lags their number, from that of the nodes
   * @param spreads whether the moments may stay on the executors
   * @param continued whether the rows are a part of a longer series
   */
  public Scanned sum(Run run, IntUnaryOperator lags, int blocks, boolean spreads, boolean continued)
      throws IOException {
    Keyed keyed = open(run);
    Keys keys = keyed.keys();
    NodeTable found = keyed.nodes();
    List<Column> nodes = found.nodes();
    int most = lags.applyAsInt(nodes.size());
    Plan plan =
        selection.plan(
            run,
            found,
            Math.multiplyExact(nodes.size(), most + 1),
            blocks,
            spreads && blocks == 1 && most < Cosines.WIDTH ? Set.of(Plan.Shape.WIDE) : Set.of());
    Engine engine = run.engine();
    SeriesSpec spec =
        new SeriesSpec(
            nodes,
            keys,
            source.missing(),
            rows.transform(),
            most,
            blocks,
            plan,
            plan.spareBytes(engine.resources()),
            continued);
    int parts =
        rows.transform() == Transform.RANK
            ? Math.max(plan.tasks(), Ranks.parts(found.samples(), nodes.size(), engine.resources()))
            : plan.tasks();
    NodeTable.Opened opened = found.open(engine, parts, keys.columns());
    Journal journal = run.journal();
    return journal.stage(
        "moments",
        () -> {
          Signals values = prepare(opened.signals(), journal);
          Journal.Work<SeriesPass.Summed> pass =
              () -> SeriesPass.run(journal, opened.scan(), values, spec);
          SeriesPass.Summed summed =
              plan.spread()
                  ? pass.run()
                  : run.scan(
                      List.of(source, selection, rows),
                      source.path(),
                      List.of(most, blocks, plan, continued, source.keptPaths()),
                      pass);
          return new Scanned(
              finish(summed, engine, spec, TableOptions.usualFormat(found.table()), journal),
              summed.whole().gaps().dropped(),
              summed.whole().ends());
        });
  }

  /** The windows themselves as rows, for a method that needs more than their moments. */
  public NodeRows windows(Run run, int lags) throws IOException {
    Keyed keyed = open(run);
    Keys keys = keyed.keys();
    NodeTable found = keyed.nodes();
    Plan plan = selection.plan(run, found, found.nodes().size(), 1, Set.of());
    NodeTable.Opened opened = found.open(run.engine(), plan.tasks(), keys.columns());
    return run.journal()
        .stage(
            "prepare",
            () -> {
              Signals values = prepare(opened.signals().checked(source.missing()), run.journal());
              return new NodeRows(
                  Lagged.of(
                      values,
                      Differences.ordered(values, opened.scan(), keys),
                      lags,
                      rows.transform().reach() > 0),
                  Categories.NONE,
                  plan,
                  null,
                  TableOptions.usualFormat(found.table()),
                  null);
            });
  }

  /** Refuses the options that a series cannot have. */
  public void check() {
    selection.requireSamples("a time series method");
    if (rows.transform().reach() > 0) {
      source.missing().checkAmong("the differences of a time series");
    }
    source.missing().checkAmong("a time series", Missing.MEAN);
  }

  private Keyed open(Run run) throws IOException {
    SourceTable table = source.open(run, "signals").byPosition();
    Keys keys = rows.keys(run, table, true);
    NodeTable found = selection.nodes(run, table, keys.columns(), "");
    if (keys.time() == null && found.turned() == null) {
      FileOrder.check(run.storage(), table, keys.segment(), run.journal());
    }
    return new Keyed(found, keys);
  }

  /** All of the transform but differences, which the windows take themselves. */
  private Signals prepare(Signals read, Journal journal) {
    Missing missing = source.missing();
    Signals values = rows.transform().takesLogs() ? read.logarithms() : read;
    values =
        rows.transform() == Transform.RANK ? Ranks.of(values, missing, Ranks.Score.NORMAL) : values;
    return missing == Missing.MEAN ? Profile.of(values, missing).fill(values, journal) : values;
  }

  private Series finish(
      SeriesPass.Summed summed,
      Engine engine,
      SeriesSpec spec,
      Format usualFormat,
      Journal journal) {
    Stretch whole = summed.whole();
    whole.gaps().report(spec.nodes(), journal, !spec.continued());
    whole.order().warnIfUneven(journal);
    List<Moments> blocks = whole.finish(spec);
    Moments windows = blocks.stream().reduce(Moments::merge).orElseThrow();
    List<String> shifted =
        IntStream.range(0, spec.nodes().size())
            .filter(
                node ->
                    rows.transform().reach() == 0
                        && whole.levels().differ(node, windows.variance(node)))
            .mapToObj(node -> spec.nodes().get(node).name())
            .toList();
    if (!shifted.isEmpty()) {
      journal.warn(
          "the segments have different mean levels of "
              + Words.names(shifted)
              + ". They share one intercept, so such differences show up as false edges. Subtract"
              + " each segment's means first, or use --transform diff.");
    }
    long[] usable =
        IntStream.rangeClosed(0, spec.lags())
            .mapToLong(lag -> whole.rowsWithHistory(lag + rows.transform().reach()))
            .toArray();
    return new Series(
        spec.nodes().stream().map(Column::name).toList(),
        spec.lags(),
        windows,
        blocks,
        usable,
        usualFormat,
        summed.pieces() == null
            ? null
            : new Spread(
                engine,
                Plan.Shape.WIDE,
                summed.pieces(),
                whole.acrossBorders(spec).get(0),
                windows,
                spec.lags() + 1));
  }
}
