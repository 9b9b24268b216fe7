package dev.edgewise.jobs.statistics.series;

import dev.edgewise.jobs.statistics.moments.SampleMoments;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;

/**
 * The moments of a series' windows, in which variable {@code l N + j} is node j at lag l.
 *
 * @param usableRows at index l, how many rows a model with l lags could use
 */
public record SeriesMoments(SampleMoments windows, long[] usableRows) {
  /** Of windows of which nothing else is known. */
  public static SeriesMoments of(SampleMoments windows) {
    long[] usable = new long[windows.moments().size() / windows.nodes().size()];
    Arrays.fill(usable, windows.moments().count());
    return new SeriesMoments(windows, usable);
  }

  public List<String> nodes() {
    return windows.nodes();
  }

  public int lags() {
    return windows.moments().size() / nodes().size() - 1;
  }

  /** The number of windows. */
  public long count() {
    return windows.moments().count();
  }

  /** The same rows, with fewer lags. */
  public SeriesMoments truncated(int fewer) {
    return new SeriesMoments(
        windows.select(
            nodes(), IntStream.range(0, nodes().size() * (fewer + 1)).toArray(), fewer + 1),
        usableRows);
  }

  /**
   * The largest number of lags, up to these, that leaves as many rows as it needs; 0 if none does.
   */
  public int largestLag(IntToLongFunction neededRows) {
    return IntStream.rangeClosed(1, lags())
        .filter(lag -> usableRows[lag] >= neededRows.applyAsLong(lag))
        .max()
        .orElse(0);
  }
}
