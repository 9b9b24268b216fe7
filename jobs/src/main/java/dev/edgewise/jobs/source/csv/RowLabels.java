package dev.edgewise.jobs.source.csv;

import dev.edgewise.jobs.source.Cells;
import dev.edgewise.jobs.source.Numeral;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Tells whether rows with one cell more than the header begin with the row names that R's
 * write.table gives no header cell.
 */
final class RowLabels {
  private final int named;
  private final Set<String> seen = new HashSet<>();
  private boolean plausible = true;

  RowLabels(int named) {
    this.named = named;
  }

  /** R's names are distinct, and are quoted, or count from 1, or are the only text in their row. */
  void accept(CsvScanner row) {
    plausible =
        plausible
            && row.cells() == named + 1
            && seen.add(row.text(0))
            && ((row.isQuoted(0) && (isText(row, 0) || row.text(0).matches("\\d+(\\.\\d)?")))
                || row.text(0).equals(Integer.toString(seen.size()))
                || IntStream.rangeClosed(0, named)
                    .allMatch(cell -> isText(row, cell) == (cell == 0)));
  }

  boolean areRowNames() {
    return plausible;
  }

  private static boolean isText(CsvScanner row, int cell) {
    return Double.isNaN(row.number(cell))
        && Numeral.of(row.text(cell)) == null
        && !Cells.isMissing(row.text(cell));
  }
}
