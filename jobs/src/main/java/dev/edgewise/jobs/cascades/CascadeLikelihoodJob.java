package dev.edgewise.jobs.cascades;

import dev.edgewise.cascades.CascadeLikelihood;
import dev.edgewise.cascades.Delay;
import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.cli.Job;
import dev.edgewise.jobs.cli.Run;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.engine.Resources;
import dev.edgewise.jobs.learning.Learned;
import dev.edgewise.jobs.learning.ResultOptions;
import dev.edgewise.jobs.learning.SolverOptions;
import dev.edgewise.jobs.output.Destination;
import dev.edgewise.jobs.output.GraphTables;
import dev.edgewise.jobs.output.Table;
import dev.edgewise.jobs.source.Span;
import dev.edgewise.jobs.source.periods.Period;
import dev.edgewise.jobs.storage.Checkpoint;
import dev.edgewise.jobs.storage.Codec;
import dev.edgewise.solving.Certificate;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/**
 * Transmission rates by maximum likelihood: the cascades go to each executor, which fits batches of
 * nodes through all periods.
 */
@Command(
    name = "cascade-likelihood",
    description = "Who passes cascades on to whom, by the likelihood of the delays. Directed.",
    footer = "  edgewise learn cascade-likelihood --input events.csv --output result --horizon 10")
public final class CascadeLikelihoodJob implements Job {
  /** On a cluster each batch costs a copy of the events, so there are few. */
  private static final int LOCAL_BATCHES_PER_SLOT = 8;

  /** The family of delays is chosen on about so many nodes, evenly spread. */
  private static final int TRIAL_NODES = 200;

  /**
   * With a larger share of tied events the times lie on a grid, which likelihoods of continuous
   * delays mistake for a shape.
   */
  private static final double FEW_TIES = 0.02;

  @Mixin private EventOptions input = new EventOptions();
  @Mixin private ResultOptions result = new ResultOptions();

  @Option(
      names = "--delay",
      paramLabel = "FAMILY",
      description =
          "How long a transmission takes: exponential, rayleigh or power-law. Default: exponential,"
              + " unless another fits clearly better.")
  private Delay.@Nullable Family family;

  @Option(
      names = "--min-delay",
      paramLabel = "T",
      description =
          "The power law's shortest delay. Default: the least time from a cascade's first event to"
              + " its next.")
  private @Nullable String minimum;

  @Option(
      names = "--edges",
      paramLabel = "K",
      description =
          "Keep only the K edges of most transmissions, in each period. Default: all with a"
              + " positive rate.")
  private @Nullable Integer edges;

  @Mixin private SolverOptions solver = new SolverOptions();

  @Override
  public void run(Run run) throws IOException {
    input.check();
    solver.check();
    Optional<Span> shortest = Span.parse("--min-delay", minimum);
    Refusal.checkApplies(
        shortest.isEmpty() || family == Delay.Family.POWER_LAW, "--min-delay", "--delay power-law");
    Refusal.checkRange(edges == null || edges >= 1, "--edges", "at least 1", String.valueOf(edges));
    Destination destination = result.claim(run, input.path());

    try (Events events = input.read(run, null)) {
      // Just below the shortest delay that was seen, which must itself be possible.
      Delay usual =
          new Delay(
              Delay.Family.EXPONENTIAL,
              shortest
                  .map(span -> span.among(events.dates()))
                  .orElse(0.99 * events.shortestFirstDelay()));
      checkResolution(run.journal(), events, usual.minimum());
      Resources resources = run.engine().resources();
      CascadeLikelihood model =
          withFamily(
              run,
              events,
              new CascadeLikelihood(
                  events.nodes().size(),
                  usual,
                  events.horizon(),
                  events.forgetting(),
                  solver.stopping()),
              resources);
      List<CascadeLikelihood.Rates> fits =
          run
              .journal()
              .stage(
                  "solve",
                  () -> fit(events, model, events.periods(), 1, resources, run.checkpoint()))
              .stream()
              .map(fit -> edges == null ? fit : fit.strongest(edges))
              .toList();
      Certificate certificate =
          fits.stream()
              .map(CascadeLikelihood.Rates::certificate)
              .reduce(Certificate.EXACT, Certificate::and);
      solver.judge(certificate, run.journal());

      result.write(
          run, destination, events.usualFormat(), learned(events, model, fits, certificate));
    }
  }

