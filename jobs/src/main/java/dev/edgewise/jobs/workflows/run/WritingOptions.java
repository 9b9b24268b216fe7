package dev.edgewise.jobs.workflows.run;

import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.table.Format;
import java.util.List;

/** How output is written. */
public record WritingOptions(
    @Option(
            label = "FORMAT",
            help =
                "Any of parquet, csv and, for a learned graph, graphml. Default: csv for text"
                    + " input, otherwise parquet.")
        List<Format> format,
    @Option(help = "Replace a folder that Edgewise wrote, once the new one is whole.")
        boolean overwrite,
    @Option(help = "Skip what an earlier run with the same input and options has finished.")
        boolean resume) {}
