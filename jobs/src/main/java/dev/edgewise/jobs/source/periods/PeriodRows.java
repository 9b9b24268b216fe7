package dev.edgewise.jobs.source.periods;

import dev.edgewise.jobs.source.Rows;

/** Rows that know their period. */
public interface PeriodRows extends Rows {
  /** The position of the present row's period among those of the division. */
  int period();

  /** The third of that period in which the row lies, from 0. */
  int third();
}
