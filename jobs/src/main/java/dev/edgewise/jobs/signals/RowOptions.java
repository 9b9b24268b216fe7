package dev.edgewise.jobs.signals;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.source.TimeColumn;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** How rows follow each other, and what is done to their values. */
public record RowOptions(
    @Option(
            label = "KIND",
            usual = "none",
            help =
                "Model the log, the diff between consecutive rows, the log-diff, or the rank as a"
                    + " normal score.")
        Transform transform,
    @Option(
            label = "NAME",
            help =
                "The numbers or dates that order the rows. Default: file order, and files by name.")
        @Nullable String timeColumn,
    @Option(
            label = "NAME",
            help =
                "Tells separate recordings apart. No lag or difference crosses from one to"
                    + " another.")
        @Nullable String segmentColumn) {

  /** Whether a column gives the rows their places. */
  public boolean hasKeys() {
    return timeColumn != null || segmentColumn != null;
  }

  /** Refuses these options for an input that has no rows. */
  public void requirePlain(String input) {
    if (transform != Transform.NONE || hasKeys()) {
      throw new Refusal(
          "--transform, --time-column and --segment-column act on rows, which "
              + input
              + " cannot give. Leave them out, or give the signals themselves.");
    }
  }

  /** The role columns. The times are looked at only if they will order the rows. */
  public RowKeys keys(SourceTable table, boolean ordered, Journal journal) throws IOException {
    Column time = timeColumn == null ? null : table.require(timeColumn, "for --time-column");
    return new RowKeys(
        segmentColumn == null ? null : table.require(segmentColumn, "for --segment-column"),
        time == null
            ? null
            : ordered ? TimeColumn.of(table, time, journal) : TimeColumn.plain(time));
  }
}
