package dev.edgewise.jobs.fit;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.table.Table;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** How often a method that is not convex begins anew. */
public record Restarts(
    @Option(
            label = "K",
            range = "[1,1000]",
            help = "How many seeded starts run as parallel tasks. The best is kept. Default: 2.")
        @Nullable Integer restarts) {
  /** Their number, which is recorded. */
  public int count(Journal journal) {
    int count = Objects.requireNonNullElse(restarts, 2);
    journal.resolved("restarts", count);
    return count;
  }

  /** The table of a descent's objective, which never rises. */
  public static Table objectives(double[] values) {
    return Table.of("objectives", values.length)
        .integer("round", k -> k + 1)
        .number("objective", k -> values[k]);
  }
}
