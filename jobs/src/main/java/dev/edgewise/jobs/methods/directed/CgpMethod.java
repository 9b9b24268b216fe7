package dev.edgewise.jobs.methods.directed;

import dev.edgewise.directed.CausalProcess;
import dev.edgewise.directed.Svarm;
import dev.edgewise.graph.EdgePrior;
import dev.edgewise.graph.Graph;
import dev.edgewise.graph.Rule;
import dev.edgewise.jobs.context.Context;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.fit.EdgePenalties;
import dev.edgewise.jobs.fit.FitContext;
import dev.edgewise.jobs.fit.GraphResult;
import dev.edgewise.jobs.fit.Method;
import dev.edgewise.jobs.fit.PenalizedFit;
import dev.edgewise.jobs.fit.PenaltyOptions;
import dev.edgewise.jobs.fit.PenaltySelector;
import dev.edgewise.jobs.fit.Problem;
import dev.edgewise.jobs.fit.Restarts;
import dev.edgewise.jobs.fit.Scaling;
import dev.edgewise.jobs.fit.problems.GramData;
import dev.edgewise.jobs.options.Command;
import dev.edgewise.jobs.options.Group;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.statistics.LagOptions;
import dev.edgewise.jobs.statistics.Statistic;
import dev.edgewise.jobs.statistics.series.SeriesMoments;
import dev.edgewise.jobs.table.GraphTables;
import dev.edgewise.jobs.table.Table;
import dev.edgewise.lasso.Fit;
import dev.edgewise.linalg.Gram;
import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.selection.Criterion;
import dev.edgewise.selection.Ensemble;
import dev.edgewise.selection.GramMethod;
import dev.edgewise.selection.Grid;
import dev.edgewise.selection.HeldOut;
import dev.edgewise.selection.Resampling;
import dev.edgewise.selection.Selection;
import dev.edgewise.solving.PathSolver;
import dev.edgewise.solving.Stopping;
import dev.edgewise.solving.Workers;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A causal graph process: lagged moments, a penalty from the autoregression, then one shift behind
 * all lags.
 */
@Command(
    name = "cgp",
    help = "One graph behind all lags of a time series, each a polynomial in it. Directed.",
    examples = "--input series.csv --output result --lags 3")
