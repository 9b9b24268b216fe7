package dev.edgewise.jobs.methods.cascades;

import dev.edgewise.cascades.CascadeLikelihood;
import dev.edgewise.cascades.Delay;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.fit.EdgeCount;
import dev.edgewise.jobs.fit.EdgeLimits;
import dev.edgewise.jobs.fit.FitContext;
import dev.edgewise.jobs.fit.GraphResult;
import dev.edgewise.jobs.fit.Method;
import dev.edgewise.jobs.fit.PeriodResults;
import dev.edgewise.jobs.fit.SolverOptions;
import dev.edgewise.jobs.options.Command;
import dev.edgewise.jobs.options.Group;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.source.Span;
import dev.edgewise.jobs.source.periods.Period;
import dev.edgewise.jobs.statistics.Input;
import dev.edgewise.jobs.statistics.Statistic;
import dev.edgewise.jobs.statistics.events.Events;
import dev.edgewise.jobs.table.GraphTables;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Transmission rates by maximum likelihood: each task fits a batch of nodes through all periods.
 */
@Command(
    name = "cascade-likelihood",
    help = "Who passes cascades on to whom, by the likelihood of the delays. Directed.",
    examples = "--input events.csv --output result --horizon 10")
public record CascadeLikelihoodMethod(
    @Option(
            label = "FAMILY",
            help =
                "How long a transmission takes: exponential, rayleigh or power-law. Default:"
                    + " exponential, unless another fits clearly better.")
        Delay.@Nullable Family delay,
    @Option(
            label = "T",
            help =
                "The power law's shortest delay. Default: the least time from a cascade's first"
                    + " event to its next.")
        @Nullable String minDelay,
    @Group EdgeCount count,
    @Group EdgeLimits limits,
    @Group SolverOptions solver)
    implements Method<Events>, Method.OnEvents {

  /** The family of delays is chosen on about so many nodes, evenly spread. */
  private static final int TRIAL_NODES = 200;

  /**
   * With a larger share of tied events the times lie on a grid, which likelihoods of continuous
   * delays mistake for a shape.
   */
  private static final double FEW_TIES = 0.02;

  public CascadeLikelihoodMethod {
    Refusal.checkApplies(
        Span.parse("--min-delay", minDelay).isEmpty() || delay == Delay.Family.POWER_LAW,
        "--min-delay",
        "--delay power-law");
  }

  @Override
  public Statistic<Events> statistic() {
    return Input::events;
  }

  @Override
  public GraphResult fit(Events events, FitContext context) throws IOException {
    List<String> nodes = events.nodes();
    // Just below the shortest delay that was seen, which must itself be possible.
    double shortest =
        Span.parse("--min-delay", minDelay)
            .map(span -> span.among(events.dates()))
            .orElse(0.99 * events.shortestFirstDelay());
    checkResolution(events, shortest, context.journal());
    TargetBatches batches =
        context.base().stage("events", () -> TargetBatches.of(events, context.engine()));
    CascadeLikelihood model =
        withFamily(
            batches,
            new CascadeLikelihood(
                    nodes.size(),
                    new Delay(Delay.Family.EXPONENTIAL, shortest),
                    events.horizon(),
                    events.forgetting(),
                    solver.stopping())
                .restricted(limits.prior(nodes, true, context)),
            context);
    List<CascadeLikelihood.Rates> fits =
        context
            .base()
            .stage("solve", () -> rates(batches, model, events.periods(), 1, "rates", context));
    List<GraphResult> each =
        IntStream.range(0, fits.size())
            .mapToObj(
                k -> {
                  CascadeLikelihood.Rates fit =
                      count.edges() == null ? fits.get(k) : fits.get(k).strongest(count.edges());
                  return GraphResult.of(
                          nodes, events.periods().get(k).samples(), fit.graph(), fit.certificate())
                      .withEdges(table -> table.number("rate", e -> fit.rates()[e]))
                      .withTable(GraphTables.coefficients(nodes, fit.matrix()));
                })
            .toList();
    return PeriodResults.of(events, each, table -> table)
        .withRemark(
            "delays: "
                + Words.of(model.delay().family())
                + (delay == null && events.tiedShare() <= FEW_TIES ? ", chosen by AIC" : ""));
  }

  @Override
  public String obstacleToCrossValidation() {
    return "one held-out event without a cause makes any graph infinitely unlikely";
  }

  private void checkResolution(Events events, double shortest, Journal journal) {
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
              + minDelay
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
      TargetBatches batches, CascadeLikelihood model, FitContext context) throws IOException {
    Events events = batches.events();
    List<Period> last = List.of(events.periods().get(events.periods().size() - 1));
    int stride = (model.nodes() + TRIAL_NODES - 1) / TRIAL_NODES;
    Delay.Family chosen =
        delay != null
            ? delay
            : events.tiedShare() > FEW_TIES
                ? Delay.Family.EXPONENTIAL
                : context
                    .base()
                    .stage(
                        "delays",
                        () ->
                            CascadeLikelihood.bestFamily(
                                tried ->
                                    rates(
                                            batches,
                                            model.with(tried),
                                            last,
                                            stride,
                                            "trial of " + Words.of(tried),
                                            context)
                                        .get(0)));
    context.journal().resolved("delay", chosen);
    if (chosen == Delay.Family.POWER_LAW) {
      context.journal().resolved("min-delay", model.delay().minimum());
    }
    return model.with(chosen);
  }

  /** Fits every {@code stride}-th node in some periods. */
  private static List<CascadeLikelihood.Rates> rates(
      TargetBatches batches,
      CascadeLikelihood model,
      List<Period> periods,
      int stride,
      String name,
      FitContext context) {
    return batches.fit(
        model,
        periods.stream().mapToInt(Period::step).toArray(),
        stride,
        context.base().checkpoint().fit(name));
  }
}
