package dev.edgewise.jobs.methods.cascades;

import dev.edgewise.directed.Sem;
import dev.edgewise.graph.EdgePrior;
import dev.edgewise.jobs.fit.EdgePenalties;
import dev.edgewise.jobs.fit.FitContext;
import dev.edgewise.jobs.fit.GraphResult;
import dev.edgewise.jobs.fit.Method;
import dev.edgewise.jobs.fit.PenalizedFit;
import dev.edgewise.jobs.fit.PenaltyOptions;
import dev.edgewise.jobs.fit.PenaltySelector;
import dev.edgewise.jobs.fit.PeriodResults;
import dev.edgewise.jobs.fit.Scaling;
import dev.edgewise.jobs.fit.problems.GramData;
import dev.edgewise.jobs.methods.directed.SemFit;
import dev.edgewise.jobs.options.Command;
import dev.edgewise.jobs.options.Group;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.options.TableName;
import dev.edgewise.jobs.statistics.Statistic;
import dev.edgewise.jobs.statistics.events.CascadeMoments;
import dev.edgewise.jobs.statistics.events.Events;
import dev.edgewise.jobs.statistics.moments.PlanOption;
import dev.edgewise.jobs.statistics.moments.SampleMoments;
import dev.edgewise.jobs.table.Table;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The dynamic structural equation model of cascades: each period's moments join the discounted
 * past, and its fit starts from the last.
 */
@Command(
    name = "cascade-sem",
    help = "Who follows whom in cascades, by a structural equation model of delays. Directed.",
    examples = "--input events.csv --output result --period-length 7d --forgetting 0.9")
public record CascadeSemMethod(
    @Option(
            help =
                "A table of cascade, node and value: each node's outside input. An absent pair is"
                    + " 0.")
        @Nullable TableName exogenous,
    @Group PlanOption plan,
    @Group Scaling scaling,
    @Group EdgePenalties priors,
    @Group PenaltyOptions penalty)
    implements Method<CascadeMoments>, Method.OnEvents, Method.Penalized {

  @Override
  public Statistic<CascadeMoments> statistic() {
    return (input, context) -> input.cascadeMoments(exogenous, plan, context);
  }

  @Override
  public GraphResult fit(CascadeMoments cascades, FitContext context) throws IOException {
    List<String> nodes = cascades.nodes();
    Events events = cascades.events();
    int count = events == null ? 1 : events.periods().size();
    PenaltySelector selector = penalty.selector(nodes, context);
    EdgePrior prior = priors.prior(nodes, true, context);
    List<SemFit> fits = new ArrayList<>();
    List<GraphResult> results = new ArrayList<>();
    for (int k = 0; k < count; k++) {
      SampleMoments sofar = cascades.walk().run();
      boolean withInputs = sofar.moments().size() > nodes.size();
      Sem sem =
          new Sem(
              IntStream.range(0, nodes.size())
                  .map(node -> withInputs ? nodes.size() + node : Sem.NO_INPUT)
                  .toArray());
      SemFit fit =
          context
              .base()
              .stage(
                  "solve",
                  () ->
                      SemFit.of(
                          selector.named("period " + fits.size()),
                          sem,
                          GramData.of(sofar, scaling, context),
                          prior,
                          false,
                          fits.isEmpty() ? null : fits.get(fits.size() - 1)));
      fits.add(fit);
      GraphResult own =
          fit.result(
              nodes, events == null ? sofar.moments().count() : events.periods().get(k).samples());
      results.add(
          withInputs && events != null && events.periodic()
              ? own.withTable(
                  Table.of("omegas", nodes.size())
                      .text("id", nodes::get)
                      .number("omega", fit::omega))
              : own);
      context.journal().milestone("period " + fits.size() + " of " + count + " is fitted");
      if (k == count - 1) {
        sofar.named().warnOfConstants(context.journal());
        SemFit.warnOfMissingInputs(
            context.journal(),
            nodes,
            sem,
            sofar.moments(),
            "--exogenous, or use cascade-likelihood");
      }
    }
    GraphResult all =
        events == null
            ? results.get(0)
            : PeriodResults.of(
                events,
                results,
                table -> table.number("lambda", k -> fits.get(k).fitted().fit().penalty()));
    return all.withRemark(
        PenalizedFit.report(fits.stream().map(SemFit::fitted).toList(), context.journal()));
  }
}
