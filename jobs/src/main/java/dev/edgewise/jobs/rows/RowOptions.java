package dev.edgewise.jobs.rows;

import dev.edgewise.jobs.cli.Run;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.source.TimeColumn;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How rows follow each other, and what is done to their values. */
public final class RowOptions {
  @Option(
      names = "--transform",
      paramLabel = "KIND",
      description =
          "Model the log, the diff between consecutive rows, the log-diff, or the rank as a normal"
              + " score. Default: none.")
  private Transform transform = Transform.NONE;

  @Option(
      names = "--time-column",
      paramLabel = "NAME",
      description =
          "The numbers or dates that order the rows. Default: file order, and files by name.")
  private @Nullable String timeColumn;

  @Option(
      names = "--segment-column",
      paramLabel = "NAME",
      description =
          "Tells separate recordings apart. No lag or difference crosses from one to another.")
  private @Nullable String segmentColumn;

  public Transform transform() {
    return transform;
  }

  public @Nullable String timeColumn() {
    return timeColumn;
  }

  /** Refuses these options for an input that has no rows. */
  public void requirePlain(String input) {
    if (transform != Transform.NONE || timeColumn != null || segmentColumn != null) {
      throw new Refusal(
          "--transform, --time-column and --segment-column act on rows, which "
              + input
              + " cannot give. Leave them out, or give the signals themselves.");
    }
  }

  /** The role columns. The times are looked at only if they will order the rows. */
  public Keys keys(Run run, SourceTable table, boolean ordered) throws IOException {
    Column time = timeColumn == null ? null : table.require(timeColumn, "for --time-column");
    return new Keys(
        segmentColumn == null ? null : table.require(segmentColumn, "for --segment-column"),
        time == null
            ? null
            : ordered ? TimeColumn.of(table, time, run.journal()) : TimeColumn.plain(time));
  }
}
