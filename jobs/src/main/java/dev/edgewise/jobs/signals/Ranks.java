package dev.edgewise.jobs.signals;

import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.engine.Resources;
import dev.edgewise.jobs.source.Part;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.moments.ValueCounts;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Erf;

/**
 * Replaces values by a function of their rank in their column, exactly and without collecting any
 * column.
 *
 * <p>Each part counts its distinct values. These go to receivers that each own some columns, or in
 * a very tall table a range of one column. A receiver merges them, and sends each part the scores
 * of its own values.
 */
public final class Ranks {
  private static final int SAMPLED_VALUES = 64;

  private Ranks() {}

  /** What a rank becomes. */
  public enum Score {
    /** The rank over n + 1. */
    SHARE,
    /** The standard normal quantile of that. */
    NORMAL;

    double of(double rank, long count) {
      double above = 2 * rank / (double) (count + 1) - 1;
      return this == SHARE ? rank / (double) (count + 1) : Math.sqrt(2) * Erf.erfInv(above);
    }
  }

  /** How many parts keep the values that one task ranks within its share of the heap. */
  public static int parts(double rows, int columns, Resources resources) {
    return (int)
        Math.min(1 << 14, Math.ceil(128.0 * columns * rows / (double) resources.taskHeap()));
  }

  /** Ranks all columns. */
  public static Signals of(Signals signals, Missing missing, Score score) {
    return of(signals, IntStream.range(0, signals.columns().size()).toArray(), missing, score);
  }

  /** Ranks some columns among the rows that the policy keeps. The other rows stay as they are. */
  public static Signals of(Signals signals, int[] columns, Missing missing, Score score) {
    int parts = signals.parts().count();
    Partitions<List<ValueCounts>> counted =
        signals.parts().map((index, part) -> count(part, columns, missing));
    Layout layout = Layout.of(counted, columns.length);
    Partitions<List<List<ValueCounts>>> received =
        counted.shuffle(layout.receivers(), (index, counts) -> layout.deal(counts));
    List<long[]> totals = received.map((receiver, senders) -> totals(senders)).collect("ranking");
    Partitions<List<List<Lookup>>> answered =
        received.shuffle(
            parts, (receiver, senders) -> answer(layout, receiver, senders, totals, score));
    return signals.with(
        signals
            .parts()
            .zip(
                answered,
                (part, answers) -> part.map(change(layout.assemble(answers), columns, missing))));
  }

  /** Some distinct values, rising, and their scores. */
  private record Lookup(double[] values, double[] scores) implements Serializable {
    static Lookup joined(List<Lookup> ranges) {
      return ranges.size() == 1
          ? ranges.get(0)
          : new Lookup(
              ranges.stream().flatMapToDouble(range -> Arrays.stream(range.values)).toArray(),
              ranges.stream().flatMapToDouble(range -> Arrays.stream(range.scores)).toArray());
    }
  }

  /**
   * Receiver {@code g ranges + r} has range r of the columns {@code g, g + groups, ...}.
   *
   * @param cuts for each column, where its second and later ranges begin; empty with one range
   */
  private record Layout(int columns, int groups, int ranges, double[][] cuts)
      implements Serializable {
    static Layout of(Partitions<List<ValueCounts>> counted, int columns) {
      int groups = Math.min(columns, counted.count());
      int ranges = (counted.count() + groups - 1) / groups;
      if (ranges == 1) {
        return new Layout(columns, groups, 1, new double[0][]);
      }
      List<List<double[]>> samples =
          counted
              .map(
                  (index, counts) ->
                      counts.stream()
                          .map(column -> spread(column.values(), SAMPLED_VALUES))
                          .toList())
              .collect("sampling values");
      return new Layout(
          columns,
          groups,
          ranges,
          IntStream.range(0, columns)
              .mapToObj(
                  column ->
                      spread(
                          samples.stream()
                              .flatMapToDouble(part -> Arrays.stream(part.get(column)))
                              .sorted()
                              .toArray(),
                          ranges - 1))
              .toArray(double[][]::new));
    }

    private static double[] spread(double[] sorted, int count) {
      return IntStream.rangeClosed(1, count)
          .mapToDouble(
              k -> sorted.length == 0 ? 0 : sorted[(int) ((long) k * sorted.length / (count + 1))])
          .toArray();
    }

    int receivers() {
      return groups * ranges;
    }

    Map<Integer, List<ValueCounts>> deal(List<ValueCounts> counts) {
      Map<Integer, List<ValueCounts>> packets = new HashMap<>();
      for (int column = 0; column < columns; column++) {
        for (int range = 0; range < ranges; range++) {
          packets
              .computeIfAbsent(column % groups * ranges + range, receiver -> new ArrayList<>())
              .add(
                  counts
                      .get(column)
                      .between(
                          range == 0 ? Double.NEGATIVE_INFINITY : cuts[column][range - 1],
                          range == ranges - 1 ? Double.POSITIVE_INFINITY : cuts[column][range]));
        }
      }
      return packets;
    }

    Lookup[] assemble(List<List<Lookup>> answers) {
      return IntStream.range(0, columns)
          .mapToObj(
              column ->
                  Lookup.joined(
                      IntStream.range(0, ranges)
                          .mapToObj(
                              range ->
                                  answers
                                      .get(column % groups * ranges + range)
                                      .get(column / groups))
                          .toList()))
          .toArray(Lookup[]::new);
    }
  }

