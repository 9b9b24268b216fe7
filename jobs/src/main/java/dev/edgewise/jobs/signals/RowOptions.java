package dev.edgewise.jobs.signals;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.options.Group;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.source.TimeColumn;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How rows follow each other, and what is done to their values. */
public record RowOptions(
    @Group TransformOptions transforms,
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
        @Nullable String segmentColumn,
    @Option(
            label = "NAME",
            help =
                "Columns whose effect is removed from every node, such as a batch or a subject."
                    + " Text is a category, as is a column of numbers that is given as"
                    + " NAME:category.")
        List<String> covariates,
    @Option(label = "NAME", help = "How many samples each row stands for.")
        @Nullable String weightColumn,
    @Option(
            label = "WHAT",
            usual = "nothing",
            help =
                "With independent, tests and EBIC take every row as a whole independent Gaussian"
                    + " sample, whatever the diagnosis finds.")
        RowOptions.Assumption assume) {

  /** What the user vouches for. */
  public enum Assumption {
    NOTHING,
    INDEPENDENT
  }

  /** Whether a scan can do all that they ask by itself. */
  public boolean isPlain() {
    return transforms.isPlain() && covariates.isEmpty() && weightColumn == null;
  }

  /** Whether a column is among the covariates. */
  public boolean removes(String column) {
    return covariates.stream()
        .anyMatch(name -> Column.key(Covariates.column(name)).equals(Column.key(column)));
  }

  /** Whether a column gives the rows their places. */
  public boolean hasKeys() {
    return timeColumn != null || segmentColumn != null;
  }

  /** Refuses these options for an input that has no rows. */
  public void requirePlain(String input) {
    if (!covariates.isEmpty() || weightColumn != null) {
      throw new Refusal(
          "--covariates and --weight-column act on rows, which "
              + input
              + " cannot give. Leave them out, or give the signals themselves.");
    }
    if (!transforms.steps().isEmpty() || hasKeys()) {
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
