package dev.edgewise.jobs.statistics;

import dev.edgewise.jobs.context.Context;
import dev.edgewise.jobs.diagnostics.Finding;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.source.periods.Division;
import dev.edgewise.jobs.source.periods.Period;
import dev.edgewise.jobs.source.periods.PeriodRule;
import dev.edgewise.jobs.statistics.moments.Plan;
import dev.edgewise.jobs.storage.Checkpoint;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * The rows of a table by period, or by process. Work on each is passed what it would be for a whole
 * input, and what it has to say is passed on once for each kind of message.
 *
 * @param noun what a group is called
 */
public record RowGroups(TableInput whole, Division division, PeriodSums sums, String noun) {
  /**
   * Finds the groups, from their column alone. With {@code inThirds}, thirds of each can be asked
   * for.
   */
  public static RowGroups of(
      TableInput whole, PeriodRule rule, boolean inThirds, String noun, Context context)
      throws IOException {
    SourceTable table = whole.table().byPosition();
    int readers = Plan.readers(table.bytes(), context.engine().resources());
    Division division =
        context.stage(
            "periods",
            () -> Division.of(context.engine(), table, rule, readers, context.journal()));
    return new RowGroups(
        whole, division, new PeriodSums(division, whole.options(), readers, inThirds), noun);
  }

  public List<Period> periods() {
    return division.periods();
  }

  /**
   * The statistic of each group, or of a third of each. The rows seldom end with a window, so a
   * short last one for which it is refused is left out, provided that its rows are accepted
   * together with the window before it.
   */
  public <S> List<S> computeEach(Statistic<S> statistic, int third, Context context)
      throws IOException {
    List<S> results = new ArrayList<>();
    Map<String, List<Said>> notices = new LinkedHashMap<>();
    Map<String, List<Said>> warnings = new LinkedHashMap<>();
    Map<Finding.Code, Map<String, Finding>> findings = new LinkedHashMap<>();
    Journal journal = context.journal();
    for (Period period : periods()) {
      int number = results.size();
      journal.progress(noun + " " + (number + 1) + " of " + periods().size());
      Context own =
          context.part(
              context.command(),
              context
                  .checkpoint()
                  .fit(
                      noun
                          + " "
                          + period.label()
                          + (third == Division.WHOLE ? "" : ", third " + third)));
      try {
        results.add(
            statistic.compute(
                new TableInput(
                    division.table(number, third),
                    whole.options(),
                    whole.resampling(),
                    (rows, alone) -> sums.of(number, third, rows, alone)),
                own));
      } catch (Refusal e) {
        if (!isShortLastWindow(number)) {
          throw within(period, e);
        }
        try {
          statistic.compute(
              new TableInput(division.lastTwo(), whole.options(), whole.resampling(), null),
              context.part(context.command(), Checkpoint.none()));
        } catch (Refusal fault) {
          throw within(period, fault);
        }
        journal.warn(
            "the last window, of "
                + Words.count(period.samples(), "row")
                + ", is left out: "
                + e.getMessage());
      }
      collect(own.journal().notices(), period, notices);
      List<Finding> found = own.journal().findings();
      Set<String> told = found.stream().map(Finding::warning).collect(Collectors.toSet());
      collect(
          own.journal().warnings().stream().filter(warning -> !told.contains(warning)).toList(),
          period,
          warnings);
      found.forEach(
          finding ->
              findings
                  .computeIfAbsent(finding.code(), code -> new LinkedHashMap<>())
                  .put(period.label(), finding));
    }
    // Nothing is said about thirds.
    if (third == Division.WHOLE) {
      notices.values().stream()
          .filter(said -> !journal.notices().contains(said.get(0).message))
          .forEach(said -> journal.notice(joined(said)));
      warnings.values().forEach(said -> journal.warn(joined(said)));
      findings.values().forEach(found -> passOn(found, journal));
    }
    return results;
  }

  /** Among many groups a few have a finding by chance, but a stray value is one wherever it is. */
  private void passOn(Map<String, Finding> byGroup, Journal journal) {
    Finding first = byGroup.values().iterator().next();
    if (4 * byGroup.size() >= periods().size()
        || first.code() == Finding.Code.OUTLIERS
        || first.code() == Finding.Code.MISSING_CODE) {
      journal.find(
          first.withMessage(
              joined(
                  byGroup.entrySet().stream()
                      .map(entry -> new Said(entry.getKey(), entry.getValue().message()))
                      .toList())));
    }
  }

  private Refusal within(Period period, Refusal e) {
    return new Refusal(
        "in the " + noun + " " + Words.quote(period.label()) + ": " + e.getMessage(), e);
  }

  /** Whether a group is the last of several windows, and has fewer rows than the one before. */
  public boolean isShortLastWindow(int number) {
    return division.rule().length() > 0
        && number > 0
        && number == periods().size() - 1
        && periods().get(number).samples() < periods().get(number - 1).samples();
  }

  private record Said(String period, String message) {}

  /** Messages that differ only in their numbers and names are of one kind. */
  private static void collect(List<String> messages, Period period, Map<String, List<Said>> kinds) {
    messages.forEach(
        message ->
            kinds
                .computeIfAbsent(
                    message.replaceAll("'[^']*'|[^a-zA-Z']", ""), kind -> new ArrayList<>())
                .add(new Said(period.label(), message)));
  }

  private String joined(List<Said> said) {
    Said first = said.get(0);
    if (said.size() == periods().size()
        && said.stream().allMatch(one -> one.message.equals(first.message))) {
      // A count is each period's own.
      return first.message.replaceAll("'[^']*'", "").matches("(?s).*\\d.*")
          ? "in each " + noun + ": " + first.message
          : first.message;
    }
    return "in the "
        + noun
        + " "
        + Words.quote(first.period)
        + (said.size() > 1 ? ", and likewise in " + (said.size() - 1) + " more" : "")
        + ": "
        + first.message;
  }
}
