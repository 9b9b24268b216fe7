package dev.edgewise.jobs.source;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/** What the text of a cell means. */
public final class Cells {
  private static final Set<String> MISSING =
      Set.of(
          "", "na", "n/a", "n.a.", "#n/a", "#na", "#nv", "#n/d", "#n/b", "<na>", "nan", "-nan",
          "nat", "null", "#null!", "(null)", "\\n", "none", "missing", ".", "..", "?");

  /** With the words of Excel in German, French and Spanish. */
  private static final Set<String> TRUE =
      Set.of("true", "yes", "t", "y", "wahr", "vrai", "verdadero");

  private static final Set<String> FALSE =
      Set.of("false", "no", "f", "n", "falsch", "faux", "falso");

  /**
   * Numbers as people write them. A column of these is meant as numbers, so it must not be set
   * aside as text.
   */
  private static final Pattern NUMBER_LIKE =
      Pattern.compile(
          "(?i)[-+\\u2212(\\p{Sc}\\h]*(inf(inity)?|[.,]?\\d[\\d.,'\\u2019\\h]*(e[-+\\u2212]?\\d+)?)[%)\\p{Sc}\\h]*");

  private Cells() {}

  /**
   * The value of a plain decimal such as {@code -1.5e3}, correctly rounded; NaN for anything else.
   */
  public static double decimal(byte[] bytes, int from, int to) {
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
  public static double decimal(String text) {
    byte[] bytes = text.strip().getBytes(StandardCharsets.UTF_8);
    return decimal(bytes, 0, bytes.length);
  }

  /** A stored number as a label: whole if it is, and empty if it is missing. */
  public static String text(double number) {
    return Double.isNaN(number)
        ? ""
        : number == (double) (long) number ? Long.toString((long) number) : Double.toString(number);
  }

  public static boolean isMissing(String text) {
    return text.isEmpty()
        || ((text.charAt(0) < '0' || text.charAt(0) > '9') && MISSING.contains(folded(text)));
  }

  /** 1 or 0 for a truth value, and NaN for anything else. */
  public static double truth(String text) {
    String word = folded(text);
    return TRUE.contains(word) ? 1 : FALSE.contains(word) ? 0 : Double.NaN;
  }

  /** Whether a cell that cannot be read as a number still looks like one. */
  public static boolean isMeantAsNumber(String text) {
    return text.length() < 100
        && (NUMBER_LIKE.matcher(text).matches() || text.matches("\\p{Pd}+|#(DIV/0|VALUE|REF|NUM)!"))
        && DateParts.of(text) == null;
  }

  /** Without the spaces around it, also those that do not break or cannot be seen. */
  public static String trimmed(String text) {
    int from = 0;
    int to = text.length();
    while (from < to && isSpace(text.charAt(from))) {
      from++;
    }
    while (from < to && isSpace(text.charAt(to - 1))) {
      to--;
    }
    return text.substring(from, to);
  }

  private static boolean isSpace(char c) {
    return Character.isWhitespace(c) || Character.isSpaceChar(c) || c == 0x200B || c == 0xFEFF;
  }

  private static String folded(String text) {
    return trimmed(text).toLowerCase(Locale.ROOT);
  }
}
