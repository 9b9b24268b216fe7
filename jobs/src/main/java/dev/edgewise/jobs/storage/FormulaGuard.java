package dev.edgewise.jobs.storage;

import java.util.regex.Pattern;

/**
 * Keeps text in a CSV file from running as a spreadsheet formula, by a leading apostrophe.
 *
 * <p>Text that already starts with apostrophes before such a sign gains one too, so reading undoes
 * writing exactly. A negative number is no formula.
 */
public final class FormulaGuard {
  private static final Pattern RISKY =
      Pattern.compile("(?!-\\d+(\\.\\d+)?\\z)'*\\s*[-=+@].*", Pattern.DOTALL);

  private FormulaGuard() {}

  public static String add(String text) {
    return RISKY.matcher(text).matches() ? "'" + text : text;
  }

  public static String remove(String cell) {
    return cell.startsWith("'") && RISKY.matcher(cell.substring(1)).matches()
        ? cell.substring(1)
        : cell;
  }
}
