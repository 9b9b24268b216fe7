package dev.edgewise.jobs.source;

import dev.edgewise.jobs.diagnostics.Refusal;
import java.io.Serializable;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Optional;

/**
 * A point in time.
 *
 * @param value a plain number as it is, or for a date the seconds since 1970 in UTC
 */
public record Time(double value, boolean isDate) implements Serializable {
  /** A plain decimal; empty for anything else. */
  public static Optional<Time> number(String text) {
    // A date would cost the number parser an exception.
    boolean dateLike =
        text.length() > 5
            && "-/Qq ".indexOf(text.charAt(4)) >= 0
            && Character.isDigit(text.charAt(3));
    return of(dateLike ? Double.NaN : Cells.decimal(text));
  }

  static Optional<Time> of(double number) {
    return Double.isFinite(number) ? Optional.of(new Time(number + 0.0, false)) : Optional.empty();
  }

  /** The refusal of a column that has both kinds. */
  public static Refusal mixed() {
    return new Refusal(
        "the time column mixes numbers and dates, which cannot be ordered together. Write all its"
            + " values in one way.");
  }

  /** Labels in their likeliest rising order, for showing them. */
  public static List<String> sorted(Collection<String> labels) {
    return DateSurvey.of(labels, null).candidates().get(0).sorted(labels);
  }

  /** As it could be written in an input. */
  public String text() {
    if (!isDate) {
      return BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
    }
    return Instant.ofEpochSecond(
            (long) Math.floor(value), 1000 * Math.round(1e6 * (value - Math.floor(value))))
        .toString()
        .replace("T00:00:00Z", "");
  }

  /** Whether a label is a number or looks like a date. */
  public static boolean isLikely(String label) {
    return number(label).isPresent() || DateParts.of(label) != null;
  }
}
