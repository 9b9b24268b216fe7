package dev.edgewise.jobs.source;

import java.util.Arrays;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A number as people write it: with a sign, brackets for a loss, separators between thousands, a
 * percent or currency sign.
 *
 * @param point its value if a point begins the fraction, or NaN if it cannot be read so
 * @param comma the same for a comma
 * @param unit its percent or currency sign, or nothing
 * @param marks how many points, commas and other separators it has
 */
public record Numeral(double point, double comma, String unit, int marks) {
  private static final int LONGEST = 400;

  private static final Pattern FORM =
      Pattern.compile(
          "(?<open>\\()?(?<sign>[-+])?\\h*+(?<before>\\p{Sc})?\\h*+(?<inner>-)?(?<body>[.,]?\\d(?:[\\d.,'\\h]*\\d)?\\.?)(?:[eE](?<power>[-+]?\\d{1,4}))?\\h*+(?<after>[%\\p{Sc}])?(?<last>-)?(?<close>\\))?");

  /** Plain digits, groups of three, or the Indian groups of two. */
  private static final Pattern WITH_POINT =
      Pattern.compile(
          "(?:\\d*|[1-9]\\d{0,2}([,'\\h])\\d{3}(?:\\1\\d{3})*|[1-9]\\d?(?:,\\d\\d)+,\\d{3})(?:\\.\\d*)?");

  /** Null if the text is no number under either mark. */
  public static @Nullable Numeral of(String text) {
    if (text.length() > LONGEST) {
      return null;
    }
    Matcher form =
        FORM.matcher(
            Cells.trimmed(text)
                .replace('\u2212', '-')
                .replace('\u2013', '-')
                .replace('\u2019', '\''));
    if (!form.matches()
        || count(form, "open", "close") == 1
        || count(form, "open", "sign", "inner", "last") > 1
        || count(form, "before", "after") > 1) {
      return null;
    }
    String unit =
        Objects.requireNonNullElse(
            form.group("before"), Objects.requireNonNullElse(form.group("after"), ""));
    String sign =
        count(form, "open", "inner", "last") > 0 || "-".equals(form.group("sign")) ? "-" : "";
    // Moving the point by the exponent rounds once, so 12.3% is the same double as 0.123.
    int power =
        (form.group("power") == null ? 0 : Integer.parseInt(form.group("power")))
            - (unit.equals("%") ? 2 : 0);
    String body = form.group("body");
    double point = value(sign, body, power);
    double comma = value(sign, body.replace(',', ';').replace('.', ',').replace(';', '.'), power);
    return Double.isNaN(point) && Double.isNaN(comma)
        ? null
        : new Numeral(
            point, comma, unit, (int) body.chars().filter(c -> c < '0' || c > '9').count());
  }

  /** Whether it has a different value under each mark, as 1,234 has. */
  boolean isAmbiguous() {
    return !Double.isNaN(point) && !Double.isNaN(comma) && point != comma;
  }

  /**
   * Whether its one mark could separate thousands, where that mark is the comma or else the point.
   */
  public boolean couldGroupBy(boolean commas) {
    return isAmbiguous() && commas == Math.abs(point) > Math.abs(comma);
  }

  private static long count(Matcher form, String... groups) {
    return Arrays.stream(groups).filter(group -> form.group(group) != null).count();
  }

  private static double value(String sign, String body, int power) {
    if (!WITH_POINT.matcher(body).matches()) {
      return Double.NaN;
    }
    StringBuilder plain = new StringBuilder(sign);
    body.chars().filter(c -> c == '.' || (c >= '0' && c <= '9')).forEach(plain::appendCodePoint);
    return Cells.decimal(plain.append('e').append(power).toString());
  }
}
