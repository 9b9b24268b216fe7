package dev.edgewise.jobs.signals;

/** What is done to each column before it is modelled. */
public enum Transform {
  NONE,
  LOG,
  DIFF,
  LOG_DIFF,
  /** Normal scores: the standard normal quantile of {@code rank / (n + 1)}. */
  RANK;

  public boolean takesLogs() {
    return this == LOG || this == LOG_DIFF;
  }

  /** All of the transform but its differences. */
  public Signals ofValues(Signals signals, Missing missing) {
    return takesLogs()
        ? signals.logarithms()
        : this == RANK ? Ranks.of(signals, missing, Ranks.Score.NORMAL) : signals;
  }

  /** How many earlier rows a transformed row needs. */
  public int reach() {
    return this == DIFF || this == LOG_DIFF ? 1 : 0;
  }
}
