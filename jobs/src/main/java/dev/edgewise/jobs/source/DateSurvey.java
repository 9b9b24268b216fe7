package dev.edgewise.jobs.source;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import java.util.BitSet;
import java.util.Collection;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Decides the order of day and month, and the century, from the dates of a column. */
public final class DateSurvey {
  private final Reading.@Nullable DateOrder given;
  private final Set<Reading.DateOrder> possible = EnumSet.allOf(Reading.DateOrder.class);
  private final BitSet lastFields = new BitSet();
  private final BitSet firstFields = new BitSet();
  private boolean dotted = true;
  private boolean unordered;

  /** A date whose day and month differ. */
  private String example = "";

  public DateSurvey(Reading.@Nullable DateOrder given) {
    this.given = given;
  }

  public static DateSurvey of(Collection<String> texts, Reading.@Nullable DateOrder given) {
    DateSurvey survey = new DateSurvey(given);
    texts.forEach(survey::accept);
    return survey;
  }

  /**
   * Takes one more cell, and returns whether further ones could change the outcome. One that
   * contradicts all before it is left to be refused where it is read.
   */
  boolean accept(String text) {
    DateParts parts = DateParts.of(text);
    if (parts != null && parts.shortYear()) {
      lastFields.set(parts.year());
      firstFields.set(parts.yearOfCentury(Reading.DateOrder.YMD));
    }
    if (parts != null && !parts.ordered()) {
      unordered = true;
      dotted &= parts.dotted();
      example = example.isEmpty() && parts.day() != parts.month() ? text : example;
      List<Reading.DateOrder> valid =
          possible.stream()
              .filter(order -> parts.time(order, Dates.PLAIN.lastYear()).isPresent())
              .toList();
      if (!valid.isEmpty()) {
        possible.retainAll(valid);
      }
    }
    return !lastFields.isEmpty() || (unordered && given == null && possible.size() > 1);
  }

  /**
   * The readings that fit, the likelier first. The year is taken to come first only if that gives
   * fewer years. Nobody writes the month first between points.
   */
  public List<Dates> candidates() {
    if (given != null || !unordered) {
      return List.of(dates(given));
    }
    Set<Reading.DateOrder> orders = EnumSet.copyOf(possible);
    if (orders.size() > 1 && firstFields.cardinality() >= lastFields.cardinality()) {
      orders.remove(Reading.DateOrder.YMD);
    }
    if (orders.contains(Reading.DateOrder.DMY) && (dotted || example.isEmpty())) {
      orders.remove(Reading.DateOrder.MDY);
    }
    return orders.stream().map(this::dates).toList();
  }

  /**
   * The one reading, which it announces if there was a choice. {@code subject} names the column.
   */
  public Dates decide(String subject, Journal journal) {
    List<Dates> candidates = candidates();
    if (candidates.size() > 1) {
      throw new Refusal(doubt(subject));
    }
    Dates dates = candidates.get(0);
    Reading.DateOrder order = dates.order();
    if (given == null && order != null) {
      journal.notice(
          "the dates in "
              + subject
              + " have the "
              + (order == Reading.DateOrder.DMY
                  ? "day"
                  : order == Reading.DateOrder.MDY ? "month" : "year")
              + " first (see --date-order).");
    }
    if (!lastFields.isEmpty()) {
      journal.notice(
          "the years in "
              + subject
              + " have two digits, and are read as "
              + (dates.lastYear() - 99)
              + " to "
              + dates.lastYear()
              + ".");
    }
    return dates;
  }

  /** What to say if there are several readings. */
  public String doubt(String subject) {
    return "the dates in "
        + subject
        + ", such as "
        + Words.quote(example)
        + ", can be read in more than one order of day, month and year. Add "
        + candidates().stream()
            .map(dates -> "--date-order " + Words.of(Objects.requireNonNull(dates.order())))
            .collect(Collectors.joining(" or "))
        + ".";
  }

  /** The years end before the longest run of unused ones, so that 59 to 24 is 1959 to 2024. */
  private Dates dates(Reading.@Nullable DateOrder order) {
    int[] years = (order == Reading.DateOrder.YMD ? firstFields : lastFields).stream().toArray();
    int usual = Dates.PLAIN.lastYear();
    return new Dates(
        order,
        IntStream.range(0, years.length)
            .boxed()
            .max(
                Comparator.comparingInt(
                    k -> Math.floorMod(years[(k + 1) % years.length] - years[k] - 1, 100)))
            .map(k -> usual - Math.floorMod(usual - years[k], 100))
            .orElse(usual));
  }
}
