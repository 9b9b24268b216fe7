package dev.edgewise.jobs.source.csv;

import java.util.HashSet;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Watches for the rows of totals and averages that end many spreadsheets. */
public final class TotalsRowDetector {
  private static final Pattern LABEL =
      Pattern.compile(
          "(?i)((grand|column|row|sub)"
              + " ?)?totals?:?|(sum|summe|gesamt|gesamtergebnis|average|avg|mean|median|mittelwert):?");

  /** So many rows may follow a summary, such as deviations and counts. */
  private static final int MOST_FOLLOWING = 5;

  /** A label is looked for in so many first cells. */
  private static final int CELLS = 3;

  private final int[] cells;
  private final Set<String> labels = new HashSet<>();
  private long first = -1;
  private long last = -1;
  private long following;
  private boolean recurs;

  /** Cells that are read as names hold no labels, and neither do those after them. */
  TotalsRowDetector(Header header, IntPredicate isRead) {
    cells =
        IntStream.range(0, Math.min(CELLS, header.fields().size()))
            .map(header::cell)
            .takeWhile(isRead.negate())
            .toArray();
  }

  public static boolean isLabel(String text) {
    return text.length() < 20 && LABEL.matcher(text).matches();
  }

  /** The first letter spares decoding most cells. */
  private static boolean isLabel(CsvScanner row, int cell) {
    return "tsgamcr".indexOf(row.firstByte(cell) | ' ') >= 0 && isLabel(row.text(cell));
  }

  void accept(CsvScanner row) {
    int k = 0;
    while (k < cells.length && row.isEmpty(cells[k])) {
      k++;
    }
    last = k < cells.length && isLabel(row, cells[k]) ? row.offset() : -1;
    following += first < 0 ? 0 : 1;
    recurs |= last >= 0 && !labels.add(row.text(cells[k]));
    first = first < 0 ? last : first;
  }

  /**
   * At the end of a file, where a summary row starts; else -1. A label that recurs may be a
   * category, and counts only in the last row.
   */
  long offset() {
    return following <= MOST_FOLLOWING && !recurs ? first : last;
  }
}