public record CgpMethod(
    @Group LagOptions lags,
    @Option(
            range = "[0,)",
            help = "The penalty on the polynomials' taps. Default: equal to lambda.")
        @Nullable Double beta,
    @Group Restarts restarts,
    @Group Scaling scaling,
    @Group EdgePenalties priors,
    @Group PenaltyOptions penalty)
    implements Method<SeriesMoments>, Method.OnSeries, Method.Penalized {
  private static final int MOST_LAGS = 10;

  @Override
  public Statistic<SeriesMoments> statistic() {
    return lags.series(false);
  }

  @Override
  public GraphResult fit(SeriesMoments series, FitContext context) throws IOException {
    List<String> nodes = series.nodes();
    checkSize(series, context.base());
    EdgePrior prior = priors.prior(nodes, true, context);
    PenaltySelector selector = penalty.selector(context);
    boolean byEdges = penalty.count().edges() != null;
    LagSearch pilot =
        context
            .base()
            .stage(
                "pilot",
                () ->
                    LagSearch.run(
                        byEdges
                            ? selector.usual()
                            : lags.isAuto() ? selector.comparing() : selector,
                        new LagSearch.Setting(
                            context.engine(),
                            series,
                            Rule.OR,
                            scaling.standardize(),
                            prior,
                            penalty.stopping()),
                        lags.isAuto() ? 1 : series.lags(),
                        count -> new Svarm(nodes.size(), count, false, false)));
    ShiftProblem problem =
        new ShiftProblem(
            GramData.of(series.truncated(pilot.lags()).windows(), scaling, context),
            new ProcessFit(
                nodes.size(),
                beta,
                prior,
                restarts.count(context.journal()),
                context.seed(),
                penalty.stopping()));
    Selection<Fit> linear = pilot.best().selection();
    PenalizedFit<CausalProcess.Fitted> fitted =
        context
            .base()
            .stage(
                "solve",
                () ->
                    selector.finish(
                        problem,
                        byEdges
                            ? selector.select(problem, null)
                            : new Selection<>(
                                problem.withSolver(
                                    solver ->
                                        solver
                                            .solve(new double[] {linear.fit().penalty()}, null)
                                            .get(0)),
                                linear.score(),
                                linear.path(),
                                linear.doubts())));
    CausalProcess.Fitted fit = fitted.fit();
    context.journal().resolved("beta", Objects.requireNonNullElse(beta, fit.penalty()));
    return fitted
        .result(
            nodes,
            series.count(),
            GraphTables.coefficients(nodes, SparseRows.ofDense(fit.shift(), false)),
            context.journal())
        .withTable(taps(fit.taps()))
        .withTable(Restarts.objectives(fit.objectives()))
        .withRemark(pilot.report(lags.isAuto(), context.journal()));
  }

  private static void checkSize(SeriesMoments series, Context context) {
    Refusal.checkRange(
        series.lags() <= MOST_LAGS, "--lags", "at most " + MOST_LAGS + " here", series.lags());
    context.checkDense(
        10 + (int) Math.pow(series.lags() + 2, 3), series.nodes().size(), "use 'learn svarm'.");
  }

  private static Table taps(double[][] taps) {
    return Table.stack(
        IntStream.range(0, taps.length)
            .mapToObj(
                l ->
                    Table.of("taps", taps[l].length)
                        .integer("lag", i -> l + 1)
                        .integer("power", i -> i)
                        .number("tap", i -> taps[l][i]))
            .toList());
  }

  /**
   * The process on the covariance of any windows, which is solved in units of its mean variance.
   */
  private record ProcessFit(
      int nodes, @Nullable Double beta, EdgePrior prior, int restarts, long seed, Stopping stopping)
      implements GramMethod<CausalProcess.Fitted> {
    double unit(Gram windows) {
      return IntStream.range(0, nodes)
          .mapToDouble(i -> windows.entry(i, i))
          .filter(variance -> variance > 0)
          .average()
          .orElse(1);
    }

    @Override
    public PathSolver<CausalProcess.Fitted> solver(Gram windows, Workers workers) {
      double unit = unit(windows);
      double[][] scaled = Matrices.times(windows.dense(), 1 / unit);
      return (penalties, start) ->
          Arrays.stream(penalties)
              .mapToObj(
                  lambda ->
                      new CausalProcess(
                              scaled,
                              scaled.length / nodes - 1,
                              Math.min(1e6, lambda / unit),
                              Math.min(1e6, Objects.requireNonNullElse(beta, lambda) / unit))
                          .restricted(prior)
                          .learn(restarts, seed, stopping, workers)
                          .inUnits(lambda, unit))
              .toList();
    }

    @Override
    public double loss(CausalProcess.Fitted fit, HeldOut held) {
      throw new UnsupportedOperationException(
          "folds score the autoregression, which chooses the penalty");
    }
  }

  /**
   * The search for a number of edges, and the fits to subsamples. A candidate's score is its
   * objective.
   */
  private record ShiftProblem(GramData data, ProcessFit process)
      implements Problem<CausalProcess.Fitted> {
    @Override
    public Class<CausalProcess.Fitted> type() {
      return CausalProcess.Fitted.class;
    }

    @Override
    public <R> R withSolver(Function<PathSolver<CausalProcess.Fitted>, R> work) {
      return work.apply(process.solver(data.gram(), data.engine().workers("descending")));
    }

    @Override
    public Ensemble<CausalProcess.Fitted> ensemble(Resampling draws) {
      return data.ensemble(process, draws);
    }

    @Override
    public Graph graph(CausalProcess.Fitted fit) {
      return Graph.of(fit.shift(), true);
    }

    @Override
    public Criterion<CausalProcess.Fitted> ebic(double gamma) {
      return fit -> fit.objectives()[fit.objectives().length - 1];
    }

    @Override
    public Grid grid() {
      return new Grid(process.unit(data.gram()), 1);
    }

    @Override
    public double samples() {
      return data.signals().samples();
    }
  }
}
