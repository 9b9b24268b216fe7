package dev.edgewise.jobs.periods;

import dev.edgewise.jobs.cli.Run;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.moments.Companions;
import dev.edgewise.jobs.moments.Needs;
import dev.edgewise.jobs.moments.PeriodPass;
import dev.edgewise.jobs.moments.SignalOptions;
import dev.edgewise.jobs.moments.Summary;
import dev.edgewise.jobs.output.Destination;
import dev.edgewise.jobs.source.periods.Division;
import dev.edgewise.jobs.source.periods.Period;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Does some work on each period's rows, and passes on what that had to say, once for each kind of
 * message.
 */
public final class Parts {
  private final Run run;
  private final PeriodPass pass;
  private final Destination destination;
  private final String noun;

  /** Work in a run that sees one period. */
  @FunctionalInterface
  public interface Work<T> {
    T on(Run part, PeriodShare share) throws IOException;
  }

  /** The noun is what a period is called. */
  public Parts(Run run, PeriodPass pass, Destination destination, String noun) {
    this.run = run;
    this.pass = pass;
    this.destination = destination;
    this.noun = noun;
  }

  public List<Period> periods() {
    return pass.division().periods();
  }

  /** The moments of each period, or of a third of each. They may have no sample at all. */
  public List<Summary> summaries(int third, int matrices) throws IOException {
    Needs needs = new Needs("", true, true, matrices, 0, Set.of());
    return run.journal()
        .stage(
            "moments",
            () ->
                each(
                    third,
                    (part, share) ->
                        part.settings()
                            .group(SignalOptions.class)
                            .orElseThrow()
                            .read(part, needs, Companions.NONE)));
  }

  /** Nothing is said about thirds. */
  public <T> List<T> each(int third, Work<T> work) throws IOException {
    List<T> results = new ArrayList<>();
    Map<String, List<Said>> notices = new LinkedHashMap<>();
    Map<String, List<Said>> warnings = new LinkedHashMap<>();
    for (Period period : periods()) {
      run.journal().progress(noun + " " + (results.size() + 1) + " of " + periods().size());
      PeriodShare share = new PeriodShare(pass, results.size(), third, destination);
      try (Run part = run.within(share)) {
        results.add(work.on(part, share));
        collect(part.journal().notices(), period, notices);
        collect(part.journal().warnings(), period, warnings);
      } catch (Refusal e) {
        throw new Refusal(
            "in the " + noun + " " + Words.quote(period.label()) + ": " + e.getMessage(), e);
      }
    }
    if (third == Division.WHOLE) {
      notices.values().stream()
          .filter(said -> !run.journal().notices().contains(said.get(0).message))
          .forEach(said -> run.journal().notice(joined(said)));
      warnings.values().forEach(said -> run.journal().warn(joined(said)));
    }
    return results;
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
