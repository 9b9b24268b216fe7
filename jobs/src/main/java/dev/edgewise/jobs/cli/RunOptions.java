package dev.edgewise.jobs.cli;

import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of every command. */
final class RunOptions {
  static final String CONFIG = "--config";

  @Option(
      names = CONFIG,
      paramLabel = "FILE",
      description = "A HOCON job file whose keys are these options without the dashes. Flags win.")
  @Nullable String config;

  @Option(
      names = "--master",
      paramLabel = "URL",
      description = "The Spark master. Default: spark-submit's, or else all cores of this machine.")
  @Nullable String master;

  @Option(names = "--verbose", description = "Show Spark's log, and the stack trace of a failure.")
  boolean verbose;
}
