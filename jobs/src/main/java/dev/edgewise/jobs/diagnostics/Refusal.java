package dev.edgewise.jobs.diagnostics;

import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * Bad usage or input. The message says what, where and what to do, and is all that the user sees.
 */
public final class Refusal extends RuntimeException {
  private static final long serialVersionUID = 1;

  public Refusal(String message) {
    super(Secrets.hide(message));
  }

  public Refusal(String message, Throwable cause) {
    super(Secrets.hide(message), cause);
  }

  /** A failure and all that caused it, among which a task's refusal may be. */
  public static List<Throwable> causes(Throwable failure) {
    return Stream.iterate(failure, Objects::nonNull, Throwable::getCause).limit(32).toList();
  }

  /** Refuses an option's value unless it is in range. */
  public static void checkRange(boolean inRange, String flag, String range, Object value) {
    if (!inRange) {
      throw new Refusal(flag + " must be " + range + ", but is " + value + ".");
    }
  }

  /** Refuses an option that was given where it has no meaning. */
  public static void checkApplies(boolean applies, String flag, String where) {
    if (!applies) {
      throw new Refusal(flag + " applies only to " + where + ". Add that, or leave it out.");
    }
  }

  /** Refuses an option that was given together with something that rules it out. */
  public static void checkWithout(boolean apart, String flag, String other) {
    if (!apart) {
      throw new Refusal(flag + " does not apply with " + other + ". Leave one of them out.");
    }
  }
}
