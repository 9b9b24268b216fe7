package dev.edgewise.jobs.statistics.events;

import dev.edgewise.cascades.Cascades;
import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the driver needs to know of the cascades.
 *
 * @param samples the number in each period, by label
 * @param shortestFirstDelay the least time from a sample's first event to its next later one
 * @param ties how many events have the time of the one before them in their sample
 * @param inputs how many exogenous values belong to a sample
 */
record CascadeCounts(
    Map<String, Long> samples,
    Set<String> inputNodes,
    long events,
    long repeats,
    long ties,
    long inputs,
    double longestDelay,
    double shortestFirstDelay,
    @Nullable EventsSeen tally)
    implements Serializable {
  static CascadeCounts of(PartitionCascades part) {
    Cascades cascades = part.cascades();
    Map<String, Long> samples =
        Arrays.stream(cascades.periods())
            .mapToObj(part.periods()::get)
            .collect(Collectors.groupingBy(label -> label, Collectors.counting()));
    double shortest =
        IntStream.range(0, cascades.size())
            .mapToDouble(
                sample ->
                    Arrays.stream(
                            cascades.delays(),
                            cascades.starts()[sample],
                            cascades.starts()[sample + 1])
                        .filter(delay -> delay > 0)
                        .findFirst()
                        .orElse(Double.POSITIVE_INFINITY))
            .min()
            .orElse(Double.POSITIVE_INFINITY);
    long ties =
        IntStream.range(0, cascades.size())
            .mapToLong(
                sample ->
                    IntStream.range(cascades.starts()[sample] + 1, cascades.starts()[sample + 1])
                        .filter(event -> cascades.delays()[event] == cascades.delays()[event - 1])
                        .count())
            .sum();
    return new CascadeCounts(
        samples,
        Set.copyOf(part.inputNodes()),
        cascades.nodes().length,
        part.repeats(),
        ties,
        cascades.inputs().size(),
        Arrays.stream(cascades.delays()).max().orElse(0),
        shortest,
        part.tally());
  }

  CascadeCounts plus(CascadeCounts other) {
    Map<String, Long> both = new HashMap<>(samples);
    other.samples.forEach((period, count) -> both.merge(period, count, Long::sum));
    return new CascadeCounts(
        both,
        Stream.concat(inputNodes.stream(), other.inputNodes.stream()).collect(Collectors.toSet()),
        events + other.events,
        repeats + other.repeats,
        ties + other.ties,
        inputs + other.inputs,
        Math.max(longestDelay, other.longestDelay),
        Math.min(shortestFirstDelay, other.shortestFirstDelay),
        tally != null ? tally : other.tally);
  }
}
