package dev.edgewise.jobs.signals;

import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.engine.Shared;
import dev.edgewise.jobs.source.ForwardingRows;
import dev.edgewise.jobs.source.Part;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.jobs.source.Scan;
import dev.edgewise.linalg.Vectors;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Each row less the one before it in its segment. A segment's first row gives none. */
public final class Differences {
  private Differences() {}

  /** The rows in their order, for which they are sorted if they have keys. */
  public static Partitions<RowKeys.Cursor> ordered(
      Signals signals, @Nullable Scan scan, RowKeys keys) {
    return keys.columns().isEmpty()
        ? signals.parts().map((index, part) -> keys.read(part, Missing.DROP_ROWS, List.of()))
        : keys.sort(
            signals, Objects.requireNonNull(scan), Missing.DROP_ROWS, signals.parts().count());
  }

  /** The differences of rows that are in order. Each keeps the texts of its later row. */
  public static Signals inFileOrder(Signals signals) {
    Shared<List<double[]>> lasts =
        signals
            .engine()
            .share(
                signals
                    .parts()
                    .map(
                        (index, part) -> {
                          double[] last = new double[0];
                          try (Rows rows = part.open()) {
                            while (rows.next()) {
                              last = rows.numbers().clone();
                            }
                          }
                          return last;
                        })
                    .collect("finding the parts' ends"));
    return signals.with(
        signals
            .parts()
            .<Part>map(
                (index, part) ->
                    () ->
                        new ForwardingRows(part.open()) {
                          private double[] earlier =
                              lasts.get().stream()
                                  .limit(index)
                                  .filter(last -> last.length > 0)
                                  .reduce(new double[0], (one, later) -> later);
                          private double[] change = earlier;

                          @Override
                          public boolean next() throws IOException {
                            while (rows.next()) {
                              double[] before = earlier;
                              earlier = rows.numbers().clone();
                              if (before.length > 0) {
                                change = Vectors.sum(earlier, -1, before);
                                return true;
                              }
                            }
                            return false;
                          }

                          @Override
                          public double[] numbers() {
                            return change;
                          }
                        }));
  }

  /** The signals under a transform, with the ordered rows that any differences were taken of. */
  public record Transformed(Signals signals, @Nullable Partitions<RowKeys.Cursor> levels) {}

  /**
   * Applies any transform, for which the signals must have been read with their keys if it takes
   * differences.
   */
  public static Transformed apply(
      Transform transform, Signals read, @Nullable Scan scan, RowKeys keys, Missing missing) {
    Signals values = transform.ofValues(read, missing);
    if (transform.reach() == 0) {
      return new Transformed(values, null);
    }
    Partitions<RowKeys.Cursor> levels = ordered(values, scan, keys);
    return new Transformed(values.with(Lagged.of(values, levels, 0, true).parts()), levels);
  }
}
