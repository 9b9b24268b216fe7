package dev.edgewise.jobs.source;

/** The cause of the refusal of a table without rows, which an update passes over. */
public final class NoRows extends Exception {
  private static final long serialVersionUID = 1;
}
