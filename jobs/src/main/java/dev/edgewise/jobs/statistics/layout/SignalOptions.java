package dev.edgewise.jobs.statistics.layout;

import dev.edgewise.jobs.options.Group;
import dev.edgewise.jobs.signals.Missing;
import dev.edgewise.jobs.signals.RowOptions;
import dev.edgewise.jobs.signals.Transform;

/** The input of a command that works on signals: where it is, its nodes, and its rows. */
public record SignalOptions(
    @Group InputOptions source, @Group NodeOptions selection, @Group RowOptions rows) {
  public Missing missing() {
    return source.missing();
  }

  /** The one transform of options that are {@link RowOptions#isPlain plain}. */
  public Transform transform() {
    return rows.transforms().first();
  }
}
