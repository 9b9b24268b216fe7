package dev.edgewise.jobs.workflows.run;

import dev.edgewise.jobs.options.Option;

/** When a long run begins to keep its finished pieces. */
public record CheckpointOptions(
    @Option(
            label = "SECONDS",
            usual = "30",
            range = "[0,]",
            help = "From when on finished work is saved for --resume.")
        double checkpointAfter) {}
