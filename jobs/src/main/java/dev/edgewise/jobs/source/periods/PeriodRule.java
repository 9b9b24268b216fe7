package dev.edgewise.jobs.source.periods;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.Projection;
import dev.edgewise.jobs.source.Reading;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.jobs.source.TimeColumn;
import java.io.IOException;
import java.io.Serializable;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What puts a row in a period: the value of a column, the window that holds its time, or its
 * position.
 *
 * @param column null for windows of so many rows
 * @param time that column as times, if it is cut into windows
 * @param length of a window, in the times' units, in rows, or if {@code months} in those
 */
public record PeriodRule(
    @Nullable Column column, @Nullable TimeColumn time, double length, boolean months)
    implements Serializable {
  /** Whether a column only names the periods, and so is no node. */
  boolean hides(Column other) {
    return time == null && column != null && column.name().equals(other.name());
  }

  /** With the column as the last text. */
  Projection extend(Projection projection) {
    return new Projection(
        projection.numbers(),
        Stream.concat(projection.texts().stream(), Stream.ofNullable(column)).toList());
  }

  /**
   * The key of the present row's period, from a text cell; empty for a row that has nothing at all.
   */
  String key(Rows rows, int cell, long position) throws IOException {
    if (column == null) {
      return Long.toString(position / (long) length);
    }
    if (rows.text(cell).isEmpty() || (time != null && rows.isMissing(cell))) {
      if (Arrays.stream(rows.numbers()).allMatch(Double::isNaN)) {
        return "";
      }
      throw new Refusal(
          rows.where()
              + ": the row has no "
              + Words.quote(column.name())
              + ", so its period is unknown. Fill it in, or remove the row.");
    }
    if (time == null) {
      return rows.text(cell);
    }
    double value = time.read(rows, cell).value();
    if (months) {
      LocalDate day = LocalDate.ofEpochDay((long) Math.floor(value / 86_400));
      value = 12.0 * day.getYear() + day.getMonthValue() - 1;
    }
    // A time such as 0.3 is meant to begin the window that 3 times 0.1 does.
    return Long.toString((long) Math.floor(value / length + 1e-9));
  }

  /** The periods with these keys, in order. */
  List<Period> periods(Map<String, Long> rows, boolean dates, Reading reading, Journal journal) {
    if (column != null && time == null) {
      return Period.listed(rows, reading, journal);
    }
    return Period.windows(rows, length, dates).stream()
        .map(
            period ->
                months
                    ? period.with(
                        LocalDate.of(0, 1, 1)
                            .plusMonths(Long.parseLong(period.key()) * (long) length)
                            .toString(),
                        period.samples())
                    : period)
        .toList();
  }
}
