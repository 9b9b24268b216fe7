package dev.edgewise.jobs.statistics;

import dev.edgewise.jobs.context.Context;
import dev.edgewise.jobs.statistics.moments.SampleMoments;
import java.io.IOException;

/**
 * What a method needs to know of its input. Workflows compute it for the whole input, for each
 * period, or for each resample, and the method cannot tell which.
 */
@FunctionalInterface
public interface Statistic<S> {
  S compute(Input input, Context context) throws IOException;

  /** The moments of independent samples, with a warning of constant nodes. */
  static Statistic<SampleMoments> moments(InputRequirements needs) {
    return (input, context) -> {
      SampleMoments moments = input.moments(needs, context);
      moments.named().warnOfConstants(context.journal());
      return moments;
    };
  }
}
