package dev.edgewise.jobs.moments;

/** What happens to a row with a missing value. */
public enum Missing {
  DROP_ROWS,
  ERROR
}
