package dev.edgewise.jobs.statistics.series;

import dev.edgewise.jobs.signals.Examination;
import dev.edgewise.jobs.signals.Missing;
import dev.edgewise.jobs.signals.RowKeys;
import dev.edgewise.jobs.signals.Transform;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.statistics.moments.Plan;
import java.io.Serializable;
import java.util.List;

/**
 * How a table is read as series, and which windows are summed.
 *
 * @param spareBytes what a task may use beside the heap, and does not need
 * @param continued whether other rows may come before or after these, in another run
 */
record SeriesSpec(
    List<Column> nodes,
    RowKeys keys,
    Missing missing,
    Transform transform,
    int lags,
    int blocks,
    Plan plan,
    long spareBytes,
    boolean continued)
    implements Serializable {
  Examination examination() {
    return Examination.of(nodes.stream().map(Column::name).toList());
  }

  /** How many earlier rows a window needs. */
  int reach() {
    return lags + transform.reach();
  }
}
