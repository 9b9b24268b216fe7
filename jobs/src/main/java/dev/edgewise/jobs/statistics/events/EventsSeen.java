package dev.edgewise.jobs.statistics.events;

import dev.edgewise.jobs.signals.Gaps;
import java.io.Serializable;
import java.util.List;
import java.util.stream.Stream;

/**
 * What was seen in some parts of an events table, in their order.
 *
 * @param nodes by first appearance
 * @param numbers whether a time was a plain number
 */
record EventsSeen(List<String> nodes, Gaps gaps, boolean numbers, boolean dates)
    implements Serializable {
  EventsSeen then(EventsSeen next) {
    return new EventsSeen(
        Stream.concat(nodes.stream(), next.nodes.stream()).distinct().toList(),
        gaps.plus(next.gaps),
        numbers || next.numbers,
        dates || next.dates);
  }
}