  private Learned learned(
      Events events,
      CascadeLikelihood model,
      List<CascadeLikelihood.Rates> fits,
      Certificate certificate) {
    List<String> nodes = events.nodes();
    List<Graph> graphs = fits.stream().map(CascadeLikelihood.Rates::graph).toList();
    List<String> remarks = new ArrayList<>(events.remarks(graphs));
    remarks.add(
        "delays: "
            + Words.of(model.delay().family())
            + (family == null && events.tiedShare() <= FEW_TIES ? ", chosen by AIC" : ""));
    Graph last = graphs.get(graphs.size() - 1);
    Table rates =
        events.stack(
            k ->
                GraphTables.edges("edges", nodes, graphs.get(k))
                    .number("rate", e -> fits.get(k).rates()[e]));
    Table coefficients = events.stack(k -> GraphTables.coefficients(nodes, fits.get(k).matrix()));
    return Learned.of(nodes, events.samples(), last, certificate)
        .withEdges(table -> rates)
        .withTable(coefficients)
        .withTables(
            events.periodic() ? List.of(events.periodsTable(graphs, table -> table)) : List.of())
        .withRemarks(remarks);
  }

  private void checkResolution(Journal journal, Events events, double shortest) {
    if (events.tiedShare() > FEW_TIES) {
      journal.warn(
          Math.round(100 * events.tiedShare())
              + "% of the events have the same time as another in their cascade, and cannot be its"
              + " effect. Edges faster than the times resolve are missed or credited to earlier"
              + " nodes: use finer times if there are any.");
    }
    if (shortest >= events.horizon()) {
      throw new Refusal(
          "--min-delay "
              + minimum
              + " is not below the horizon, "
              + Words.number(events.horizon())
              + ", so nothing could be passed on. Give a shorter one.");
    }
    if (shortest >= events.shortestFirstDelay()) {
      journal.warn(
          "some events follow their cascade's first after only "
              + Words.number(events.shortestFirstDelay())
              + ". Those within --min-delay of it can have no cause, and count as sources.");
    }
  }

  /** The model with the family that was asked for, or that fits the last period best. */
  private CascadeLikelihood withFamily(
      Run run, Events events, CascadeLikelihood model, Resources resources) throws IOException {
    List<Period> last = List.of(events.periods().get(events.periods().size() - 1));
    int stride = (model.nodes() + TRIAL_NODES - 1) / TRIAL_NODES;
    Delay.Family chosen =
        family != null
            ? family
            : events.tiedShare() > FEW_TIES
                ? Delay.Family.EXPONENTIAL
                : run.journal()
                    .stage(
                        "delays",
                        () ->
                            CascadeLikelihood.bestFamily(
                                tried ->
                                    fit(
                                            events,
                                            model.with(tried),
                                            last,
                                            stride,
                                            resources,
                                            run.checkpoint())
                                        .get(0)));
    run.resolved("delay", chosen);
    if (chosen == Delay.Family.POWER_LAW) {
      run.resolved("min-delay", model.delay().minimum());
    }
    return model.with(chosen);
  }

  /** Fits every {@code stride}-th node in some periods. */
  private static List<CascadeLikelihood.Rates> fit(
      Events events,
      CascadeLikelihood model,
      List<Period> periods,
      int stride,
      Resources resources,
      Checkpoint kept) {
    Checkpoint checkpoint = Run.nextFit(kept);
    long targets = (model.nodes() + stride - 1L) / stride;
    int batches =
        (int)
            Math.min(
                targets,
                (long) resources.slots()
                    * (resources.local() && stride == 1 ? LOCAL_BATCHES_PER_SLOT : 1));
    int[] steps = periods.stream().mapToInt(Period::step).toArray();
    List<List<CascadeLikelihood.Rates>> byBatch =
        events
            .cascades()
            .exchange(
                batches,
                (index, part) ->
                    IntStream.range(0, batches)
                        .boxed()
                        .collect(Collectors.toMap(batch -> batch, batch -> part)))
            .map(
                (batch, all) ->
                    checkpoint.recall(
                        batch + " of " + batches,
                        Codec.of(CascadeLikelihood.Rates.class).list(),
                        () ->
                            model.fit(
                                all,
                                steps,
                                IntStream.range(
                                        (int) (batch * targets / batches),
                                        (int) ((batch + 1) * targets / batches))
                                    .map(k -> k * stride)
                                    .toArray())))
            .collect("fitting rates");
    return IntStream.range(0, steps.length)
        .mapToObj(
            k -> CascadeLikelihood.Rates.join(byBatch.stream().map(batch -> batch.get(k)).toList()))
        .toList();
  }
}
