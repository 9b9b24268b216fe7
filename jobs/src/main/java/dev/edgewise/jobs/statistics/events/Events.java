package dev.edgewise.jobs.statistics.events;

import dev.edgewise.cascades.Cascades;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.source.periods.Period;
import java.util.List;
import java.util.SplittableRandom;

/**
 * Cascades on the executors, and what is known about them.
 *
 * @param periods in order; a single one if none were asked for
 * @param periodic whether periods were asked for, so that the output names them
 * @param shortestFirstDelay the least time from a sample's first event to its next later one
 * @param tiedShare the share of events that have the time of the one before them
 */
public record Events(
    Partitions<Cascades> cascades,
    List<String> nodes,
    List<Period> periods,
    boolean periodic,
    double horizon,
    double forgetting,
    boolean dates,
    double shortestFirstDelay,
    double tiedShare) {
  public long samples() {
    return periods.stream().mapToLong(Period::samples).sum();
  }

  /** The summary's line on the horizon. */
  public String remark() {
    return "horizon: " + Words.number(horizon) + (dates ? " seconds" : "");
  }

  /** One of many subsamples with about a share of the cascades, which their names decide. */
  public Events subsample(double share, long seed, int number) {
    return new Events(
        cascades.map(
            (index, part) ->
                part.only(
                    key ->
                        new SplittableRandom(
                                    (((seed << Short.SIZE) + number) << Integer.SIZE) + key)
                                .nextDouble()
                            < share)),
        nodes,
        periods,
        periodic,
        horizon,
        forgetting,
        dates,
        shortestFirstDelay,
        tiedShare);
  }
}
