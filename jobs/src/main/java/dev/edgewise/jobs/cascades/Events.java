package dev.edgewise.jobs.cascades;

import dev.edgewise.cascades.Cascades;
import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.learning.PeriodTables;
import dev.edgewise.jobs.output.Format;
import dev.edgewise.jobs.output.Table;
import dev.edgewise.jobs.source.periods.Period;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * Cascades on the executors, and what is known about them.
 *
 * @param periods in order; a single one if none were asked for
 * @param periodic whether periods were asked for, so that the output names them
 * @param shortestFirstDelay the least time from a sample's first event to its next later one
 * @param tiedShare the share of events that have the time of the one before them
 */
record Events(
    Partitions<Cascades> cascades,
    List<String> nodes,
    List<Period> periods,
    boolean periodic,
    double horizon,
    double forgetting,
    boolean dates,
    double shortestFirstDelay,
    double tiedShare,
    Format usualFormat)
    implements AutoCloseable {
  long samples() {
    return periods.stream().mapToLong(Period::samples).sum();
  }

  /** One table from one per period, with a column for the period if there are periods. */
  Table stack(IntFunction<Table> ofPeriod) {
    return periodic ? PeriodTables.stack(periods, ofPeriod) : ofPeriod.apply(0);
  }

  /** The table {@code periods}, with a method's own columns. */
  Table periodsTable(List<Graph> graphs, UnaryOperator<Table> own) {
    return new PeriodTables(periods, graphs, true).table(own);
  }

  /** The summary's lines on the horizon and the periods. */
  List<String> remarks(List<Graph> graphs) {
    String watched = "horizon: " + Words.number(horizon) + (dates ? " seconds" : "");
    return periodic
        ? Stream.concat(
                Stream.of(watched), new PeriodTables(periods, graphs, true).remarks().stream())
            .toList()
        : List.of(watched);
  }

  @Override
  public void close() {
    cascades.close();
  }
}
