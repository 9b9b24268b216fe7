package dev.edgewise.jobs.source;

import dev.edgewise.jobs.diagnostics.Words;
import java.io.Serializable;

/**
 * How the numbers of a column are written.
 *
 * @param comma whether a comma begins the fraction
 * @param groups whether the other mark, alone before three digits, is known to separate thousands
 * @param unsettled whether nothing shows that a point before three digits begins a fraction
 * @param unit the percent sign that all but a zero have, or the currency sign that any may have, or
 *     nothing
 */
public record NumberStyle(boolean comma, boolean groups, boolean unsettled, String unit)
    implements Serializable {
  public static final NumberStyle PLAIN = new NumberStyle(false, false, false, "");

  NumberStyle unsettle() {
    return comma || groups ? this : new NumberStyle(false, false, true, unit);
  }

  /** NaN if the text is not spelled so. */
  public double value(String text) {
    Numeral numeral = Numeral.of(text);
    if (numeral == null || isInDoubt(numeral) || !hasUnit(numeral)) {
      return Double.NaN;
    }
    return comma ? numeral.comma() : numeral.point();
  }

  /** Why a cell has no finite value, and what to do. It follows the cell in a sentence. */
  public String objection(String text) {
    Numeral numeral = Numeral.of(text);
    if (numeral == null
        || Double.isInfinite(numeral.point())
        || Double.isInfinite(numeral.comma())) {
      return "is not a finite number such as "
          + (comma ? "-1234,5" : "-1234.5")
          + ". Correct it, name it in --missing-values if it stands for a gap, or --exclude the"
          + " column.";
    }
    if (isInDoubt(numeral)) {
      return "could be "
          + Words.number(numeral.point())
          + " or "
          + Words.number(numeral.comma())
          + ". Say which mark begins a fraction: --decimal point, or --decimal comma.";
    }
    if (!hasUnit(numeral)) {
      return "differs from the column's first rows, which have "
          + (unit.isEmpty() ? "no percent or currency sign" : "the sign " + Words.quote(unit))
          + ". Write all its numbers in one way.";
    }
    return "has no decimal "
        + (comma ? "comma" : "point")
        + ", with which the column is read. Correct it, or if the whole table is written so, add"
        + " --decimal "
        + (comma ? "point." : "comma.");
  }

  private boolean isInDoubt(Numeral numeral) {
    return unsettled ? numeral.isAmbiguous() : !groups && numeral.couldGroupBy(!comma);
  }

  private boolean hasUnit(Numeral numeral) {
    return numeral.unit().equals(unit)
        || (numeral.unit().isEmpty()
            && (!unit.equals("%") || numeral.point() == 0 || numeral.comma() == 0));
  }
}
