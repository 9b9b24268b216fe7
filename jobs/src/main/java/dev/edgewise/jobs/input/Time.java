package dev.edgewise.jobs.input;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import java.io.IOException;
import java.io.Serializable;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A point in time.
 *
 * @param value a plain number as it is, or for a date the seconds since 1970 in UTC
 */
public record Time(double value, boolean isDate) implements Serializable {
  private static final Pattern DATE =
      Pattern.compile(
          "(\\d{4})([-/])(\\d{1,2})(?:\\2(\\d{1,2})(?:[T"
              + " ](\\d{1,2}):(\\d\\d)(?::(\\d\\d)(\\.\\d+)?)?"
              + " ?(Z|UTC|[-+]\\d\\d(?::?\\d\\d)?)?)?)?");
  private static final Pattern QUARTER = Pattern.compile("(\\d{4})[- ]?[Qq]([1-4])");

  /** A number, or a date that begins with its year; empty for anything else. */
  public static Optional<Time> parse(String text) {
    // A date would cost the number parser an exception.
    boolean dateLike =
        text.length() > 5
            && "-/Qq ".indexOf(text.charAt(4)) >= 0
            && Character.isDigit(text.charAt(3));
    double number = dateLike ? Double.NaN : CsvCells.decimal(text);
    if (Double.isFinite(number)) {
      return Optional.of(new Time(number + 0.0, false));
    }
    Matcher date = DATE.matcher(text.strip());
    Matcher quarter = QUARTER.matcher(text.strip());
    try {
      if (date.matches()) {
        LocalDateTime local =
            LocalDate.of(group(date, 1, 0), group(date, 3, 1), group(date, 4, 1))
                .atTime(group(date, 5, 0), group(date, 6, 0), group(date, 7, 0));
        ZoneOffset offset =
            date.group(9) == null || date.group(9).equals("UTC")
                ? ZoneOffset.UTC
                : ZoneOffset.of(date.group(9));
        return Optional.of(
            new Time(
                (double) local.toEpochSecond(offset)
                    + (date.group(8) == null ? 0 : Double.parseDouble(date.group(8))),
                true));
      }
      return quarter.matches()
          ? Optional.of(
              new Time(
                  (double)
                      LocalDate.of(group(quarter, 1, 0), 3 * group(quarter, 2, 0) - 2, 1)
                          .toEpochSecond(LocalTime.MIDNIGHT, ZoneOffset.UTC),
                  true))
          : Optional.empty();
    } catch (DateTimeException e) {
      return Optional.empty();
    }
  }

  /** The time in a text cell of the present row, which is refused if it holds none. */
  public static Time read(Rows rows, int position, Column column) throws IOException {
    Optional<Time> time = parse(rows.text(position));
    if (time.isEmpty()) {
      throw new Refusal(
          rows.where()
              + ", column "
              + Words.quote(column.name())
              + ": "
              + Words.quote(rows.text(position))
              + " is not a time. Write a number, or a date that begins with its year, such as"
              + " 2024-03-31, 2024-03-31 14:30:00 or 2024Q1.");
    }
    return time.get();
  }

  /** Whether a text cell stands for a missing time. */
  public static boolean isMissing(String text) {
    return text.length() < 5 && (CsvCells.isMissing(text) || text.equals("NaT"));
  }

  /** The refusal of a column that has both kinds. */
  public static Refusal mixed() {
    return new Refusal(
        "the time column mixes numbers and dates, which cannot be ordered together. Write all its"
            + " values in one way.");
  }

  /** Labels in rising order: as numbers if all are, as dates if all are, and otherwise as text. */
  public static List<String> sorted(Collection<String> labels) {
    Map<String, Time> times = new HashMap<>();
    labels.forEach(label -> parse(label).ifPresent(time -> times.put(label, time)));
    boolean alike =
        labels.stream().allMatch(times::containsKey)
            && times.values().stream().map(Time::isDate).distinct().count() == 1;
    Comparator<String> byTime =
        Comparator.comparingDouble(
            label -> alike ? Objects.requireNonNull(times.get(label)).value() : 0);
    return labels.stream().sorted(byTime.thenComparing(Comparator.naturalOrder())).toList();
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

  private static int group(Matcher matcher, int number, int absent) {
    return matcher.group(number) == null ? absent : Integer.parseInt(matcher.group(number));
  }
}
