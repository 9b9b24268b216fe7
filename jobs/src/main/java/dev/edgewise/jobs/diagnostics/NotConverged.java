package dev.edgewise.jobs.diagnostics;

/** A fit missed its tolerance under {@code --strict}. */
public final class NotConverged extends RuntimeException {
  private static final long serialVersionUID = 1;

  public NotConverged(String message) {
    super(message);
  }
}
