package dev.edgewise.jobs.signals;

import dev.edgewise.diagnosis.Symptoms;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.engine.Shared;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.ForwardingRows;
import dev.edgewise.jobs.source.Part;
import dev.edgewise.jobs.source.Projection;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.jobs.source.Scan;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.solving.Workers;
import java.io.IOException;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;

/**
 * A table of numbers on the executors, in which NaN is missing. It is read again, and changed
 * again, for every pass.
 */
public record Signals(Engine engine, List<Column> columns, Partitions<Part> parts) {
  /** Writes a row's new numbers. */
  @FunctionalInterface
  public interface Rewrite extends Serializable {
    void apply(double[] row, double[] target);
  }

  /** Changes a copy of the present row's numbers. */
  @FunctionalInterface
  interface Edit extends Serializable {
    void apply(Rows rows, double[] copy) throws IOException;
  }

  /** Some columns of a scan. */
  public static Signals of(Engine engine, Scan scan, Projection projection) {
    return new Signals(engine, projection.numbers(), scan.open(engine, projection));
  }

  /** The position of each part's first row among all, and then their number. No cell is decoded. */
  public static long[] starts(Engine engine, Scan scan) {
    return starts(
        scan.open(engine, new Projection(List.of(), List.of()))
            .map((index, part) -> count(part, row -> true)));
  }

  /** The same for the rows that pass a test. */
  long[] starts(Workers.Task<double[], Boolean> wanted) {
    return starts(parts.map((index, part) -> count(part, wanted)));
  }

  private static long count(Part part, Workers.Task<double[], Boolean> wanted) throws IOException {
    long count = 0;
    try (Rows rows = part.open()) {
      while (rows.next()) {
        count += wanted.apply(rows.numbers()) ? 1 : 0;
      }
    }
    return count;
  }

  /** The same from each part's number of rows. */
  public static long[] starts(Partitions<Long> counts) {
    long[] starts =
        LongStream.concat(
                LongStream.of(0),
                counts.collect("counting rows").stream().mapToLong(count -> count))
            .toArray();
    Arrays.parallelPrefix(starts, Long::sum);
    return starts;
  }

  /** Whether a row has no value at all. */
  public static boolean isBlank(double[] row) {
    return Double.isNaN(row[0]) && Arrays.stream(row).allMatch(Double::isNaN);
  }

  public List<String> names() {
    return columns.stream().map(Column::name).toList();
  }

  public Signals with(Partitions<Part> other) {
    return new Signals(engine, columns, other);
  }

  /** Rows of so many numbers, of which the first are the columns'. A blank row stays blank. */
  public Signals rewrite(int width, Rewrite rewrite) {
    Shared<Rewrite> shared = engine.share(rewrite);
    return with(
        parts.map(
            (index, part) -> {
              Rewrite local = shared.get();
              double[] target = new double[width];
              return part.map(
                  rows -> {
                    if (isBlank(rows.numbers())) {
                      Arrays.fill(target, Double.NaN);
                    } else {
                      local.apply(rows.numbers(), target);
                    }
                    return target;
                  });
            }));
  }

  /** The same rows, each changed in a copy that is reused. They may be wider than the columns. */
  Signals edited(Edit edit) {
    Shared<Edit> shared = engine.share(edit);
    return with(parts.map((index, part) -> part.map(onCopies(shared.get()))));
  }

  private static Part.Change onCopies(Edit edit) {
    return new Part.Change() {
      private double[] copy = new double[0];

      @Override
      public double[] apply(Rows rows) throws IOException {
        double[] row = rows.numbers();
        copy = copy.length == row.length ? copy : new double[row.length];
        System.arraycopy(row, 0, copy, 0, row.length);
        edit.apply(rows, copy);
        return copy;
      }
    };
  }

  /** The sums of the first so many numbers. */
  double[] sums(int width) {
    return parts
        .map(
            (index, part) -> {
              double[] sums = new double[width];
              try (Rows rows = part.open()) {
                while (rows.next()) {
                  Vectors.addScaled(1, rows.numbers(), sums, 0, width);
                }
              }
              return sums;
            })
        .reduce(
            "summing rows",
            (one, other) -> Vectors.sum(one, 1, other),
            (long) Double.BYTES * width);
  }

  /** The same rows, which know the segment that their first text names. */
  Signals segmented() {
    return with(parts.<Part>map((index, part) -> () -> withSegments(part.open())));
  }

  private static Rows withSegments(Rows read) {
    return new ForwardingRows(read) {
      @Override
      public long segment() {
        return Symptoms.hash(rows.text(0));
      }
    };
  }

  /** The same rows, refused at the first gap if the policy says so. */
  public Signals checked(Missing missing) {
    if (missing != Missing.ERROR) {
      return this;
    }
    Shared<List<Column>> shared = engine.share(columns);
    return with(
        parts.map(
            (index, part) ->
                part.map(
                    rows -> {
                      missing.enforce(rows, shared.get());
                      return rows.numbers();
                    })));
  }

  /** The logarithms. A value that has none is refused. */
  public Signals logarithms() {
    List<Column> nodes = List.copyOf(columns);
    return edited((rows, copy) -> logarithms(rows, nodes, copy));
  }

  /** Those of the present row's columns, written to an array. */
  public static double[] logarithms(Rows rows, List<Column> columns, double[] logs)
      throws IOException {
    double[] values = rows.numbers();
    for (int k = 0; k < columns.size(); k++) {
      if (values[k] <= 0) {
        throw new Refusal(
            rows.where()
                + ", column "
                + Words.quote(columns.get(k).name())
                + ": "
                + Words.number(values[k])
                + " has no logarithm. Use another --transform, or --exclude the column.");
      }
      logs[k] = Math.log(values[k]);
    }
    return logs;
  }
}
