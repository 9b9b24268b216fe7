package dev.edgewise.jobs.statistics.events;

import dev.edgewise.cascades.Cascades;
import dev.edgewise.jobs.context.Context;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.engine.Shared;
import dev.edgewise.jobs.options.TableName;
import dev.edgewise.jobs.source.Names;
import dev.edgewise.jobs.source.Span;
import dev.edgewise.jobs.source.Time;
import dev.edgewise.jobs.source.periods.Period;
import java.io.IOException;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The pass that reads events, and any exogenous values, and groups them by cascade on the
 * executors.
 */
public record EventPass(EventOptions options, @Nullable TableName exogenous) {
  public Events read(Context context) throws IOException {
    EventReader reader =
        EventReader.open(
            context, options.source(), options.timeColumn(), options.periodColumn(), exogenous);
    double length =
        Span.parse("--period-length", options.periodLength()).map(Span::length).orElse(0.0);
    Partitions<PartitionCascades> grouped =
        reader
            .packets(context.engine(), reader.parts())
            .map((index, packets) -> PartitionCascades.of(packets, length))
            .spilled();
    CascadeCounts counts =
        context.stage(
            "events",
            () ->
                grouped
                    .map((index, part) -> CascadeCounts.of(part))
                    .reduce("grouping events", CascadeCounts::plus, 1 << 20));
    return describe(context, grouped, counts, reader);
  }

  private Events describe(
      Context context,
      Partitions<PartitionCascades> grouped,
      CascadeCounts counts,
      EventReader reader) {
    String horizon = options.horizon();
    EventsSeen seen = Objects.requireNonNull(counts.tally());
    seen.gaps().report(reader.columns(), context.journal());
    checkEvents(context.journal(), counts, seen);
    Names nodes = new Names();
    seen.nodes().forEach(nodes::numberOf);
    if (exogenous != null) {
      checkInputs(context.journal(), counts, nodes);
    }
    double watched =
        Span.parse("--horizon", horizon)
            .map(span -> span.among(seen.dates()))
            .orElse(counts.longestDelay());
    Refusal.checkRange(
        watched > 1e-100 && watched < 1e100, "the horizon", "between 1e-100 and 1e100", watched);
    if (watched < counts.shortestFirstDelay()) {
      throw new Refusal(
          "--horizon "
              + horizon
              + " ends before any cascade's second event, the earliest of which comes after "
              + Words.number(counts.shortestFirstDelay())
              + (seen.dates()
                  ? " seconds. Give a longer one, such as 12h or 7d."
                  : ". Give a longer one."));
    }
    context.journal().resolved("horizon", watched);
    List<Period> periods =
        Span.parse("--period-length", options.periodLength())
            .map(span -> Period.windows(counts.samples(), span.among(seen.dates()), seen.dates()))
            .orElseGet(
                () -> Period.listed(counts.samples(), reader.table().reading(), context.journal()));
    Shared<Numbering> numbering =
        context
            .engine()
            .share(
                new Numbering(
                    nodes, periods.stream().collect(Collectors.toMap(Period::key, Period::step))));
    Partitions<Cascades> cascades =
        grouped
            .map(
                (index, part) ->
                    part.renumbered(
                        numbering.get().nodes(),
                        key -> Objects.requireNonNull(numbering.get().steps().get(key))))
            .held("numbering nodes");
    grouped.close();
    return new Events(
        cascades,
        seen.nodes(),
        periods,
        options.hasPeriods(),
        watched,
        options.forgetting(),
        seen.dates(),
        counts.shortestFirstDelay(),
        (double) counts.ties() / (double) counts.events());
  }

  private record Numbering(Names nodes, Map<String, Integer> steps) implements Serializable {}

  private static void checkEvents(Journal journal, CascadeCounts counts, EventsSeen seen) {
    if (seen.numbers() && seen.dates()) {
      throw Time.mixed();
    }
    if (counts.longestDelay() == 0) {
      throw new Refusal(
          "no cascade reaches two nodes at different times, so nothing shows who follows whom. Rows"
              + " with the same 'cascade' must be one spread, with a row per node that it"
              + " reached.");
    }
    journal.notice(
        Words.count(counts.events(), "event")
            + " at "
            + Words.count(seen.nodes().size(), "node")
            + (seen.dates() ? "; the times are dates, so delays are in seconds." : "."));
    if (counts.repeats() > 0) {
      journal.warn(
          "left out "
              + Words.count(counts.repeats(), "repeated event")
              + ": a node counts once in a cascade, at its earliest time.");
    }
  }

  private static void checkInputs(Journal journal, CascadeCounts counts, Names nodes) {
    List<String> unknown =
        counts.inputNodes().stream().filter(node -> nodes.find(node) < 0).sorted().toList();
    if (counts.inputs() == 0 || unknown.size() == counts.inputNodes().size()) {
      throw new Refusal(
          "no row of --exogenous names both a cascade and a node of the events. Give both tables"
              + " the same names.");
    }
    if (!unknown.isEmpty()) {
      journal.warn(
          "--exogenous names "
              + Words.count(unknown.size(), "node")
              + " that no event has, and that are left out: "
              + Words.names(unknown)
              + ".");
    }
  }
}
