package dev.edgewise.jobs.source.xlsx;

import dev.edgewise.jobs.source.Cells;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.Row;
import org.jspecify.annotations.Nullable;

/**
 * Writes the rising rows of a sheet as lines of CSV. Text is quoted, dates are ISO 8601, and
 * numbers keep all their digits.
 */
final class SheetLines {
  private static final int MOST_ROWS = 1 << 20;
  private static final int MOST_COLUMNS = 1 << 14;

  /** What a number format prints as it is, and its colours and conditions. */
  private static final Pattern LITERALS =
      Pattern.compile("\"[^\"]*+\"|[\\\\_*].|\\[[^\\]]*+\\]|(?i:general|standard)");

  private static final Pattern DATE_FIELD = Pattern.compile("[yYdDmMhHsS]");

  private final boolean from1904;
  private final Map<String, Boolean> dateFormats = new HashMap<>();
  private int written;
  private int width = 1;

  SheetLines(boolean from1904) {
    this.from1904 = from1904;
  }

  /**
   * The row's line, after one for each row that is not stored. It has as many cells as any before
   * it.
   */
  String of(Row row) {
    if (row.getRowNum() > MOST_ROWS || row.getCellCount() > MOST_COLUMNS) {
      throw new IllegalArgumentException("a cell lies outside the sheet");
    }
    int absent = Math.max(0, row.getRowNum() - written - 1);
    written += absent + 1;
    StringBuilder lines =
        new StringBuilder((absent > 0 && width > 1 ? ",\n" : "\n").repeat(absent));
    List<String> cells =
        IntStream.range(0, row.getCellCount()).mapToObj(k -> text(row.getCell(k))).toList();
    width =
        Math.max(
            width,
            IntStream.range(0, cells.size()).filter(k -> !cells.get(k).isEmpty()).max().orElse(0)
                + 1);
    for (int k = 0; k < width; k++) {
      lines.append(k < cells.size() ? cells.get(k) : "").append(k + 1 < width ? ',' : '\n');
    }
    return lines.toString();
  }

  private String text(@Nullable Cell cell) {
    if (cell == null) {
      return "";
    }
    Object value = cell.getValue();
    if (value instanceof BigDecimal number) {
      return number(number, cell);
    }
    // A formula that was never calculated is no gap.
    String text =
        value != null
            ? value.toString()
            : cell.getFormula() != null && isUncalculated(cell) ? "=" + cell.getFormula() : "";
    text = Cells.trimmed(text).replace('\n', ' ').replace("\r", "");
    return text.isEmpty() ? "" : '"' + text.replace("\"", "\"\"") + '"';
  }

  private String number(BigDecimal number, Cell cell) {
    double value = number.doubleValue();
    String format = Objects.requireNonNullElse(cell.getDataFormatString(), "");
    if (value >= 0
        && value < 3e6
        && (isDateFormat(Objects.requireNonNullElse(cell.getDataFormatId(), 0))
            || dateFormats.computeIfAbsent(
                format,
                code -> DATE_FIELD.matcher(LITERALS.matcher(code).replaceAll("")).find()))) {
      // Excel counts a 29 February 1900.
      LocalDate origin =
          from1904 ? LocalDate.of(1904, 1, 1) : LocalDate.of(1899, 12, value < 60 ? 31 : 30);
      return '"'
          + origin
              .atStartOfDay()
              .plus(Math.round(value * 86_400_000), ChronoUnit.MILLIS)
              .toString()
              .replaceFirst("T00:00$", "")
          + '"';
    }
    if (value != Math.rint(value) || Math.abs(value) >= 1e15) {
      return Double.toString(value);
    }
    String digits = Long.toString((long) value);
    return value >= 0 && format.startsWith("00") && format.matches("0+")
        ? "0".repeat(Math.max(0, format.length() - digits.length())) + digits
        : digits;
  }

  private static boolean isUncalculated(Cell cell) {
    return cell.getRawValue() == null || cell.getRawValue().isEmpty();
  }

  /** Among the formats that a file need not spell out. */
  private static boolean isDateFormat(int id) {
    return (id >= 14 && id <= 22)
        || (id >= 27 && id <= 36)
        || (id >= 45 && id <= 47)
        || (id >= 50 && id <= 58);
  }
}
