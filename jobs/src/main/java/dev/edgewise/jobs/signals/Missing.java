package dev.edgewise.jobs.signals;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.Rows;
import java.io.IOException;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What happens to a row with a missing value. */
public enum Missing {
  DROP_ROWS,
  /** Each pair of nodes uses the rows that have both. */
  PAIRWISE,
  /** The gap is filled with its column's mean. */
  MEAN,
  ERROR;

  /** Whether rows with gaps are used. */
  public boolean keepsRows() {
    return this == PAIRWISE || this == MEAN;
  }

  /** Refuses this policy unless a method has it. */
  public void checkAmong(String method, Missing... others) {
    if (keepsRows() && !List.of(others).contains(this)) {
      throw new Refusal(
          "--missing "
              + Words.of(this)
              + " does not apply to "
              + method
              + ". Use "
              + Stream.concat(Stream.of(others), Stream.of(DROP_ROWS))
                  .map(Words::of)
                  .collect(Collectors.joining(", "))
              + " or error.");
    }
  }

  /** Under {@link #ERROR}, refuses the present row if one of its numbers is missing. */
  public void enforce(Rows rows, List<Column> columns) throws IOException {
    enforce(rows, rows.numbers(), columns);
  }

  /** The same for any values that stand for the row's cells, NaN being missing. */
  public void enforce(Rows rows, double[] values, List<Column> columns) throws IOException {
    for (int k = 0; this == ERROR && k < values.length; k++) {
      if (Double.isNaN(values[k])) {
        throw new Refusal(
            rows.where()
                + ", column "
                + Words.quote(columns.get(k).name())
                + ": the value is missing. Fill it in, or use --missing drop-rows.");
      }
    }
  }
}
