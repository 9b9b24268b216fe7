package dev.edgewise.jobs.source;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A length of time from an option.
 *
 * @param length in the units of the times, which for dates are seconds
 * @param hasUnit whether it was given with one, so that it suits dates alone
 */
public record Span(String flag, double length, boolean hasUnit) {
  private static final Map<String, Double> SECONDS =
      Map.of("", 1.0, "s", 1.0, "m", 60.0, "h", 3600.0, "d", 86_400.0, "w", 604_800.0);
  private static final Pattern FORM =
      Pattern.compile("(\\d*\\.?\\d+(?:[eE][-+]?\\d+)?) ?([smhdw]?)");

  public static Optional<Span> parse(String flag, @Nullable String text) {
    if (text == null) {
      return Optional.empty();
    }
    Matcher form = FORM.matcher(text);
    double length =
        form.matches()
            ? Double.parseDouble(form.group(1)) * SECONDS.getOrDefault(form.group(2), 1.0)
            : 0;
    Refusal.checkRange(
        length > 0 && Double.isFinite(length),
        flag,
        "a positive number or, for dates, a length such as 90m, 12h or 7d",
        Words.quote(text));
    return Optional.of(new Span(flag, length, !form.group(2).isEmpty()));
  }

  /** The length, once the kind of the times is known. */
  public double among(boolean dates) {
    if (hasUnit && !dates) {
      throw new Refusal(
          flag
              + " has a unit, but the times are plain numbers. Give it in their units, without a"
              + " letter.");
    }
    return length;
  }
}
