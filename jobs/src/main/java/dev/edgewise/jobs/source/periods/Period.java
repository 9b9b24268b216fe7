package dev.edgewise.jobs.source.periods;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.source.DateSurvey;
import dev.edgewise.jobs.source.Reading;
import dev.edgewise.jobs.source.Time;
import java.io.Serializable;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * A period that has samples.
 *
 * @param key what the executors called it
 * @param label what the output calls it
 * @param step how many periods lie between the first and this one
 * @param start when its window begins; empty for a period column
 */
public record Period(String key, String label, int step, String start, long samples)
    implements Serializable {
  private static final int MOST = 10_000;

  /** The values of a period column, in order. */
  public static List<Period> listed(Map<String, Long> samples, Reading reading, Journal journal) {
    List<String> labels =
        DateSurvey.of(limited(samples).keySet(), reading.dateOrder())
            .decide("--period-column", journal)
            .sorted(samples.keySet());
    return IntStream.range(0, labels.size())
        .mapToObj(
            step ->
                new Period(
                    labels.get(step),
                    labels.get(step),
                    step,
                    "",
                    samples.getOrDefault(labels.get(step), 0L)))
        .toList();
  }

  /**
   * Windows that start at multiples of a length, labelled from 0 for the first. Empty ones count as
   * steps.
   */
  public static List<Period> windows(Map<String, Long> samples, double length, boolean dates) {
    long[] numbers =
        limited(samples).keySet().stream().mapToLong(Long::parseLong).sorted().toArray();
    if ((double) numbers[numbers.length - 1] - (double) numbers[0] > Integer.MAX_VALUE) {
      throw new Refusal(
          "--period-length "
              + Words.number(length)
              + " cuts the input into billions of periods. Make it longer.");
    }
    return Arrays.stream(numbers)
        .mapToObj(
            number ->
                new Period(
                    Long.toString(number),
                    Long.toString(number - numbers[0]),
                    (int) (number - numbers[0]),
                    new Time(
                            BigDecimal.valueOf(length)
                                .multiply(BigDecimal.valueOf(number))
                                .doubleValue(),
                            dates)
                        .text(),
                    samples.getOrDefault(Long.toString(number), 0L)))
        .toList();
  }

  private static Map<String, Long> limited(Map<String, Long> samples) {
    if (samples.size() > MOST) {
      throw new Refusal(
          "the input falls into "
              + Words.count(samples.size(), "period")
              + ", and at most "
              + MOST
              + " are fitted. Use longer periods.");
    }
    return samples;
  }

  /** The same with another number of samples, and another start. */
  public Period with(String otherStart, long otherSamples) {
    return new Period(key, label, step, otherStart, otherSamples);
  }
}
