package dev.edgewise.jobs.source.periods;

import dev.edgewise.jobs.source.ForwardingRows;
import dev.edgewise.jobs.source.Names;
import dev.edgewise.jobs.source.Part;
import dev.edgewise.jobs.source.Rows;
import java.io.IOException;
import java.io.Serializable;
import java.util.List;

/**
 * Picks the rows of some periods from a run of parts, and follows their place in those periods.
 *
 * @param third the only one that is picked, or {@link Division#WHOLE}
 * @param start the position of the run's first row in the table
 * @param before how many rows of each of the periods come before that
 */
record PeriodFilter(PeriodRule rule, List<Period> periods, int third, long start, long[] before)
    implements Serializable {
  /** The text cell at a position is the rule's. */
  PeriodRows apply(List<Part> parts, int cell) {
    return new Cursor(Rows.concat(parts), cell);
  }

  private final class Cursor extends ForwardingRows implements PeriodRows {
    private final int cell;
    private final Names keys = new Names();
    private final long[] seen = before.clone();
    private long position = start;
    private int period;

    Cursor(Rows rows, int cell) {
      super(rows);
      this.cell = cell;
      periods.forEach(one -> keys.numberOf(one.key()));
    }

    @Override
    public boolean next() throws IOException {
      while (rows.next()) {
        period = keys.find(rule.key(rows, cell, position++));
        if (period >= 0) {
          seen[period]++;
          if (third == Division.WHOLE || third == third()) {
            return true;
          }
        }
      }
      return false;
    }

    @Override
    public int period() {
      return period;
    }

    @Override
    public int third() {
      return (int) (Division.THIRDS * (seen[period] - 1) / periods.get(period).samples());
    }
  }
}
