package dev.edgewise.jobs.signals;

/** A step that is applied to the rows before they are modelled. */
public enum Transform {
  NONE,
  LOG,
  DIFF,
  LOG_DIFF,
  /** Normal scores: the standard normal quantile of {@code rank / (n + 1)}. */
  RANK,
  /** Centred log-ratios. */
  CLR,
  /** Each segment's straight line is taken out. */
  DETREND,
  /** The mean of each place in the season is taken out. */
  DESEASON,
  /** Each value less what its node's own past predicts. */
  PREWHITEN,
  /** Values that lie far out are moved in. */
  WINSORIZE;

  public boolean takesLogs() {
    return this == LOG || this == LOG_DIFF;
  }

  /** Whether a row's new values depend on its place in time. */
  public boolean needsOrder() {
    return reach() > 0 || this == DETREND || this == DESEASON || this == PREWHITEN;
  }

  /** Whether the scans can take it by themselves, which is quicker than a {@link Pipeline}. */
  boolean isPlain() {
    return this == NONE || takesLogs() || this == DIFF || this == RANK;
  }

  /** All of a plain transform but its differences. */
  public Signals ofValues(Signals signals, Missing missing) {
    return takesLogs()
        ? signals.logarithms()
        : this == RANK ? Ranks.of(signals, missing, Ranks.Score.NORMAL) : signals;
  }

  /** How many earlier rows a row needs under a plain transform. */
  public int reach() {
    return this == DIFF || this == LOG_DIFF ? 1 : 0;
  }
}
