package dev.edgewise.jobs.cascades;

import dev.edgewise.cascades.Cascades;
import dev.edgewise.jobs.cli.Alternative;
import dev.edgewise.jobs.cli.Run;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.engine.Shared;
import dev.edgewise.jobs.moments.NodeMoments;
import dev.edgewise.jobs.moments.StoredMoments;
import dev.edgewise.jobs.moments.TableOptions;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.Names;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.source.Span;
import dev.edgewise.jobs.source.Time;
import dev.edgewise.jobs.source.periods.Period;
import java.io.IOException;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The input of the cascade methods: events, how long each cascade was watched, and periods. */
final class EventOptions {
  private static final String QUESTION = "the periods";

  @Mixin private TableOptions source = new TableOptions();

  @Option(
      names = "--time-column",
      paramLabel = "NAME",
      description =
          "The events' times, as numbers or dates, beside the columns 'cascade' and 'node'."
              + " Default: time.")
  private String timeColumn = "time";

  @Option(
      names = "--horizon",
      paramLabel = "T",
      description =
          "How long a cascade was watched from its first event. For dates, such as 12h or 7d."
              + " Default: the largest delay.")
  private @Nullable String horizon;

  @Alternative(QUESTION)
  @Option(
      names = "--period-column",
      paramLabel = "NAME",
      description = "Learn a graph for each value of this column, in sorted order.")
  private @Nullable String periodColumn;

  @Alternative(QUESTION)
  @Option(
      names = "--period-length",
      paramLabel = "T",
      description =
          "Learn a graph for each window of this length, in which a cascade falls by its first"
              + " event.")
  private @Nullable String periodLength;

  @Option(
      names = "--forgetting",
      paramLabel = "G",
      description =
          "What each period keeps of the weight of those before: 0 fits it alone. Default: 1.")
  private double forgetting = 1;

  String path() {
    return source.path();
  }

  void check() {
    source.missing().checkAmong("events");
    Span.parse("--horizon", horizon);
    Span.parse("--period-length", periodLength);
    Refusal.checkRange(
        forgetting >= 0 && forgetting <= 1, "--forgetting", "from 0 to 1", forgetting);
    if (forgetting < 1 && periodColumn == null && periodLength == null) {
      throw new Refusal("--forgetting needs periods. Add --period-column or --period-length.");
    }
  }

  /**
   * The moments that the input holds, if it is no table. They have settled what these options
   * would.
   */
  Optional<NodeMoments> stored(Run run) throws IOException {
    Optional<StoredMoments> stored =
        StoredMoments.at(run, run.storage().resolve("--input", path()));
    if (stored.isEmpty()) {
      return Optional.empty();
    }
    for (String option :
        List.of("time-column", "horizon", "period-column", "period-length", "exogenous")) {
      if (run.settings().isGiven(option)) {
        throw new Refusal(
            "--"
                + option
                + " acts on events, which stored moments cannot give. Leave it out, or give it to"
                + " 'moments'.");
      }
    }
    NodeMoments moments = stored.get().load(run, StoredMoments.Form.CASCADES, source.missing());
    run.resolved("horizon", stored.get().manifest().parameter("horizon").asDouble());
    return Optional.of(moments);
  }

  /** Reads the events, and any exogenous values, and groups them by cascade on the executors. */
  Events read(Run run, @Nullable String exogenous) throws IOException {
    EventReader reader = EventReader.open(run, source, timeColumn, periodColumn, exogenous);
    Engine engine = run.engine();
    double length = Span.parse("--period-length", periodLength).map(Span::length).orElse(0.0);
    // These stay until the run ends: a lost executor's cascades are read again through them.
    Shared<EventReader> shared = engine.share(reader);
    Partitions<Grouped> grouped =
        engine
            .numbers(reader.parts())
            .exchange(reader.partitions(), (index, part) -> shared.get().read(part))
            .map((index, packets) -> Grouped.of(packets, length))
            .kept();
    Census census =
        run.journal()
            .stage(
                "events",
                () ->
                    grouped
                        .map((index, part) -> Census.of(part))
                        .reduce("grouping events", Census::plus, 1 << 20));
    return describe(
        run,
        grouped,
        census,
        reader.events().projection().texts(),
        exogenous != null,
        reader.events().table());
  }

  private Events describe(
      Run run,
      Partitions<Grouped> grouped,
      Census census,
      List<Column> columns,
      boolean withInputs,
      SourceTable table)
      throws IOException {
    Tally tally = Objects.requireNonNull(census.tally());
    tally.gaps().report(columns, run.journal());
    checkEvents(run.journal(), census, tally);
    Names nodes = new Names();
    tally.nodes().forEach(nodes::numberOf);
    if (withInputs) {
      checkInputs(run.journal(), census, nodes);
    }
    double watched =
        Span.parse("--horizon", horizon)
            .map(span -> span.among(tally.dates()))
            .orElse(census.longestDelay());
    Refusal.checkRange(
        watched > 1e-100 && watched < 1e100, "the horizon", "between 1e-100 and 1e100", watched);
    if (watched < census.shortestFirstDelay()) {
      throw new Refusal(
          "--horizon "
              + horizon
              + " ends before any cascade's second event, the earliest of which comes after "
              + Words.number(census.shortestFirstDelay())
              + (tally.dates()
                  ? " seconds. Give a longer one, such as 12h or 7d."
                  : ". Give a longer one."));
    }
    run.resolved("horizon", watched);
    List<Period> periods =
        Span.parse("--period-length", periodLength)
            .map(span -> Period.windows(census.samples(), span.among(tally.dates()), tally.dates()))
            .orElseGet(() -> Period.listed(census.samples(), table.reading(), run.journal()));
    Shared<Numbering> numbering =
        run.engine()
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
            .kept();
    return new Events(
        cascades,
        tally.nodes(),
        periods,
        periodColumn != null || periodLength != null,
        watched,
        forgetting,
        tally.dates(),
        census.shortestFirstDelay(),
        (double) census.ties() / (double) census.events(),
        TableOptions.usualFormat(table));
  }

  private record Numbering(Names nodes, Map<String, Integer> steps) implements Serializable {}

  private static void checkEvents(Journal journal, Census census, Tally tally) {
    if (tally.numbers() && tally.dates()) {
      throw Time.mixed();
    }
    if (census.longestDelay() == 0) {
      throw new Refusal(
          "no cascade reaches two nodes at different times, so nothing shows who follows whom. Rows"
              + " with the same 'cascade' must be one spread, with a row per node that it"
              + " reached.");
    }
    journal.notice(
        Words.count(census.events(), "event")
            + " at "
            + Words.count(tally.nodes().size(), "node")
            + (tally.dates() ? "; the times are dates, so delays are in seconds." : "."));
    if (census.repeats() > 0) {
      journal.warn(
          "left out "
              + Words.count(census.repeats(), "repeated event")
              + ": a node counts once in a cascade, at its earliest time.");
    }
  }

  private static void checkInputs(Journal journal, Census census, Names nodes) {
    List<String> unknown =
        census.inputNodes().stream().filter(node -> nodes.find(node) < 0).sorted().toList();
    if (census.inputs() == 0 || unknown.size() == census.inputNodes().size()) {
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
