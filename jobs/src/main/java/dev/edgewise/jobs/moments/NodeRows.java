package dev.edgewise.jobs.moments;

import dev.edgewise.jobs.bridge.TableScan;
import dev.edgewise.jobs.cli.Run;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.output.Format;
import dev.edgewise.jobs.rows.Categories;
import dev.edgewise.jobs.rows.Keys;
import dev.edgewise.jobs.rows.Missing;
import dev.edgewise.jobs.rows.Profile;
import dev.edgewise.jobs.rows.Signals;
import dev.edgewise.jobs.source.SquareTable;
import dev.edgewise.moments.Marginal;
import java.io.IOException;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The nodes' values on the executors, transformed but with their gaps, and how to sum them.
 *
 * @param levels if they are differences, the ordered rows that those were taken of
 */
public record NodeRows(
    Signals signals,
    Categories categories,
    Plan plan,
    @Nullable TableScan scan,
    Format usualFormat,
    @Nullable Partitions<Keys.Cursor> levels) {
  /**
   * Looks at each column, for a method that needs more than moments. {@code treatment} says what
   * becomes of gaps that are kept.
   */
  public Profile profile(Run run, Missing missing, String treatment) throws IOException {
    Journal journal = run.journal();
    Profile profile = journal.stage("profile", () -> Profile.of(signals, missing));
    profile.gaps().report(signals.columns(), journal);
    profile.warnOfGaps(signals.names(), journal, treatment);
    NodeMoments.checkCount(profile.rows());
    checkRange(profile);
    NodeMoments.warnOfConstants(
        journal, nodesWhere(profile, marginal -> marginal.levels().length < 2));
    warnIfMatrix(journal, profile.rows());
    return profile;
  }

  void checkRange(Profile profile) {
    NodeMoments.checkExtremes(
        nodesWhere(
            profile,
            marginal ->
                marginal.levels().length > 1
                    && !(marginal.deviation() > 1e-145 && marginal.deviation() < 1e145)));
  }

  /** Warns if the table, which was read as so many samples, is square and symmetric. */
  void warnIfMatrix(Journal journal, long count) throws IOException {
    int columns = scan == null ? 0 : scan.numbers().size();
    if (scan != null
        && columns > 1
        && count >= columns - 1
        && count <= columns
        && SquareTable.startsSymmetric(scan.table(), scan.numbers())) {
      journal.warn(
          "the input is square and symmetric, but its rows are read as samples. If it is a"
              + " covariance or correlation matrix, this result is nonsense: use --layout matrix.");
    }
  }

  private List<String> nodesWhere(Profile profile, Predicate<Marginal> property) {
    return IntStream.range(0, signals.columns().size())
        .filter(k -> property.test(profile.marginals().get(k)))
        .mapToObj(k -> signals.columns().get(k).name())
        .toList();
  }

  /** The same with other values. */
  public NodeRows with(Signals other) {
    return new NodeRows(other, categories, plan, scan, usualFormat, levels);
  }
}
