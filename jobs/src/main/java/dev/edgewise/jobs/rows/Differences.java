package dev.edgewise.jobs.rows;

import dev.edgewise.jobs.bridge.TableScan;
import dev.edgewise.jobs.engine.Partitions;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Each row less the one before it in its segment. A segment's first row gives none. */
public final class Differences {
  private Differences() {}

  /** The rows in their order, for which they are sorted if they have keys. */
  public static Partitions<Keys.Cursor> ordered(
      Signals signals, @Nullable TableScan scan, Keys keys) {
    return keys.columns().isEmpty()
        ? signals.parts().map((index, part) -> keys.read(part, Missing.DROP_ROWS, List.of()))
        : keys.sort(
            signals, Objects.requireNonNull(scan), Missing.DROP_ROWS, signals.parts().count());
  }

  public static Signals of(Signals signals, Partitions<Keys.Cursor> ordered) {
    return signals.with(Lagged.of(signals, ordered, 0, true).parts());
  }
}
