package dev.edgewise.jobs.statistics.series;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.engine.Shared;
import dev.edgewise.jobs.signals.RowKeys;
import dev.edgewise.jobs.signals.Signals;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.Scan;
import dev.edgewise.jobs.statistics.moments.Plan;
import dev.edgewise.moments.Moments;
import java.util.Objects;
import java.util.function.Supplier;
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
  record Summed(SeriesPartSums whole, @Nullable Partitions<Moments> pieces) {}

  /** The signals are the scan's, perhaps with other values. Without a scan they have no keys. */
  static Summed run(Journal journal, @Nullable Scan scan, Signals signals, SeriesSpec spec) {
    RowKeys keys = spec.keys();
    Shared<SeriesSpec> shared = signals.engine().share(spec);
    // Blocks follow the order of the segments, which must not depend on how the file lists them.
    if (spec.blocks() == 1 || keys.segment() == null) {
      Partitions<RowKeys.Cursor> parts =
          signals
              .parts()
              .map((index, part) -> keys.read(part, shared.get().missing(), shared.get().nodes()));
      Summed summed =
          sum(
              shared,
              parts,
              () -> scan == null ? starts(parts) : Signals.starts(signals.engine(), scan),
              false);
      if (summed.whole.order().holds()) {
        return summed;
      }
      journal.notice(
          "the rows are not in order, so they are sorted by "
              + Words.names(keys.columns().stream().map(Column::name).toList())
              + ".");
    }
    Partitions<RowKeys.Cursor> sorted =
        keys.sort(signals, Objects.requireNonNull(scan), spec.missing(), spec.plan().tasks());
    return sum(shared, sorted, () -> starts(sorted), true);
  }

  private static Summed sum(
      Shared<SeriesSpec> spec,
      Partitions<RowKeys.Cursor> parts,
      Supplier<long[]> counted,
      boolean sorted) {
    // Only several blocks need the rows counted.
    long[] starts = spec.get().blocks() > 1 ? counted.get() : new long[parts.count() + 1];
    long total = Math.max(1, spec.get().blocks() > 1 ? starts[parts.count()] : Long.MAX_VALUE);
    Plan plan = spec.get().plan();
    String activity = sorted ? "summing sorted windows" : "summing windows";
    Partitions<SeriesPartSums> stretches =
        parts.map(
            (index, rows) -> {
              try (rows) {
                return SeriesPartSums.of(spec.get(), rows, sorted, starts[index], total);
              }
            });
    if (!plan.spread()) {
      return new Summed(stretches.reduce(activity, SeriesPartSums::then, plan.resultBytes()), null);
    }
    Partitions<SeriesPartSums> kept = stretches.spilled();
    int nodes = spec.get().nodes().size();
    return new Summed(
        kept.map((index, stretch) -> stretch.band(nodes))
            .reduce(activity, SeriesPartSums::then, plan.resultBytes()),
        kept.map((index, stretch) -> stretch.blocks().get(0)));
  }

  /** Each part's first position, and the total. */
  private static long[] starts(Partitions<RowKeys.Cursor> parts) {
    return Signals.starts(
        parts.map(
            (index, rows) -> {
              long count = 0;
              while (rows.next() != null) {
                count++;
              }
              return count;
            }));
  }
}
