package dev.edgewise.jobs.cascades;

import dev.edgewise.jobs.bridge.TableScan;
import dev.edgewise.jobs.cli.Run;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.engine.Shared;
import dev.edgewise.jobs.moments.MomentsFile;
import dev.edgewise.jobs.moments.NodeMoments;
import dev.edgewise.jobs.moments.Plan;
import dev.edgewise.jobs.moments.StoredMoments;
import dev.edgewise.jobs.moments.TableOptions;
import dev.edgewise.jobs.output.Format;
import dev.edgewise.jobs.output.OutputFolder;
import dev.edgewise.jobs.output.PartWriter;
import dev.edgewise.jobs.source.Names;
import dev.edgewise.jobs.source.Projection;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.source.Span;
import dev.edgewise.jobs.source.Time;
import dev.edgewise.jobs.storage.Manifest;
import dev.edgewise.moments.Weighted;
import java.io.IOException;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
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
    TableOptions source, String timeColumn, String horizon, @Nullable String exogenous) {
  private static final String SETTLED = "closed.bin";
  private static final String CARRIED = "carried";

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
   * What one run leaves to the next: the sums of the closed cascades, and the rest as a stored
   * table or on the executors.
   */
  public static final class State {
    private final Clock clock;
    private final Weighted closed;
    private final @Nullable Manifest stored;
    private final @Nullable Partitions<Watch> watched;

    private State(
        Clock clock,
        Weighted closed,
        @Nullable Manifest stored,
        @Nullable Partitions<Watch> watched) {
      this.clock = clock;
      this.closed = closed;
      this.stored = stored;
      this.watched = watched;
    }

    public static State read(Run run, StoredMoments stored, Clock clock) throws IOException {
      run.resolved("horizon", clock.horizon);
      return new State(
          clock,
          Weighted.restore(
              stored.read(run, SETTLED).moments(), clock.closedCount, clock.closedScale),
          stored.manifest(),
          null);
    }

    public Clock clock() {
      return clock;
    }

    public void write(Run run, OutputFolder folder, List<String> nodes) throws IOException {
      MomentsFile.write(
          run.storage(), folder.entry(SETTLED), new NodeMoments(nodes, closed.standardised(), 0));
      if (watched == null) {
        folder.copy(Objects.requireNonNull(stored).folder(), CARRIED);
        return;
      }
      Clock now = clock;
      new PartWriter(run.engine(), run.storage(), folder)
          .write(
              CARRIED,
              Watch.FIELDS,
              watched.<PartWriter.Source<Integer>>map(
                  (index, watch) ->
                      writer -> {
                        watch.carry(writer, now);
                        return index;
                      }),
              List.of(Format.PARQUET));
    }
  }

  /** The nodes so far, and the sums of all cascades so far. */
  public record Added(List<String> nodes, Weighted all, State state, Format usualFormat) {}

  private record Seen(double latest, long late, Set<String> inputNodes, @Nullable Tally tally)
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
  public Added add(Run run, List<String> known, @Nullable State earlier, double forgetting)
      throws IOException {
    Span span = Span.parse("--horizon", horizon).orElseThrow();
    boolean withInputs = exogenous != null;
    if (earlier != null) {
      checkAlike(earlier, known.size(), span);
    }
    EventReader reader = EventReader.open(run, source, timeColumn, null, exogenous);
    Partitions<Watch> watched = watch(run, reader, earlier, span.length(), forgetting);
    Seen seen =
        run.journal()
            .stage(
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
    Tally tally = Objects.requireNonNull(seen.tally);
    tally.gaps().report(reader.events().projection().texts(), run.journal());
    boolean dates = tally.dates() || (earlier != null && earlier.clock.dates);
    if (dates && (tally.numbers() || (earlier != null && !earlier.clock.dates))) {
      throw Time.mixed();
    }
    Names nodes = new Names();
    Stream.concat(known.stream(), tally.nodes().stream()).forEach(nodes::numberOf);
    warn(run.journal(), seen, nodes);
    Clock now =
        new Clock(
            span.among(dates),
            Math.max(seen.latest, earlier == null ? seen.latest : earlier.clock.latest),
            dates,
            0,
            1);
    run.resolved("horizon", now.horizon);
    List<Weighted> sums =
        run.journal().stage("moments", () -> sum(run.engine(), watched, nodes, now, withInputs));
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
            watched),
        TableOptions.usualFormat(reader.events().table()));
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

  private static Partitions<Watch> watch(
      Run run, EventReader opened, @Nullable State earlier, double horizon, double forgetting)
      throws IOException {
    Engine engine = run.engine();
    SourceTable table =
        earlier == null ? null : run.table(Objects.requireNonNull(earlier.stored), CARRIED);
    TableScan carried =
        table == null
            ? null
            : TableScan.of(
                run.storage(),
                table,
                Plan.readers(table.bytes(), engine.resources()),
                new Projection(table.columns().subList(3, 4), table.columns().subList(0, 3)));
    EventReader reader = opened.atLeast(carried == null ? 0 : carried.parts());
    Shared<EventReader> shared = engine.share(reader);
    return engine
        .numbers(reader.parts())
        .exchange(reader.partitions(), (index, part) -> shared.get().read(part))
        .zip(
            engine
                .numbers(carried == null ? 1 : carried.parts())
                .<List<Entries>>exchange(
                    reader.partitions(),
                    (index, part) ->
                        carried == null ? Map.of() : Watch.read(carried, part, shared.get())),
            (packets, kept) -> Watch.of(packets, kept, horizon, forgetting))
        .spilled();
  }

  private static List<Weighted> sum(
      Engine engine, Partitions<Watch> watched, Names nodes, Clock clock, boolean withInputs) {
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
