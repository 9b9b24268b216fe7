package dev.edgewise.jobs.series;

/** What is done to a series before it is modelled. */
enum Transform {
  NONE,
  LOG,
  DIFF,
  LOG_DIFF;

  boolean takesLogs() {
    return this == LOG || this == LOG_DIFF;
  }

  /** How many earlier rows a transformed row needs. */
  int reach() {
    return this == DIFF || this == LOG_DIFF ? 1 : 0;
  }
}
