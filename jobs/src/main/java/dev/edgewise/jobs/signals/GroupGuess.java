package dev.edgewise.jobs.signals;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.Projection;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.jobs.source.SourceTable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Finds a text column that may tell batches or subjects apart, so that the scan can look for means
 * of their own.
 */
final class GroupGuess {
  private static final Pattern LIKELY =
      Pattern.compile(
          "(?i).*(subject|patient|donor|batch|site|group|condition|session|plate|run).*");
  private static final int SAMPLED_ROWS = 200;
  private static final int SAMPLED_COLUMNS = 8;

  private GroupGuess() {}

  /** The first whose values repeat, with the likely names first. */
  static @Nullable Column among(SourceTable table, List<Column> taken) throws IOException {
    for (Column column :
        table.columns().stream()
            .filter(
                one ->
                    (one.kind() == Column.Kind.TEXT || one.kind() == Column.Kind.FOLDER)
                        && !taken.contains(one))
            .sorted(Comparator.comparing(one -> !LIKELY.matcher(one.name()).matches()))
            .limit(SAMPLED_COLUMNS)
            .toList()) {
      if (repeats(table, column)) {
        return column.kind() == Column.Kind.TEXT && !table.isTyped()
            ? new Column(column.name(), Column.Kind.HINT, column.field(), -1, 0)
            : column;
      }
    }
    return null;
  }

  private static boolean repeats(SourceTable table, Column column) throws IOException {
    List<String> cells = new ArrayList<>();
    try (Rows rows = table.read(new Projection(List.of(), List.of(column)))) {
      while (cells.size() < SAMPLED_ROWS && rows.next()) {
        cells.add(rows.text(0));
      }
    } catch (Refusal unreadable) {
      // This column is no part of the model, and the scan reports any fault in those that are.
      return false;
    }
    return 2 * Set.copyOf(cells).size() <= cells.size();
  }
}
