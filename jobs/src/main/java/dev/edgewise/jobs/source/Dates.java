package dev.edgewise.jobs.source;

import java.io.Serializable;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * How the dates of one column are read.
 *
 * @param order null if none of the dates that decided it needed one
 * @param lastYear a year of two digits lies in the century up to this one
 */
public record Dates(Reading.@Nullable DateOrder order, int lastYear) implements Serializable {
  /** POSIX reads 68 as 2068, and 69 as 1969. */
  static final Dates PLAIN = new Dates(null, 2068);

  /** Empty if the text is no date, or none under the order. */
  public Optional<Time> parse(String text) {
    DateParts parts = DateParts.of(text);
    return parts == null || (order == null && !parts.ordered())
        ? Optional.empty()
        : parts.time(Objects.requireNonNullElse(order, Reading.DateOrder.DMY), lastYear);
  }

  /** Labels in rising order: as numbers if all are, as dates if all are, and otherwise as text. */
  public List<String> sorted(Collection<String> labels) {
    Map<String, Time> times = times(labels);
    return labels.stream()
        .sorted(
            Comparator.<String>comparingDouble(
                    label -> times.getOrDefault(label, new Time(0, false)).value())
                .thenComparing(Comparator.naturalOrder()))
        .toList();
  }

  /** Whether the labels are all numbers or all dates. */
  public boolean areTimes(Collection<String> labels) {
    return !times(labels).isEmpty();
  }

  private Map<String, Time> times(Collection<String> labels) {
    Map<String, Time> times = new HashMap<>();
    labels.forEach(
        label ->
            Time.number(label).or(() -> parse(label)).ifPresent(time -> times.put(label, time)));
    return labels.stream().allMatch(times::containsKey)
            && times.values().stream().map(Time::isDate).distinct().count() == 1
        ? times
        : Map.of();
  }
}
