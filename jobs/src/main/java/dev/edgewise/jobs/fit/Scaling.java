package dev.edgewise.jobs.fit;

import dev.edgewise.jobs.options.Option;

/**
 * Whether a method scales its variables. One whose model depends on their units does not by
 * default.
 */
public record Scaling(
    @Option(
            label = "true|false",
            usual = "true",
            help = "Give each variable mean 0 and variance 1 first, so that units do not matter.")
        boolean standardize) {
  /** The other default. */
  public static final String OFF = "standardize=false";
}
