package dev.edgewise.jobs.statistics.moments;

import dev.edgewise.diagnosis.Symptoms;
import dev.edgewise.jobs.context.Context;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.signals.Categories;
import dev.edgewise.jobs.signals.Examination;
import dev.edgewise.jobs.signals.Missing;
import dev.edgewise.jobs.signals.Prepared;
import dev.edgewise.jobs.signals.Profile;
import dev.edgewise.jobs.signals.Signals;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.source.SquareTable;
import dev.edgewise.jobs.statistics.diagnosis.Diagnosis;
import dev.edgewise.jobs.statistics.diagnosis.Remedies;
import dev.edgewise.moments.Marginal;
import java.io.IOException;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The nodes' values on the executors, transformed but with their gaps, and how to sum them.
 *
 * @param origin the table whose rows they are, if it has a row per sample
 */
public record SampleRows(
    Signals signals,
    Missing missing,
    Categories categories,
    Plan plan,
    SampleRows.@Nullable Origin origin,
    Prepared how) {
  /** A table, and those of its columns that are read as numbers. */
  public record Origin(SourceTable table, List<Column> numbers) {}

  /**
   * Looks at each column, for a method that needs more than moments. {@code treatment} says what
   * becomes of gaps that are kept.
   */
  public Profile profile(Context context, String treatment) throws IOException {
    Journal journal = context.journal();
    Profile profile = journal.stage("profile", () -> Profile.of(signals, missing, examination()));
    profile.gaps().report(signals.columns(), journal);
    profile.warnOfGaps(signals.names(), journal, treatment);
    NodeMoments.checkCount(profile.rows());
    checkRange(profile);
    NodeMoments.warnOfConstants(
        journal, nodesWhere(profile, marginal -> marginal.levels().length < 2));
    warnIfMatrix(journal, profile.rows());
    diagnosis(profile.symptoms()).report(journal);
    return profile;
  }

  public boolean inTime() {
    return how.inTime();
  }

  /** What a scan of these rows should note beside its sums. */
  public Examination examination() {
    return Examination.of(signals.names().subList(0, how.nodes()));
  }

  /** What it means. */
  public Diagnosis diagnosis(Symptoms symptoms) {
    return new Diagnosis(
        symptoms,
        signals.names().subList(0, how.nodes()),
        how.inTime(),
        new Remedies(
            how.options(),
            how.groups(),
            missing,
            origin != null && !origin.table.isTyped(),
            false));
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
    int columns = origin == null ? 0 : origin.numbers.size();
    if (origin != null
        && columns > 1
        && count >= columns - 1
        && count <= columns
        && SquareTable.startsSymmetric(origin.table, origin.numbers)) {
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
  public SampleRows with(Signals other) {
    return with(other, plan);
  }

  /** The same with values that another plan sums. */
  public SampleRows with(Signals other, Plan otherPlan) {
    return new SampleRows(other, missing, categories, otherPlan, origin, how);
  }

  /** The same with other values, whose rows with gaps are left out. */
  public SampleRows complete(Signals other) {
    return new SampleRows(other, Missing.DROP_ROWS, categories, plan, origin, how);
  }
}
