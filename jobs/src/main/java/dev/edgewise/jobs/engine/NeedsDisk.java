package dev.edgewise.jobs.engine;

/** The cause of a refusal that would not have come from Spark, which can spill. */
public final class NeedsDisk extends RuntimeException {
  private static final long serialVersionUID = 1;
}
