package dev.edgewise.jobs.workflows.run;

import dev.edgewise.jobs.options.Option;
import org.jspecify.annotations.Nullable;

/** The options of every command. */
public record RunOptions(
    @Option(
            label = "FILE",
            help = "A HOCON job file whose keys are these options without the dashes. Flags win.")
        @Nullable String config,
    @Option(
            label = "URL",
            help =
                "The Spark master. Default: spark-submit's, or else all cores of this machine, and"
                    + " for a small input without Spark.")
        @Nullable String master,
    @Option(help = "Show Spark's log, and the stack trace of a failure.") boolean verbose) {}
