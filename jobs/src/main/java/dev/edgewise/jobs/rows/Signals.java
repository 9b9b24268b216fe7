package dev.edgewise.jobs.rows;

import dev.edgewise.jobs.bridge.RowSource;
import dev.edgewise.jobs.bridge.TableScan;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.engine.Shared;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.Part;
import dev.edgewise.jobs.source.Rows;
import java.io.IOException;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;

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

  /** The source stays shared until the run ends. */
  public static Signals of(Engine engine, RowSource source) {
    if (source instanceof TableScan scan) {
      return new Signals(engine, scan.numbers(), scan.scan().open(engine, scan.projection()));
    }
    Shared<RowSource> shared = engine.share(source);
    return new Signals(
        engine,
        source.numbers(),
        engine.numbers(source.parts()).<Part>map((index, part) -> () -> shared.get().open(part)));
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
    Shared<List<Column>> shared = engine.share(columns);
    return with(
        parts.map(
            (index, part) -> {
              double[] logs = new double[shared.get().size()];
              return part.map(rows -> logarithms(rows, shared.get(), logs));
            }));
  }

  /** Those of the present row, written to an array. */
  public static double[] logarithms(Rows rows, List<Column> columns, double[] logs)
      throws IOException {
    double[] values = rows.numbers();
    for (int k = 0; k < logs.length; k++) {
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
