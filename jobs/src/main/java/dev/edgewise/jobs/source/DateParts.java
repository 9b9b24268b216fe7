package dev.edgewise.jobs.source;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.Month;
import java.time.YearMonth;
import java.time.ZoneOffset;
import java.time.format.TextStyle;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The fields of a date as they are written.
 *
 * @param day the first of two numbers that could be either, if it is not {@code ordered}
 * @param ordered whether the spelling tells the day from the month
 * @param dotted whether points separate the numbers
 * @param seconds from the day's start in UTC
 */
public record DateParts(
    int year,
    boolean shortYear,
    int month,
    int day,
    boolean ordered,
    boolean dotted,
    double seconds) {
  private static final int LONGEST = 64;
  private static final String CLOCK =
      "(?:(?:T|,?"
          + " +)(?<h>\\d{1,2}):(?<min>\\d\\d)(?::(?<s>\\d\\d(?:[.,]\\d+)?))?\\h?(?<half>[AaPp]\\.?[Mm]\\.?)?"
          + " ?(?:Z|UTC|GMT)?(?<zone>[-+]\\d\\d(?::?\\d\\d)?)?)?";
  private static final String WEEKDAY = "(?:\\p{L}{2,10}\\.?,? )?";
  private static final String NAME = "(?<m>\\p{L}{3,10})\\.?";
  private static final String DAY = "(?<d>\\d{1,2})(?:st|nd|rd|th|\\.)?";
  private static final String YEAR = "(?<y>\\d{4}|\\d\\d)";

  private static final Pattern NUMBERS =
      form("(?<d>\\d{1,2})(?<sep>[-/.]) ?(?<m>\\d{1,2})\\k<sep> ?" + YEAR);

  private static final List<Pattern> FORMS =
      List.of(
          form("(?<y>\\d{4})(?<sep>[-/.])(?<m>\\d{1,2})(?:\\k<sep>(?<d>\\d{1,2}))?"),
          NUMBERS,
          form(WEEKDAY + DAY + "[- /]?" + NAME + "[- /,]{0,2}" + YEAR),
          form(WEEKDAY + NAME + "[- ]" + DAY + "(?:,? |-)" + YEAR),
          form("(?<y>\\d{4})[- /]?" + NAME + "(?:[- /](?<d>\\d{1,2}))?"),
          form("(?<m>\\p{L}{3,10}|\\d{1,2})\\.?[- /.](?<y>\\d{4})"),
          form(NAME + "-(?<y>\\d\\d)"),
          form("(?<y>\\d{4})[- ]?[Mm](?<m>\\d{1,2})"),
          form("(?<y>\\d{4})[- :]?(?<m>[Qq][1-4])"),
          form("(?<m>[Qq][1-4])[- /]?(?<y>\\d{4})"));

  /** Null if the text is spelled as no date. Its day may still not exist. */
  public static @Nullable DateParts of(String text) {
    if (text.length() < 6 || text.length() > LONGEST) {
      return null;
    }
    String trimmed = Cells.trimmed(text);
    for (Pattern form : FORMS) {
      Matcher date = form.matcher(trimmed);
      int month = date.matches() ? month(date.group("m")) : -1;
      double seconds = month < 0 ? Double.NaN : seconds(date);
      if (!Double.isNaN(seconds)) {
        return new DateParts(
            number(date, "y", 0),
            date.group("y").length() == 2,
            month,
            number(date, "d", 1),
            form != NUMBERS,
            form == NUMBERS && date.group("sep").equals("."),
            seconds);
      }
    }
    return null;
  }

  /** The last two digits of the year. */
  int yearOfCentury(Reading.DateOrder order) {
    return !ordered && order == Reading.DateOrder.YMD ? day : year % 100;
  }

  /**
   * The time under an order, with a year of two digits in the century up to {@code lastYear}. Empty
   * if there is no such day.
   */
  Optional<Time> time(Reading.DateOrder order, int lastYear) {
    int full = shortYear ? lastYear - Math.floorMod(lastYear - yearOfCentury(order), 100) : year;
    boolean swapped = !ordered && order == Reading.DateOrder.MDY;
    int monthOfYear = swapped ? day : month;
    int dayOfMonth = swapped ? month : !ordered && order == Reading.DateOrder.YMD ? year : day;
    if (monthOfYear < 1
        || monthOfYear > 12
        || !YearMonth.of(full, monthOfYear).isValidDay(dayOfMonth)) {
      return Optional.empty();
    }
    return Optional.of(
        new Time(
            86_400.0 * (double) LocalDate.of(full, monthOfYear, dayOfMonth).toEpochDay() + seconds,
            true));
  }

  private static Pattern form(String date) {
    return Pattern.compile(date + (date.contains("<d>") ? "" : "(?<d>)") + CLOCK);
  }

  private static int month(String text) {
    if (Character.isDigit(text.charAt(text.length() - 1))) {
      return Character.isDigit(text.charAt(0))
          ? Integer.parseInt(text)
          : 3 * (text.charAt(1) - '0') - 2;
    }
    return MonthNames.NUMBERS.getOrDefault(text.toLowerCase(Locale.ROOT), -1);
  }

  /** NaN if there is no such time of day. */
  private static double seconds(Matcher date) {
    int hour = number(date, "h", 0);
    int minute = number(date, "min", 0);
    double second =
        date.group("s") == null ? 0 : Double.parseDouble(date.group("s").replace(',', '.'));
    String half = date.group("half");
    if (hour > (half == null ? 23 : 12) || minute > 59 || second >= 60) {
      return Double.NaN;
    }
    hour =
        half == null ? hour : hour % 12 + (Character.toLowerCase(half.charAt(0)) == 'p' ? 12 : 0);
    try {
      return 3600 * hour
          + 60 * minute
          - (date.group("zone") == null ? 0 : ZoneOffset.of(date.group("zone")).getTotalSeconds())
          + second;
    } catch (DateTimeException e) {
      return Double.NaN;
    }
  }

  private static int number(Matcher date, String group, int absent) {
    String digits = date.group(group);
    return digits == null || digits.isEmpty() ? absent : Integer.parseInt(digits);
  }

  /** Loaded only once a word stands where a month could. */
  private static final class MonthNames {
    static final Map<String, Integer> NUMBERS =
        new HashMap<>(Map.of("sept", 9, "mrz", 3, "mär", 3));

    static {
      for (String language : List.of("en", "de", "fr", "es")) {
        for (Month month : Month.values()) {
          Stream.of(TextStyle.FULL, TextStyle.SHORT)
              .forEach(
                  style ->
                      NUMBERS.putIfAbsent(
                          month
                              .getDisplayName(style, Locale.forLanguageTag(language))
                              .toLowerCase(Locale.ROOT)
                              .replace(".", ""),
                          month.getValue()));
        }
      }
    }
  }
}
