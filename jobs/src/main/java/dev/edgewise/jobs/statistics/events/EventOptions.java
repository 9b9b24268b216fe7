package dev.edgewise.jobs.statistics.events;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.options.Group;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.source.Span;
import dev.edgewise.jobs.statistics.layout.InputOptions;
import org.jspecify.annotations.Nullable;

/** The input of the cascade methods: events, how long each cascade was watched, and periods. */
public record EventOptions(
    @Group InputOptions source,
    @Option(
            label = "NAME",
            help =
                "The events' times, as numbers or dates, beside the columns 'cascade' and 'node'."
                    + " Default: time.")
        @Nullable String timeColumn,
    @Option(
            label = "T",
            help =
                "How long a cascade was watched from its first event. For dates, such as 12h or 7d."
                    + " Default: the largest delay.")
        @Nullable String horizon,
    @Option(
            label = "NAME",
            settles = "the periods",
            help = "Learn a graph for each value of this column.")
        @Nullable String periodColumn,
    @Option(
            label = "T",
            settles = "the periods",
            help =
                "Learn a graph for each window of this length, in which a cascade falls by its"
                    + " first event.")
        @Nullable String periodLength,
    @Option(
            label = "G",
            usual = "1",
            range = "[0,1]",
            help = "What each period keeps of the weight of those before: 0 fits it alone.")
        double forgetting) {
  public EventOptions {
    source.missing().checkAmong("events");
    Span.parse("--horizon", horizon);
    Span.parse("--period-length", periodLength);
    if (forgetting < 1 && periodColumn == null && periodLength == null) {
      throw new Refusal("--forgetting needs periods. Add --period-column or --period-length.");
    }
  }

  public boolean hasPeriods() {
    return periodColumn != null || periodLength != null;
  }
}