  private static List<ValueCounts> count(Part part, int[] columns, Missing missing)
      throws IOException {
    double[][] values = new double[columns.length][16];
    int[] sizes = new int[columns.length];
    try (Rows rows = part.open()) {
      while (rows.next()) {
        double[] row = rows.numbers();
        int used = Profile.isUsable(row, missing) ? columns.length : 0;
        for (int k = 0; k < used; k++) {
          if (sizes[k] == values[k].length) {
            values[k] = Arrays.copyOf(values[k], Math.addExact(sizes[k], sizes[k] / 2));
          }
          values[k][sizes[k]] = row[columns[k]] + 0.0;
          sizes[k] += Double.isNaN(row[columns[k]]) ? 0 : 1;
        }
      }
    }
    return IntStream.range(0, columns.length)
        .mapToObj(k -> ValueCounts.of(values[k], sizes[k]))
        .toList();
  }

  private static long[] totals(List<List<ValueCounts>> senders) {
    return IntStream.range(0, senders.get(0).size())
        .mapToLong(k -> senders.stream().mapToLong(sent -> sent.get(k).total()).sum())
        .toArray();
  }

  private static Map<Integer, List<Lookup>> answer(
      Layout layout,
      int receiver,
      List<List<ValueCounts>> senders,
      List<long[]> totals,
      Score score) {
    List<long[]> ranges =
        totals.subList(
            receiver - receiver % layout.ranges,
            receiver - receiver % layout.ranges + layout.ranges);
    Map<Integer, List<Lookup>> answers = new HashMap<>();
    for (int k = 0; k < senders.get(0).size(); k++) {
      int column = k;
      List<ValueCounts> parts = senders.stream().map(sent -> sent.get(column)).toList();
      ValueCounts all = ValueCounts.merged(parts);
      long count = ranges.stream().mapToLong(range -> range[column]).sum();
      double[] scores =
          all.ranks(
              ranges.stream()
                  .limit(receiver % layout.ranges)
                  .mapToLong(range -> range[column])
                  .sum());
      Arrays.setAll(scores, at -> score.of(scores[at], count));
      for (int sender = 0; sender < parts.size(); sender++) {
        answers
            .computeIfAbsent(sender, own -> new ArrayList<>())
            .add(
                new Lookup(
                    parts.get(sender).values(),
                    Vectors.gather(scores, all.positionsOf(parts.get(sender)))));
      }
    }
    return answers;
  }

  private static Part.Change change(Lookup[] lookups, int[] columns, Missing missing) {
    return rows -> {
      double[] row = rows.numbers().clone();
      int used = Profile.isUsable(row, missing) ? columns.length : 0;
      for (int k = 0; k < used; k++) {
        double value = row[columns[k]] + 0.0;
        if (!Double.isNaN(value)) {
          int found = Arrays.binarySearch(lookups[k].values, value);
          if (found < 0) {
            throw new IOException("an input changed while it was read");
          }
          row[columns[k]] = lookups[k].scores[found];
        }
      }
      return row;
    };
  }
}
