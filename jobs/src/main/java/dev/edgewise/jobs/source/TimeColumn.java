package dev.edgewise.jobs.source;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import java.io.IOException;
import java.io.Serializable;
import java.util.List;
import java.util.Optional;

/** A column of numbers or dates, and how they are written. */
public final class TimeColumn implements Serializable {
  private static final long serialVersionUID = 1;

  private final Column column;
  private final NumberStyle style;
  private final Dates dates;

  private TimeColumn(Column column, NumberStyle style, Dates dates) {
    this.column = column;
    this.style = style;
    this.dates = dates;
  }

  /** Reads the column only as far as its spelling leaves a doubt, which for most is one row. */
  public static TimeColumn of(SourceTable table, Column column, Journal journal)
      throws IOException {
    DateSurvey survey = new DateSurvey(table.reading().dateOrder());
    if (!column.isNumeric()) {
      try (Rows rows = table.read(new Projection(List.of(), List.of(column)))) {
        boolean open = true;
        while (open && rows.next()) {
          open = rows.isMissing(0) || survey.accept(rows.text(0));
        }
      }
    }
    return new TimeColumn(
        column, table.numberStyle(column), survey.decide(Words.quote(column.name()), journal));
  }

  /** A column of plain numbers, or of dates that leave no doubt. */
  public static TimeColumn plain(Column column) {
    return new TimeColumn(column, NumberStyle.PLAIN, Dates.PLAIN);
  }

  public Column column() {
    return column;
  }

  /** The time in a text cell of the present row, which is refused if it holds none. */
  public Time read(Rows rows, int position) throws IOException {
    String text = rows.text(position);
    Optional<Time> time =
        column.kind() == Column.Kind.TEXT
            ? dates.parse(text).or(() -> number(text))
            : number(text).or(() -> dates.parse(text));
    if (time.isPresent()) {
      return time.get();
    }
    DateParts parts = DateParts.of(text);
    Reading.DateOrder order = dates.order();
    String objection =
        Numeral.of(text) != null
            ? style.objection(text)
            : parts == null || parts.ordered()
                ? "is not a time. Write a number or a date, such as 2024-03-31, 31 Mar 2024 14:30"
                    + " or 2024Q1."
                : order == null
                    ? "is spelled unlike the column's first date. Write all in one way, or add"
                        + " --date-order."
                    : "is no date in the order "
                        + Words.of(order)
                        + ", in which the column is read. Correct it, or see --date-order.";
    throw new Refusal(
        rows.where()
            + ", column "
            + Words.quote(column.name())
            + ": "
            + Words.quote(text)
            + " "
            + objection);
  }

  private Optional<Time> number(String text) {
    return (style.comma() ? Optional.<Time>empty() : Time.number(text))
        .or(() -> Time.of(style.value(text)));
  }

  /** Whether its first time is a date. */
  public boolean startsWithDate(SourceTable table) throws IOException {
    try (Rows rows = table.read(new Projection(List.of(), List.of(column)))) {
      while (rows.next()) {
        if (!rows.isMissing(0)) {
          return read(rows, 0).isDate();
        }
      }
      return false;
    }
  }
}
