package dev.edgewise.jobs.statistics.events;

import dev.edgewise.jobs.context.Context;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.engine.Shared;
import dev.edgewise.jobs.options.TableName;
import dev.edgewise.jobs.source.Names;
import dev.edgewise.jobs.source.Part;
import dev.edgewise.jobs.source.Projection;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.source.Span;
import dev.edgewise.jobs.source.Time;
import dev.edgewise.jobs.statistics.layout.InputOptions;
import dev.edgewise.jobs.statistics.moments.Plan;
import dev.edgewise.jobs.statistics.moments.StoredMoments;
import dev.edgewise.jobs.storage.Manifest;
import dev.edgewise.jobs.table.DistributedTable;
import dev.edgewise.moments.Weighted;
import java.io.IOException;
import java.io.Serializable;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Sums cascades so that later events can be added. A cascade is closed once the latest event is a
 * horizon past its first. Open ones are carried from run to run as their events, and summed anew
 * each time.
 */
public record CascadeSums(
    InputOptions source,
    @Nullable String timeColumn,
    String horizon,
    @Nullable TableName exogenous) {
  /** The file with the sums of the closed cascades. */
  public static final String SETTLED = "closed.bin";

  /** The table of what later events may still need. */
  public static final String CARRIED = "carried";

  /**
   * How far cascades are watched.
   *
   * @param latest the time of the latest event
   * @param closedCount how many are closed
   * @param closedScale what the stored weights of those were multiplied by
   */
  public record Clock(
      double horizon, double latest, boolean dates, long closedCount, double closedScale)
      implements Serializable {
    boolean hasClosed(double first) {
      return latest - first >= horizon;
    }
  }

  /**
   * What one run leaves to the next: the sums of the closed cascades, and the table {@link
   * #CARRIED}.
   *
   * @param stored the output that has that table, unless it is still to be written
   */
  public record State(
      Clock clock,
      Weighted closed,
      @Nullable Manifest stored,
      @Nullable DistributedTable<Integer> carried) {
    public static State read(Context context, StoredMoments stored, Clock clock)
        throws IOException {
      context.journal().resolved("horizon", clock.horizon);
      return new State(
          clock,
          Weighted.restore(
              stored.read(context, SETTLED).moments(), clock.closedCount, clock.closedScale),
          stored.manifest(),
          null);
    }
  }

  /** The nodes so far, and the sums of all cascades so far. */
  public record Added(List<String> nodes, Weighted all, State state) {}

  private record Seen(double latest, long late, Set<String> inputNodes, @Nullable EventsSeen tally)
      implements Serializable {
    Seen plus(Seen other) {
      return new Seen(
          Math.max(latest, other.latest),
          late + other.late,
          Stream.concat(inputNodes.stream(), other.inputNodes.stream()).collect(Collectors.toSet()),
          tally != null ? tally : other.tally);
    }
  }

  /** Reads the events, and adds them to any earlier ones among some known nodes. */
  public Added add(Context context, List<String> known, @Nullable State earlier, double forgetting)
      throws IOException {
    Span span = Span.parse("--horizon", horizon).orElseThrow();
    boolean withInputs = exogenous != null;
    if (earlier != null) {
      checkAlike(earlier, known.size(), span);
    }
    EventReader reader = EventReader.open(context, source, timeColumn, null, exogenous);
    Partitions<OpenCascades> watched = watch(context, reader, earlier, span.length(), forgetting);
    Seen seen =
        context.stage(
            "events",
            () ->
                watched
                    .map(
                        (index, watch) ->
                            new Seen(
                                watch.latest(),
                                watch.late(),
                                Set.copyOf(watch.inputs().nodes.list()),
                                watch.tally()))
                    .reduce("grouping events", Seen::plus, 1 << 20));
    EventsSeen tally = Objects.requireNonNull(seen.tally);
    tally.gaps().report(reader.columns(), context.journal());
    boolean dates = tally.dates() || (earlier != null && earlier.clock.dates);
    if (dates && (tally.numbers() || (earlier != null && !earlier.clock.dates))) {
      throw Time.mixed();
    }
    Names nodes = new Names();
    Stream.concat(known.stream(), tally.nodes().stream()).forEach(nodes::numberOf);
    warn(context.journal(), seen, nodes);
    Clock now =
        new Clock(
            span.among(dates),
            Math.max(seen.latest, earlier == null ? seen.latest : earlier.clock.latest),
            dates,
            0,
            1);
    context.journal().resolved("horizon", now.horizon);
    List<Weighted> sums =
        context.stage("moments", () -> sum(context.engine(), watched, nodes, now, withInputs));
    Weighted closed =
        earlier == null
            ? sums.get(0)
            : widened(earlier.closed.discounted(forgetting), known.size(), nodes.list().size())
                .merge(sums.get(0));
    return new Added(
        List.copyOf(nodes.list()),
        closed.merge(sums.get(1)),
        new State(
            new Clock(now.horizon, now.latest, dates, closed.moments().count(), closed.scale()),
            closed,
            null,
            new DistributedTable<>(
                CARRIED,
                OpenCascades.FIELDS,
                context.engine(),
                watched.<DistributedTable.Source<Integer>>map(
                    (index, open) ->
                        writer -> {
                          open.carry(writer, now);
                          return index;
                        }))));
  }

  private void checkAlike(State earlier, int nodes, Span span) {
    Refusal.checkRange(
        span.length() == earlier.clock.horizon,
        "--horizon",
        "that of --update, " + Words.number(earlier.clock.horizon),
        horizon);
    if ((exogenous != null) != (earlier.closed.moments().size() > nodes)) {
      throw new Refusal(
          "the moments of --update were made "
              + (exogenous == null ? "with" : "without")
              + " --exogenous, and an update must be too.");
    }
  }

  private static Partitions<OpenCascades> watch(
      Context context,
      EventReader reader,
      @Nullable State earlier,
      double horizon,
      double forgetting)
      throws IOException {
    Engine engine = context.engine();
    SourceTable table =
        earlier == null
            ? null
            : context.sources().table(Objects.requireNonNull(earlier.stored), CARRIED);
    Partitions<Part> carried =
        table == null
            ? null
            : EventReader.parts(
                context,
                table,
                new Projection(table.columns().subList(3, 4), table.columns().subList(0, 3)));
    int partitions = Math.max(reader.parts(), carried == null ? 0 : carried.count());
    return reader
        .packets(engine, partitions)
        .zip(
            carried == null
                ? engine.numbers(partitions).<List<List<Entries>>>map((index, none) -> List.of())
                : carried.<List<Entries>>exchange(
                    partitions, (index, part) -> OpenCascades.read(part, partitions)),
            (packets, kept) -> OpenCascades.of(packets, kept, horizon, forgetting))
        .spilled();
  }

  private static List<Weighted> sum(
      Engine engine,
      Partitions<OpenCascades> watched,
      Names nodes,
      Clock clock,
      boolean withInputs) {
    Plan plan =
        Plan.tall(
            (withInputs ? 2 : 1) * nodes.list().size(),
            engine.resources(),
            "Use cascade-likelihood on the events, which needs no N x N matrix.");
    Partitions.BinaryMerge<List<Weighted>> both =
        (one, other) -> List.of(one.get(0).merge(other.get(0)), one.get(1).merge(other.get(1)));
    try (Shared<Names> shared = engine.share(nodes)) {
      return watched
          .bundled(plan.tasks())
          .map(
              (index, watches) ->
                  watches.stream()
                      .map(watch -> watch.sums(shared.get(), clock, withInputs))
                      .reduce(both)
                      .orElseThrow())
          .reduce("summing cascades", both, 2 * plan.resultBytes());
    }
  }

  /** No earlier cascade reached a new node, whose value there is 0. */
  private static Weighted widened(Weighted sums, int before, int now) {
    int size = sums.moments().size();
    return before == now
        ? sums
        : new Weighted(
            sums.moments()
                .widened(
                    size / before * now,
                    IntStream.range(0, size).map(k -> k / before * now + k % before).toArray()),
            sums.squares());
  }

  private static void warn(Journal journal, Seen seen, Names nodes) {
    if (seen.late > 0) {
      journal.warn(
          "left out "
              + Words.count(seen.late, "event")
              + " that came after later ones had closed their cascades. Give events in order of"
              + " time, or run 'moments' on all of them without --update.");
    }
    List<String> unknown =
        seen.inputNodes.stream().filter(node -> nodes.find(node) < 0).sorted().toList();
    if (!unknown.isEmpty()) {
      journal.warn(
          "--exogenous names "
              + Words.count(unknown.size(), "node")
              + " that no event has yet, and whose values in closed cascades are left out: "
              + Words.names(unknown)
              + ". Declare them by rows with only a node.");
    }
  }
}
