package dev.edgewise.jobs.statistics.series;

import dev.edgewise.jobs.signals.Observation;
import java.io.Serializable;

/**
 * A row at its place in the series.
 *
 * @param complete whether it has every value
 * @param block the block of time that a window ending here belongs to
 */
record Step(Observation row, boolean complete, int block) implements Serializable {
  /** Whether a lag may reach from this row to the one just before it. */
  boolean follows(Step previous) {
    return complete && previous.complete && row.segment().equals(previous.row.segment());
  }
}
