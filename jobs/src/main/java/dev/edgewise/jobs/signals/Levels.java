package dev.edgewise.jobs.signals;

import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.source.Part;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.linalg.Vectors;
import java.io.IOException;
import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Gives each row the means over the complete rows of its level: those with the same value in a
 * column.
 *
 * <p>Each part sends the means of its levels to their owners, who merge them and send them back. No
 * machine holds all levels, so their number costs nothing.
 */
final class Levels {
  private Levels() {}

  /** Changes a copy of a row, given the means of its level. */
  @FunctionalInterface
  interface Change extends Serializable {
    void apply(double[] row, double[] means);
  }

  /** The changed rows, and how many levels and complete rows there are. */
  record Joined(Signals signals, long levels, long rows) {}

  /** Each row less its level's means, in the first so many numbers. */
  static Joined centred(Signals signals, int column, int count) {
    return join(
        signals,
        column,
        count,
        (row, target) -> System.arraycopy(row, 0, target, 0, count),
        (row, means) -> Vectors.addScaled(-1, means, row, 0, count));
  }

  /** For the means of so many measures of a row. With a column of -1, all rows are one level. */
  static Joined join(
      Signals signals, int column, int size, Signals.Rewrite measures, Change change) {
    int parts = signals.parts().count();
    Partitions<List<Map<Double, double[]>>> received =
        signals
            .parts()
            .shuffle(parts, (index, part) -> dealt(means(part, column, size, measures), parts));
    long[] counts =
        received
            .map(
                (owner, senders) -> {
                  Map<Double, double[]> all = merged(senders);
                  return new long[] {
                    all.size(), all.values().stream().mapToLong(means -> (long) means[size]).sum()
                  };
                })
            .reduce(
                "summing levels",
                (one, other) -> new long[] {one[0] + other[0], one[1] + other[1]},
                16);
    Partitions<List<Map<Double, double[]>>> answered =
        received.shuffle(
            parts,
            (owner, senders) -> {
              Map<Double, double[]> all = merged(senders);
              return IntStream.range(0, senders.size())
                  .boxed()
                  .collect(
                      Collectors.toMap(
                          sender -> sender,
                          sender ->
                              senders.get(sender).keySet().stream()
                                  .collect(Collectors.toMap(level -> level, all::get))));
            });
    return new Joined(
        signals.with(
            signals
                .parts()
                .zip(
                    answered,
                    (part, answers) -> {
                      Map<Double, double[]> own = new HashMap<>();
                      answers.forEach(own::putAll);
                      return part.map(
                          rows -> {
                            double[] row = rows.numbers().clone();
                            double[] means = own.get(column < 0 ? 0 : row[column]);
                            // A level without means has only rows with gaps.
                            if (means != null) {
                              change.apply(row, means);
                            }
                            return row;
                          });
                    })),
        counts[0],
        counts[1]);
  }

  /**
   * Each level's means, and then its count. A running mean is exact where all values are the same.
   */
  private static Map<Double, double[]> means(
      Part part, int column, int size, Signals.Rewrite measures) throws IOException {
    Map<Double, double[]> found = new HashMap<>();
    double[] one = new double[size + 1];
    one[size] = 1;
    try (Rows rows = part.open()) {
      while (rows.next()) {
        double[] row = rows.numbers();
        if (Vectors.isFinite(row, row.length)) {
          measures.apply(row, one);
          add(
              one,
              found.computeIfAbsent(column < 0 ? 0 : row[column], level -> new double[size + 1]));
        }
      }
    }
    return found;
  }

  private static void add(double[] more, double[] means) {
    int size = means.length - 1;
    means[size] += more[size];
    double share = more[size] / means[size];
    for (int i = 0; i < size; i++) {
      means[i] += share * (more[i] - means[i]);
    }
  }

  /** Every owner gets a packet, so that a packet's position tells its sender. */
  private static Map<Integer, Map<Double, double[]>> dealt(
      Map<Double, double[]> means, int owners) {
    List<Map<Double, double[]>> packets =
        Stream.<Map<Double, double[]>>generate(HashMap::new).limit(owners).toList();
    means.forEach((level, own) -> packets.get((int) (level % owners)).put(level, own));
    return IntStream.range(0, owners)
        .boxed()
        .collect(Collectors.toMap(owner -> owner, packets::get));
  }

  private static Map<Double, double[]> merged(List<Map<Double, double[]>> senders) {
    Map<Double, double[]> all = new HashMap<>();
    senders.forEach(
        sent ->
            sent.forEach(
                (level, means) ->
                    add(means, all.computeIfAbsent(level, added -> new double[means.length]))));
    return all;
  }
}
