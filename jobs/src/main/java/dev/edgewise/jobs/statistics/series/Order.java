package dev.edgewise.jobs.statistics.series;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.signals.Observation;
import java.io.Serializable;
import java.util.HashSet;
import org.jspecify.annotations.Nullable;

/** Follows consecutive rows, to learn whether they are in order and how evenly they are spaced. */
final class Order implements Serializable {
  private static final long serialVersionUID = 1;

  /** With more segments than this, sorting is cheaper than proving that none comes twice. */
  private static final int MOST_SEGMENTS = 100_000;

  /**
   * Months differ in length by 11%, and days by an hour; numbers should differ by rounding alone.
   */
  private static final double EVEN_DATES = 1.15;

  private static final double EVEN_NUMBERS = 1.01;

  private final boolean sorted;
  private final HashSet<String> segments = new HashSet<>();
  private @Nullable Observation first;
  private @Nullable Observation last;
  private double shortest = Double.POSITIVE_INFINITY;
  private double longest;
  private boolean holds = true;

  /** With {@code sorted}, each segment is known to be in one piece. */
  Order(boolean sorted) {
    this.sorted = sorted;
  }

  /** Whether each segment has been in one piece, with rising times. */
  boolean holds() {
    return holds;
  }

  void accept(Observation row) {
    if (!sorted && (last == null || !last.segment().equals(row.segment()))) {
      holds &= segments.add(row.segment()) && segments.size() <= MOST_SEGMENTS;
    }
    step(row);
    first = first == null ? row : first;
  }

  /** This followed by other rows. */
  Order then(Order next) {
    if (next.first == null || last == null) {
      return last == null ? next : this;
    }
    Order both = new Order(sorted);
    both.segments.addAll(segments);
    both.segments.addAll(next.segments);
    int shared = sorted || !last.segment().equals(next.first.segment()) ? 0 : 1;
    both.holds =
        holds
            && next.holds
            && both.segments.size() == segments.size() + next.segments.size() - shared;
    both.shortest = Math.min(shortest, next.shortest);
    both.longest = Math.max(longest, next.longest);
    both.first = first;
    both.last = last;
    both.step(next.first);
    both.last = next.last;
    return both;
  }

  void warnIfUneven(Journal journal) {
    boolean dates = last != null && last.time() != null && last.time().isDate();
    if (longest > shortest * (dates ? EVEN_DATES : EVEN_NUMBERS)) {
      double unit = !dates ? 1 : longest >= 86_400 ? 86_400 : 1;
      journal.warn(
          "the time steps are uneven, from "
              + Words.number(shortest / unit)
              + " to "
              + Words.number(longest / unit)
              + (!dates ? "" : unit > 1 ? " days" : " seconds")
              + ". A lag is one row, however long. To keep lags from crossing a gap, use"
              + " --segment-column.");
    }
  }

  private void step(Observation row) {
    Observation previous = last;
    last = row;
    double step = previous == null ? Double.NaN : row.stepFrom(previous);
    if (!Double.isNaN(step)) {
      holds &= step > 0;
      shortest = Math.min(shortest, step);
      longest = Math.max(longest, step);
    }
  }
}
