package dev.edgewise.jobs.signals;

import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.ForwardingRows;
import dev.edgewise.jobs.source.Part;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.panels.Cut;
import dev.edgewise.solving.Workers;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.LongPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Complete rows in the executors' memory. */
public final class RowSample {
  private static final int TASK_COLUMNS = 512;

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
    return signals
        .parts()
        .<double[][]>exchange(
            copies,
            (index, part) -> {
              double[][] picked = pick(part, starts[index], drawn(starts, size, seed));
              return IntStream.range(0, copies)
                  .boxed()
                  .collect(Collectors.toMap(copy -> copy, copy -> picked));
            })
        .map((index, packets) -> packets.stream().flatMap(Arrays::stream).toArray(double[][]::new));
  }

  /** A function of each of the first columns of such a sample, which no task holds whole. */
  public static <T> List<T> byColumn(
      Signals signals,
      long[] starts,
      int size,
      long seed,
      int columns,
      Workers.Task<double[], T> function) {
    Cut cut = new Cut(columns, 1, (columns + TASK_COLUMNS - 1) / TASK_COLUMNS);
    return signals
        .parts()
        .<double[][]>shuffle(
            cut.panels(),
            (index, part) -> {
              double[][] picked = pick(part, starts[index], drawn(starts, size, seed));
              return IntStream.range(0, picked.length == 0 ? 0 : cut.panels())
                  .boxed()
                  .collect(
                      Collectors.toMap(
                          k -> k,
                          k ->
                              Matrices.columns(
                                  picked, cut.first(k), cut.first(k + 1) - cut.first(k))));
            })
        .map(
            (index, packets) ->
                IntStream.range(0, cut.first(index + 1) - cut.first(index))
                    .mapToObj(
                        k ->
                            packets.stream()
                                .flatMap(Arrays::stream)
                                .mapToDouble(row -> row[k])
                                .toArray())
                    .map(function)
                    .toList())
        .collect("sampling rows")
        .stream()
        .flatMap(List::stream)
        .toList();
  }

  private static LongPredicate drawn(long[] starts, int size, long seed) {
    double share = size / (double) starts[starts.length - 1];
    return position -> new SplittableRandom((seed << Integer.SIZE) + position).nextDouble() < share;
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
    return signals.with(
        signals
            .parts()
            .map((index, part) -> HeldRows.Copy.of(part))
            .held("reading rows")
            .<Part>map((index, copy) -> copy::open));
  }

  /** Which rows are wanted, by their positions among the usable ones. */
  @FunctionalInterface
  public interface Positions extends LongPredicate, Serializable {}

  /** Some of the rows that a policy uses. The starts are those of a {@link Profile} under it. */
  public static Signals subset(Signals signals, Missing missing, long[] starts, Positions wanted) {
    return signals.with(
        signals
            .parts()
            .<Part>map(
                (index, part) ->
                    () ->
                        new ForwardingRows(part.open()) {
                          private long position = starts[index];

                          @Override
                          public boolean next() throws IOException {
                            while (rows.next()) {
                              if (Profile.isUsable(rows.numbers(), missing)
                                  && wanted.test(position++)) {
                                return true;
                              }
                            }
                            return false;
                          }
                        }));
  }

  /**
   * The complete rows in every other of so many equal stretches, from the first or the second on.
   */
  public static Signals alternate(Signals signals, int stretches, int first) {
    long[] starts = Profile.of(signals, Missing.DROP_ROWS).starts();
    return subset(
        signals,
        Missing.DROP_ROWS,
        starts,
        position -> position * stretches / starts[starts.length - 1] % 2 == first);
  }

  /**
   * The rows of some signals, each followed by the numbers of the other's row at its position. The
   * starts are those of all rows.
   */
  public static Signals beside(
      Signals signals, long[] starts, Signals other, long[] otherStarts, List<Column> columns) {
    int parts = signals.parts().count();
    Partitions<List<double[][]>> moved =
        other
            .parts()
            .shuffle(
                parts,
                (index, part) -> {
                  Map<Integer, double[][]> packets = new HashMap<>();
                  try (Rows rows = part.open()) {
                    for (int receiver = 0; receiver < parts; receiver++) {
                      long count =
                          Math.min(starts[receiver + 1], otherStarts[index + 1])
                              - Math.max(starts[receiver], otherStarts[index]);
                      double[][] packet = new double[Math.toIntExact(Math.max(0, count))][];
                      for (int k = 0; k < packet.length && rows.next(); k++) {
                        packet[k] = rows.numbers().clone();
                      }
                      packets.put(receiver, packet);
                    }
                  }
                  return packets;
                });
    int width = columns.size();
    return new Signals(
        signals.engine(),
        columns,
        signals
            .parts()
            .zip(
                moved,
                (part, packets) -> {
                  Iterator<double[]> others =
                      packets.stream().flatMap(Arrays::stream).toList().iterator();
                  double[] joined = new double[width];
                  return part.map(
                      rows -> {
                        int own = rows.numbers().length;
                        System.arraycopy(rows.numbers(), 0, joined, 0, own);
                        System.arraycopy(others.next(), 0, joined, own, width - own);
                        return joined;
                      });
                }));
  }
}
