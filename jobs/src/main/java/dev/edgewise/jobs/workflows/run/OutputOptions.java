package dev.edgewise.jobs.workflows.run;

import dev.edgewise.jobs.options.Group;
import dev.edgewise.jobs.options.Option;

/** Where output goes, and how it is written. */
public record OutputOptions(
    @Option(label = "DIR", required = true, help = "The folder for the result.") String output,
    @Group WritingOptions writing) {}
