package dev.edgewise.jobs.moments;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.input.Column;
import dev.edgewise.jobs.input.Rows;
import java.io.IOException;
import java.util.List;

/** What happens to a row with a missing value. */
public enum Missing {
  DROP_ROWS,
  ERROR;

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
