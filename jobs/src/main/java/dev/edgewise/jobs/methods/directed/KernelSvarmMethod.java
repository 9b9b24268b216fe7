package dev.edgewise.jobs.methods.directed;

import dev.edgewise.directed.Svarm;
import dev.edgewise.graph.Graph;
import dev.edgewise.graph.Rule;
import dev.edgewise.jobs.fit.EdgePenalties;
import dev.edgewise.jobs.fit.FitContext;
import dev.edgewise.jobs.fit.GraphResult;
import dev.edgewise.jobs.fit.Method;
import dev.edgewise.jobs.fit.PenalizedFit;
import dev.edgewise.jobs.fit.PenaltyOptions;
import dev.edgewise.jobs.fit.problems.GramData;
import dev.edgewise.jobs.fit.problems.LassoProblem;
import dev.edgewise.jobs.options.Command;
import dev.edgewise.jobs.options.Group;
import dev.edgewise.jobs.statistics.KernelOptions;
import dev.edgewise.jobs.statistics.LagOptions;
import dev.edgewise.jobs.statistics.Statistic;
import dev.edgewise.jobs.statistics.moments.SampleRows;
import dev.edgewise.jobs.table.GraphTables;
import dev.edgewise.jobs.table.Table;
import dev.edgewise.lasso.Fit;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.selection.Regressions;
import java.io.IOException;
import java.util.List;
import java.util.function.IntUnaryOperator;

/**
 * A nonlinear autoregression: the moments of lagged kernel features, then a group lasso per node
 * with a group per source.
 */
@Command(
    name = "kernel-svarm",
    help = "Lagged effects that need not be linear, by a group lasso on kernel features. Directed.",
    examples = "--input series.csv --output result --lags 2")
public record KernelSvarmMethod(
    @Group LagOptions lags,
    @Group KernelOptions kernels,
    @Group Structural instant,
    @Group EdgePenalties priors,
    @Group PenaltyOptions penalty)
    implements Method<SampleRows>, Method.OnSeries, Method.Penalized {

  @Override
  public Statistic<SampleRows> statistic() {
    return lags.windows((nodes, rows) -> layers(kernels.count(nodes, rows)));
  }

  /** How many variables a node has, with so many features at each lag. */
  private int layers(int features) {
    return (instant.structural() ? features : 1) + lags.given() * features;
  }

  @Override
  public GraphResult fit(SampleRows windows, FitContext context) throws IOException {
    int count = windows.signals().columns().size() / (lags.given() + 1);
    KernelOptions.Featured featured =
        kernels.sum(context.base(), windows, count, instant.structural(), context.seed());
    List<String> nodes = featured.moments().nodes();
    // To the autoregression, each block of features is a lag.
    int features = featured.features();
    int present = instant.structural() ? features : 1;
    Svarm model = new Svarm(count, layers(features) - 1, instant.structural(), true);
    IntUnaryOperator lagOf = block -> block < present ? 0 : 1 + (block - present) / features;
    LassoProblem problem =
        new LassoProblem(
            new GramData(context.engine(), featured.moments(), true),
            new Regressions(
                    model.regressions().stream()
                        .map(regression -> regression.barringOwn(present))
                        .toList(),
                    penalty.stopping())
                .restricted(priors.prior(nodes, true, context), count),
            fit ->
                model.graph(
                    fit.coefficients().map((row, column, value) -> Math.abs(value)), Rule.OR),
            count * model.depth(),
            model.depth(),
            0);
    PenalizedFit<Fit> fitted =
        context.base().stage("solve", () -> penalty.selector(context).fit(problem, null));
    SparseRows coefficients = fitted.fit().coefficients();
    Graph graph = fitted.graph();
    Table table =
        GraphTables.coefficients(nodes, coefficients)
            .integer("lag", at -> lagOf.applyAsInt(coefficients.columns()[at] / count))
            .integer(
                "feature",
                at -> (coefficients.columns()[at] / count + features - present) % features);
    return fitted
        .result(nodes, featured.moments().moments().count(), table, context.journal())
        .withEdges(
            edges ->
                edges.integer(
                    "lag",
                    e ->
                        lagOf.applyAsInt(
                            model.strongestLag(
                                coefficients, graph.sources()[e], graph.targets()[e]))))
        .withVertices(featured.bandwidths());
  }
}
