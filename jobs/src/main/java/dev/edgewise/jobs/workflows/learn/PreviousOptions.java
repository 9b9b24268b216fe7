package dev.edgewise.jobs.workflows.learn;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.options.TableName;
import org.jspecify.annotations.Nullable;

/** An earlier result to start from, and to compare with. */
public record PreviousOptions(
    @Option(
            label = "DIR",
            help =
                "An earlier result, to start from and to list the edges that have appeared,"
                    + " vanished or changed.")
        @Nullable TableName previous,
    @Option(
            range = "[0,]",
            help =
                "With --previous, the share by which a weight must differ to count as changed."
                    + " Default: 0.1.")
        @Nullable Double changeThreshold) {
  public PreviousOptions {
    Refusal.checkApplies(
        changeThreshold == null || previous != null, "--change-threshold", "--previous");
  }
}
