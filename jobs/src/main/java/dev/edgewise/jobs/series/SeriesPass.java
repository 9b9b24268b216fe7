package dev.edgewise.jobs.series;

import dev.edgewise.jobs.bridge.TableScan;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.engine.Shared;
import dev.edgewise.jobs.moments.MomentsPass;
import dev.edgewise.jobs.moments.Plan;
import dev.edgewise.jobs.rows.Keys;
import dev.edgewise.jobs.rows.Signals;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.Projection;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.moments.Moments;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The distributed pass over a table of series.
 *
 * <p>It first takes the rows in file order, checking as it goes, so input that is in order is read
 * once and never shuffled. Otherwise the rows are sorted into ranges, of which one series may span
 * many.
 */
final class SeriesPass {
  private SeriesPass() {}

  /**
   * All rows joined.
   *
   * @param pieces under a plan that leaves the moments on the executors, each task's
   */
  record Summed(Stretch whole, @Nullable Partitions<Moments> pieces) {}

  /** The signals are the scan's, perhaps with other values. Without a scan they have no keys. */
  static Summed run(Journal journal, @Nullable TableScan scan, Signals signals, SeriesSpec spec) {
    Keys keys = spec.keys();
    Shared<SeriesSpec> shared = signals.engine().share(spec);
    // Blocks follow the order of the segments, which must not depend on how the file lists them.
    if (spec.blocks() == 1 || keys.segment() == null) {
      Partitions<Keys.Cursor> parts =
          signals
              .parts()
              .map((index, part) -> keys.read(part, shared.get().missing(), shared.get().nodes()));
      Summed summed =
          sum(
              shared,
              parts,
              scan == null
                  ? parts.map((index, rows) -> count(rows))
                  : scan.scan()
                      .open(signals.engine(), new Projection(List.of(), List.of()))
                      .map(
                          (index, part) -> {
                            long count = 0;
                            try (Rows rows = part.open()) {
                              while (rows.next()) {
                                count++;
                              }
                            }
                            return count;
                          }),
              false);
      if (summed.whole.order().holds()) {
        return summed;
      }
      journal.notice(
          "the rows are not in order, so they are sorted by "
              + Words.names(keys.columns().stream().map(Column::name).toList())
              + ".");
    }
    Partitions<Keys.Cursor> sorted =
        keys.sort(signals, Objects.requireNonNull(scan), spec.missing(), spec.plan().tasks());
    return sum(shared, sorted, sorted.map((range, rows) -> count(rows)), true);
  }

  private static Summed sum(
      Shared<SeriesSpec> spec,
      Partitions<Keys.Cursor> parts,
      Partitions<Long> counts,
      boolean sorted) {
    long[] starts = starts(spec.get(), counts);
    Plan plan = spec.get().plan();
    String activity = sorted ? "summing sorted windows" : "summing windows";
    Partitions<Stretch> stretches =
        parts.map(
            (index, rows) -> {
              try (rows) {
                return Stretch.of(
                    spec.get(), rows, sorted, starts[index], starts[starts.length - 1]);
              }
            });
    if (!plan.spread()) {
      return new Summed(stretches.reduce(activity, Stretch::then, plan.resultBytes()), null);
    }
    Partitions<Stretch> kept = stretches.spilled();
    int nodes = spec.get().nodes().size();
    return new Summed(
        kept.map((index, stretch) -> stretch.band(nodes))
            .reduce(activity, Stretch::then, plan.resultBytes()),
        kept.map((index, stretch) -> stretch.blocks().get(0)));
  }

  private static long count(Keys.Cursor rows) throws IOException {
    long count = 0;
    while (rows.next() != null) {
      count++;
    }
    return count;
  }

  /** Each part's first position, and the total. Only several blocks need the rows counted. */
  private static long[] starts(SeriesSpec spec, Partitions<Long> counts) {
    if (spec.blocks() > 1) {
      return MomentsPass.starts(counts);
    }
    long[] starts = new long[counts.count() + 1];
    starts[counts.count()] = Long.MAX_VALUE;
    return starts;
  }
}
