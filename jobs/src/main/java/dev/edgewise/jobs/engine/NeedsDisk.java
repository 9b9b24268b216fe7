package dev.edgewise.jobs.engine;

import dev.edgewise.jobs.diagnostics.Refusal;

/** The cause of a refusal that would not have come from Spark, which can spill. */
public final class NeedsDisk extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** Whether this is behind a failure. */
  public static boolean caused(Throwable failure) {
    return Refusal.causes(failure).stream().anyMatch(NeedsDisk.class::isInstance);
  }
}
