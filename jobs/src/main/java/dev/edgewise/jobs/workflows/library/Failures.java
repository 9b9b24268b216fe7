package dev.edgewise.jobs.workflows.library;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.NotConverged;
import dev.edgewise.jobs.diagnostics.Refusal;
import java.io.IOException;
import java.io.UncheckedIOException;

/** Turns the failures that the command line reports into the library's exceptions. */
public final class Failures {
  private Failures() {}

  /**
   * Does some work. A refusal becomes an {@code IllegalArgumentException}, and a strict fit that
   * does not converge an {@code IllegalStateException}.
   */
  public static <T> T translated(Journal.Work<T> work) throws IOException {
    try {
      return work.run();
    } catch (Exception e) {
      // Spark wraps what a task throws, in a checked exception that Scala does not declare.
      for (Throwable cause : Refusal.causes(e)) {
        if (cause instanceof Refusal) {
          throw new IllegalArgumentException(cause.getMessage(), e);
        }
        if (cause instanceof NotConverged) {
          throw new IllegalStateException(cause.getMessage(), e);
        }
      }
      throw e;
    }
  }

  /** The same for a caller that declares no exception. */
  public static <T> T unchecked(Journal.Work<T> work) {
    try {
      return translated(work);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
