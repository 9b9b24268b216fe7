package dev.edgewise.jobs.signals;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.storage.Codec;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** Screens rows for missing values, and counts what it drops. One task uses one. */
public final class Gaps implements Serializable, Codec.Recordable<Gaps.Counts> {
  private static final long serialVersionUID = 1;

  // Checkpoints of format 1 hold these three fields by name.
  private final long[] byColumn;
  private long dropped;
  private long kept;

  /** The gaps in each column, and the rows that had any and none. */
  public record Counts(long[] byColumn, long dropped, long kept) {}

  public Gaps(int columns) {
    byColumn = new long[columns];
  }

  public Gaps(Counts counts) {
    byColumn = counts.byColumn.clone();
    dropped = counts.dropped;
    kept = counts.kept;
  }

  @Override
  public Counts toRecord() {
    return new Counts(byColumn.clone(), dropped, kept);
  }

  /** Whether a row is complete. */
  public boolean admits(double[] values) {
    boolean complete = true;
    for (int k = 0; k < values.length; k++) {
      if (Double.isNaN(values[k])) {
        byColumn[k]++;
        complete = false;
      }
    }
    kept += complete ? 1 : 0;
    dropped += complete ? 0 : 1;
    return complete;
  }

  public Gaps plus(Gaps other) {
    Gaps sum = new Gaps(byColumn.length);
    Arrays.setAll(sum.byColumn, k -> byColumn[k] + other.byColumn[k]);
    sum.dropped = dropped + other.dropped;
    sum.kept = kept + other.kept;
    return sum;
  }

  public long dropped() {
    return dropped;
  }

  /** Warns of dropped rows, and refuses if they are the majority. */
  public void report(List<Column> columns, Journal journal) {
    report(columns, journal, true);
  }

  /** Rows that are not the {@code whole} of the samples are never refused. */
  public void report(List<Column> columns, Journal journal, boolean whole) {
    if (dropped == 0) {
      return;
    }
    List<String> worst =
        IntStream.range(0, byColumn.length)
            .filter(k -> byColumn[k] > 0)
            .boxed()
            .sorted(Comparator.comparingLong(k -> -byColumn[k]))
            .map(k -> Words.quote(columns.get(k).name()) + " (" + byColumn[k] + ")")
            .toList();
    String counts =
        String.format(Locale.ROOT, "%,d of %s", dropped, Words.count(dropped + kept, "row"));
    if (whole && dropped > kept) {
      throw new Refusal(
          "missing values would drop "
              + counts
              + ", which is over half. They are in "
              + Words.list(worst)
              + ". Leave the worst columns out with --exclude, fill them in, or see --missing.");
    }
    journal.warn("dropped " + counts + " for missing values in " + Words.list(worst) + ".");
  }
}
