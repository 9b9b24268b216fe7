package dev.edgewise.jobs.input;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** What the text of a cell means. */
final class CsvCells {
  private static final Set<String> MISSING =
      Set.of("", "na", "n/a", "#n/a", "#na", "<na>", "nan", "-nan", "null", "none", ".", "?");
  private static final Map<String, Double> BOOLEANS =
      Map.of("true", 1.0, "false", 0.0, "yes", 1.0, "no", 0.0);
  private static final Pattern DATE = Pattern.compile("\\d{1,4}([./-])\\d{1,2}\\1\\d{2,4}\\b.*");

  /**
   * Numbers as people write them. A column of these is meant as numbers, so it must not be set
   * aside as text.
   */
  private static final Pattern NUMBER_LIKE =
      Pattern.compile(
          "(?i)[-+\\u2212(\\p{Sc}\\h]*(inf(inity)?|[.,]?\\d[\\d.,'\\u2019\\h]*(e[-+\\u2212]?\\d+)?)[%)\\p{Sc}\\h]*");

  private CsvCells() {}

  /**
   * The value of a plain decimal such as {@code -1.5e3}, correctly rounded; NaN for anything else.
   */
  static double decimal(byte[] bytes, int from, int to) {
    if (from == to) {
      return Double.NaN;
    }
    // Java's syntax also has hexadecimals and suffixes, which would read the cell "5d" as 5.
    int last = bytes[to - 1];
    boolean hexadecimal =
        to - from > 3 && ((bytes[from + 1] | ' ') == 'x' || (bytes[from + 2] | ' ') == 'x');
    if (hexadecimal || !((last >= '0' && last <= '9') || last == '.')) {
      return Double.NaN;
    }
    try {
      return JavaDoubleParser.parseDouble(bytes, from, to - from);
    } catch (NumberFormatException e) {
      return Double.NaN;
    }
  }

  /** Like {@link #decimal(byte[], int, int)}, for text that may have spaces around it. */
  static double decimal(String text) {
    byte[] bytes = text.strip().getBytes(StandardCharsets.UTF_8);
    return decimal(bytes, 0, bytes.length);
  }

  static boolean isMissing(String text) {
    return MISSING.contains(folded(text));
  }

  /** 1 or 0 for a truth value, and NaN for anything else. */
  static double truth(String text) {
    return BOOLEANS.getOrDefault(folded(text), Double.NaN);
  }

  /** What a cell that is neither a plain decimal nor missing suggests about its column. */
  static Column.Kind kind(String text) {
    if (!Double.isNaN(truth(text))) {
      return Column.Kind.BOOLEAN;
    }
    return (NUMBER_LIKE.matcher(text).matches() || text.matches("\\p{Pd}+"))
            && !DATE.matcher(text).matches()
        ? Column.Kind.NUMBER
        : Column.Kind.TEXT;
  }

  private static String folded(String text) {
    return text.strip().toLowerCase(Locale.ROOT);
  }
}
