package dev.edgewise.jobs.rows;

import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.source.Part;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.solving.Workers;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.LongPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Complete rows in the executors' memory. */
public final class RowSample {
  private RowSample() {}

  /** Those of each part. */
  public static Partitions<double[][]> all(Signals signals) {
    return signals.parts().map((index, part) -> pick(part, 0, position -> true));
  }

  /**
   * About so many, which depend on the seed and their positions alone. Each of some partitions has
   * them all. The starts are those of a {@link Profile}.
   */
  public static Partitions<double[][]> of(
      Signals signals, long[] starts, int size, long seed, int copies) {
    double share = size / (double) starts[starts.length - 1];
    return signals
        .parts()
        .<double[][]>exchange(
            copies,
            (index, part) -> {
              double[][] picked =
                  pick(
                      part,
                      starts[index],
                      position ->
                          new SplittableRandom((seed << Integer.SIZE) + position).nextDouble()
                              < share);
              return IntStream.range(0, copies)
                  .boxed()
                  .collect(Collectors.toMap(copy -> copy, copy -> picked));
            })
        .map((index, packets) -> packets.stream().flatMap(Arrays::stream).toArray(double[][]::new));
  }

  private static double[][] pick(Part part, long first, LongPredicate wanted) throws IOException {
    List<double[]> picked = new ArrayList<>();
    try (Rows rows = part.open()) {
      for (long position = first; rows.next(); ) {
        if (Vectors.isFinite(rows.numbers(), rows.numbers().length) && wanted.test(position++)) {
          picked.add(rows.numbers().clone());
        }
      }
    }
    return picked.toArray(double[][]::new);
  }

  /** A function of such a sample, worked out where it is. */
  public static <T> T summary(
      Signals signals, long[] starts, int size, long seed, Workers.Task<double[][], T> function) {
    return of(signals, starts, size, seed, 1)
        .map((index, rows) -> function.apply(rows))
        .collect("sampling rows")
        .get(0);
  }

  /** The same rows, gaps and all, read once and then kept. */
  public static Signals held(Signals signals) {
    return over(
        signals,
        signals
            .parts()
            .map(
                (index, part) -> {
                  List<double[]> all = new ArrayList<>();
                  try (Rows rows = part.open()) {
                    while (rows.next()) {
                      all.add(rows.numbers().clone());
                    }
                  }
                  return all.toArray(double[][]::new);
                })
            .held("reading rows"));
  }

  /**
   * The complete rows in every other of so many equal stretches, from the first or the second on.
   */
  public static Signals alternate(Signals signals, int stretches, int first) {
    long[] starts = Profile.of(signals, Missing.DROP_ROWS).starts();
    return over(
        signals,
        signals
            .parts()
            .map(
                (index, part) ->
                    pick(
                        part,
                        starts[index],
                        position ->
                            position * stretches / starts[starts.length - 1] % 2 == first)));
  }

  private static Signals over(Signals signals, Partitions<double[][]> rows) {
    return signals.with(
        rows.<Part>map(
            (index, part) -> () -> new HeldRows(part, Collections.nCopies(part.length, ""))));
  }
}
