package dev.edgewise.jobs.source.csv;

import dev.edgewise.jobs.source.Cells;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.NumberStyle;
import dev.edgewise.jobs.source.Numeral;
import dev.edgewise.jobs.source.Reading;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What the sampled cells of one column of text look like. */
final class ColumnSample {
  /** What pandas and R call a row index after it has been through a file. */
  private static final Pattern INDEX = Pattern.compile("|Unnamed: 0(\\.\\d+)*");

  private static final Pattern COUNTER = Pattern.compile("X|\\.\\.\\.1|index|level_0");
  private static final Pattern MONTH = Pattern.compile("(0?[1-9]|1[0-2])\\.(19|20)\\d\\d");
  private static final Pattern GAP_WORD =
      Pattern.compile("(?i)n[./]?d\\.?|k\\.a\\.|<\\s?(lo[dq]|[\\d.,]+)|bdl|unknown|no data|[_*]+");
  private static final String LETTERS = "ynt f";

  private int numbers;
  private int truths;
  private int texts;
  private int letters;
  private int letterSet;
  private int gapWords;
  private int months;
  private int monthSet;
  private boolean paddedMonth;

  private int onlyPoint;
  private int onlyComma;
  private int loneCommas;
  private int lonePoints;
  private int unmarked;
  private boolean grouped;
  private int withUnit;
  private String unit = "";

  private double last = Double.NaN;
  private boolean counts = true;

  /** A number that a workbook stores as one, and so has no spelling. */
  void acceptStored(double value) {
    counts &= Double.isNaN(last) ? value == 0 || value == 1 : value == last + 1;
    last = value;
    numbers++;
  }

  /** A cell that is not missing, with its value if it is a plain decimal. */
  void accept(String text, double plain) {
    int point = text.indexOf('.');
    if (!Double.isNaN(plain) && point < 0) {
      acceptStored(plain);
      unmarked++;
      return;
    }
    counts = false;
    if (text.length() - point == 5 && MONTH.matcher(text).matches()) {
      months++;
      monthSet |= 1 << Integer.parseInt(text.substring(0, point));
      paddedMonth |= point == 2 && text.startsWith("0");
    }
    if (!Double.isNaN(plain) && text.length() - point != 4) {
      numbers++;
      onlyPoint++;
      return;
    }
    Numeral numeral = Numeral.of(text);
    if (numeral != null) {
      accept(numeral);

    } else if (Cells.isMeantAsNumber(text)) {
      numbers++;
    } else if (Double.isNaN(Cells.truth(text))) {
      texts++;
      gapWords += GAP_WORD.matcher(text).matches() ? 1 : 0;
    } else if (text.length() > 1) {
      truths++;
    } else {
      letters++;
      letterSet |= 1 << LETTERS.indexOf(Character.toLowerCase(text.charAt(0)));
    }
  }

  /**
   * A column is numeric if even a fifth of its sampled cells are, so that bad cells are an error
   * and not a lost node.
   */
  Column.Kind kind(String name, boolean first) {
    if (INDEX.matcher(name).matches()
        || (first && isCounter() && COUNTER.matcher(name).matches())) {
      return Column.Kind.INDEX;
    }
    // A letter is a truth value only beside its opposite or a whole word: F is also female.
    int yesOrNo = truths + (truths > 0 ? letters : 0);
    int other = texts + (truths > 0 ? 0 : letters);
    if (numbers >= yesOrNo && 4 * numbers >= other) {
      return months == numbers && (paddedMonth || Integer.bitCount(monthSet) >= 6)
          ? Column.Kind.TEXT
          : Column.Kind.NUMBER;
    }
    if (yesOrNo > other) {
      return Column.Kind.BOOLEAN;
    }
    return texts == 0 && (letterSet == 0b11 || letterSet == 0b10100)
        ? Column.Kind.LETTERS
        : Column.Kind.TEXT;
  }

  /** Whether its only words are ones that often stand for a gap, so that numbers may follow. */
  boolean looksUnfilled() {
    return texts > 0 && gapWords == texts;
  }

  /** Whether it counts the rows from 0 or 1. */
  boolean isCounter() {
    return counts && numbers > 3;
  }

  /** The mark that most of its unambiguous cells have, if there are any. */
  Optional<Reading.Decimal> decimal() {
    return onlyPoint + onlyComma == 0
        ? Optional.empty()
        : Optional.of(onlyComma > onlyPoint ? Reading.Decimal.COMMA : Reading.Decimal.POINT);
  }

  /** Whether no cell has a point or a comma. */
  boolean isWhole() {
    return onlyPoint + onlyComma + lonePoints + loneCommas == 0;
  }

  /** Whether cells such as 1.234 could be thousands, beside whole numbers if that is asked for. */
  boolean hasLonePoints(boolean besideWhole) {
    return lonePoints > 0 && (unmarked > 0 || !besideWhole);
  }

  boolean separatesThousands(NumberStyle style) {
    return grouped || (style.groups() && (style.comma() ? lonePoints : loneCommas) > 0);
  }

  /**
   * The spelling under the given mark, or else its own, or else the table's.
   *
   * <p>One mark before three digits separates thousands if the column does so elsewhere, or has no
   * fractions while the table's mark is the other.
   */
  NumberStyle style(Reading.@Nullable Decimal given, Optional<Reading.Decimal> ofTable) {
    boolean comma =
        (given != null ? given : decimal().or(() -> ofTable).orElse(Reading.Decimal.POINT))
            == Reading.Decimal.COMMA;
    boolean whole =
        decimal().isEmpty()
            && ofTable.isPresent()
            && (comma ? lonePoints > 0 && loneCommas == 0 : loneCommas > 0 && lonePoints == 0);
    return new NumberStyle(
        comma,
        given != null || grouped || whole,
        false,
        unit.equals("%") && 2 * withUnit < numbers && unmarked < numbers - withUnit ? "" : unit);
  }

  private void accept(Numeral numeral) {
    numbers++;
    onlyPoint += Double.isNaN(numeral.comma()) ? 1 : 0;
    onlyComma += Double.isNaN(numeral.point()) ? 1 : 0;
    loneCommas += numeral.couldGroupBy(true) ? 1 : 0;
    lonePoints += numeral.couldGroupBy(false) ? 1 : 0;
    unmarked += numeral.marks() == 0 && numeral.unit().isEmpty() ? 1 : 0;
    grouped |= numeral.marks() > 1;
    withUnit += numeral.unit().isEmpty() ? 0 : 1;
    unit = unit.isEmpty() ? numeral.unit() : unit;
  }
}
