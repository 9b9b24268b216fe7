package dev.edgewise.jobs.methods.directed;

import dev.edgewise.directed.Svarm;
import dev.edgewise.glm.Family;
import dev.edgewise.glm.Glm;
import dev.edgewise.glm.GlmFit;
import dev.edgewise.graph.Graph;
import dev.edgewise.graph.Rule;
import dev.edgewise.inference.EdgeModel;
import dev.edgewise.jobs.diagnostics.Finding;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.fit.CoupledMethod;
import dev.edgewise.jobs.fit.DataProfile;
import dev.edgewise.jobs.fit.EdgePenalties;
import dev.edgewise.jobs.fit.FitContext;
import dev.edgewise.jobs.fit.GraphResult;
import dev.edgewise.jobs.fit.Method;
import dev.edgewise.jobs.fit.PenalizedFit;
import dev.edgewise.jobs.fit.PenaltyOptions;
import dev.edgewise.jobs.fit.PenaltySelector;
import dev.edgewise.jobs.fit.Scaling;
import dev.edgewise.jobs.fit.pairs.EdgeTestOptions;
import dev.edgewise.jobs.fit.pairs.EdgeTests;
import dev.edgewise.jobs.fit.problems.CoupledLassos;
import dev.edgewise.jobs.fit.problems.GlmProblem;
import dev.edgewise.jobs.fit.problems.GlmRows;
import dev.edgewise.jobs.fit.problems.LassoProblem;
import dev.edgewise.jobs.options.Command;
import dev.edgewise.jobs.options.Group;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.signals.Profile;
import dev.edgewise.jobs.statistics.InputRequirements;
import dev.edgewise.jobs.statistics.LagOptions;
import dev.edgewise.jobs.statistics.Statistic;
import dev.edgewise.jobs.statistics.moments.NodeMoments;
import dev.edgewise.jobs.statistics.moments.SampleMoments;
import dev.edgewise.jobs.statistics.moments.SampleRows;
import dev.edgewise.jobs.statistics.series.SeriesMoments;
import dev.edgewise.jobs.table.GraphTables;
import dev.edgewise.jobs.table.Table;
import dev.edgewise.lasso.Fit;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.moments.Marginal;
import dev.edgewise.solving.Certificate;
import java.io.IOException;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.apache.spark.ml.Model;
import org.jspecify.annotations.Nullable;

/**
 * A sparse vector autoregression: lagged moments, then a regression per node. That of counts or of
 * two values is a Poisson or logistic lasso on the windows' rows (Hall, Raskutti and Willett 2019).
 */
@Command(
    name = "svarm",
    help = "Lagged effects in time series, by a sparse vector autoregression. Directed.",
    examples = "--input series.csv --output result --time-column day --lags auto")
public record SvarmMethod(
    @Group LagOptions lags,
    @Option(
            name = "penalty",
            label = "FORM",
            usual = "lasso",
            help = "lasso selects each lag alone, and group all lags of a pair together.")
        SvarmMethod.Form form,
    @Option(
            label = "RULE",
            help =
                "For the lasso, an edge needs a coefficient at any lag (or), or at all (and)."
                    + " Default: or.")
        @Nullable Rule rule,
    @Group Structural present,
    @Option(
            label = "FAMILY",
            usual = "gaussian",
            help = "gaussian, poisson for counts, or bernoulli for two values.")
        Family family,
    @Group Scaling scaling,
    @Group EdgePenalties priors,
    @Group PenaltyOptions penalty,
    @Group EdgeTestOptions tests)
    implements Method<SvarmMethod.Windows>,
        Method.OnSeries,
        Method.Penalized,
        Method.Compared,
        CoupledMethod {

  /** What is penalised. */
  public enum Form {
    LASSO,
    GROUP
  }

  /** The moments of the windows for the Gaussian family, and for the others their rows. */
  public record Windows(@Nullable SeriesMoments series, @Nullable SampleRows rows) {}

  public SvarmMethod {
    tests.check(priors, penalty);
    tests.refuse(lags.isAuto(), "--lags auto");
    tests.refuse(form == Form.GROUP, "--penalty group");
    tests.refuse(rule == Rule.AND, "--rule and");
    tests.refuse(present.structural(), "--structural");
    tests.refuse(family != Family.GAUSSIAN, "--family " + Words.of(family));
    Refusal.checkApplies(
        form == Form.LASSO || family == Family.GAUSSIAN, "--penalty group", "--family gaussian");
    if (rule != null && form == Form.GROUP) {
      throw new Refusal(
          "--rule does not apply to --penalty group, which selects all lags of a pair together."
              + " Leave it out.");
    }
  }

  @Override
  public Statistic<Windows> statistic() {
    return (input, context) ->
        family == Family.GAUSSIAN
            ? new Windows(
                tests.guarding(lags.series(!tests.isGiven())).compute(input, context), null)
            : new Windows(null, lags.windows(null).compute(input, context));
  }

  @Override
  public GraphResult fit(Windows windows, FitContext context) throws IOException {
    if (form == Form.LASSO) {
      context.journal().resolved("rule", joining());
    }
    return windows.series != null
        ? linear(windows.series, context)
        : generalized(Objects.requireNonNull(windows.rows), context);
  }

  @Override
  public Set<Finding.Code> tolerates() {
    return family == Family.GAUSSIAN ? Set.of() : Finding.Code.OF_SHAPES;
  }

  @Override
  public boolean suits(DataProfile data) {
    return data.isSeries();
  }

  @Override
  public Statistic<NodeMoments> periodStatistic(InputRequirements needs) {
    Refusal.checkApplies(family == Family.GAUSSIAN, "--coupling", "--family gaussian");
    int layers = lags.given() + 1;
    return (input, context) -> {
      SeriesMoments series = input.series(lags, false, context);
      context.checkDense(
          (int) Math.min(Integer.MAX_VALUE, (long) needs.matrices() * layers * layers),
          series.nodes().size(),
          "fit the periods alone.");
      return series.windows().named();
    };
  }

  @Override
  public Model couple(List<NodeMoments> periods, FitContext context) throws IOException {
    tests.refuse(true, "--coupling");
    SeriesMoments pooled =
        SeriesMoments.of(SampleMoments.of(CoupledMethod.pooled(periods, scaling.standardize())));
    context.journal().resolved("lags", pooled.lags());
    Svarm model = model(pooled.nodes().size(), pooled.lags());
    return new CoupledLassos(
        penalty,
        setting(pooled, context).problem(model),
        periods.size(),
        (period, graph, coefficients) ->
            result(period.nodes(), period.moments().count(), graph, coefficients, model),
        context);
  }

  private GraphResult linear(SeriesMoments series, FitContext context) throws IOException {
    List<String> nodes = series.nodes();
    if (tests.isGiven()) {
      EdgeModel model =
          EdgeModel.lagged(nodes.size(), series.lags(), priors.prior(nodes, true, context));
      return new EdgeTests(tests, penalty, context)
          .of(series.windows(), model, scaling.standardize());
    }
    PenaltySelector selector = penalty.selector(nodes, context);
    PenaltySelector comparing = lags.isAuto() ? selector.comparing() : selector;
    LagSearch.Setting setting = setting(series, context);
    LagSearch search =
        context
            .base()
            .stage(
                "solve",
                () ->
                    LagSearch.run(
                        comparing,
                        setting,
                        lags.isAuto() ? 1 : series.lags(),
                        count -> model(nodes.size(), count)));
    LassoProblem best = setting.problem(search.best().model());
    PenalizedFit<Fit> fitted =
        context
            .base()
            .stage(
                "solve",
                () ->
                    comparing.choice() == selector.choice()
                        ? selector.finish(best, search.best().selection())
                        : selector.fit(best, null));
    return fitted
        .tables(
            result(
                    nodes,
                    series.count(),
                    fitted.graph(),
                    fitted.fit().coefficients(),
                    search.best().model())
                .withCertificate(fitted.fit().certificate()))
        .withTables(lags.isAuto() ? List.of(search.table()) : List.of())
        .withRemark(search.report(lags.isAuto(), context.journal()))
        .withRemark(PenalizedFit.report(List.of(fitted), context.journal()));
  }

  private GraphResult generalized(SampleRows windows, FitContext context) throws IOException {
    Profile profile = windows.profile(context.base(), "");
    List<Marginal> marginals = profile.marginals();
    List<String> nodes =
        windows.signals().names().subList(0, marginals.size() / (lags.given() + 1));
    for (int k = 0; k < marginals.size(); k++) {
      GlmRows.check(
          nodes.get(k % nodes.size()),
          marginals.get(k),
          family,
          "Use another --family, or --exclude it.");
    }
    Svarm model = model(nodes.size(), lags.given());
    GlmRows data =
        new GlmRows(
            Glm.of(
                    Collections.nCopies(marginals.size(), family),
                    marginals,
                    scaling.standardize(),
                    penalty.stopping())
                .regressing(nodes.size(), present.structural() ? 0 : nodes.size())
                .restricted(priors.prior(nodes, true, context)),
            windows,
            profile);
    PenalizedFit<GlmFit> fitted =
        penalty.fit(
            data.problem(
                GlmProblem.Placement.AUTO,
                fit -> model.graph(fit.fit().coefficients(), joining()),
                context),
            nodes,
            context);
    SparseRows coefficients = fitted.fit().fit().coefficients();
    return data.result(fitted, lagged(nodes, coefficients), context.journal())
        .withEdges(lagColumn(fitted.graph(), coefficients, model));
  }

  private static GraphResult result(
      List<String> nodes, long samples, Graph graph, SparseRows coefficients, Svarm model) {
    return GraphResult.of(nodes, samples, graph, Certificate.EXACT)
        .withEdges(lagColumn(graph, coefficients, model))
        .withTable(lagged(nodes, coefficients));
  }

  private static UnaryOperator<Table> lagColumn(Graph graph, SparseRows coefficients, Svarm model) {
    return table ->
        table.integer(
            "lag", e -> model.strongestLag(coefficients, graph.sources()[e], graph.targets()[e]));
  }

  private static Table lagged(List<String> nodes, SparseRows coefficients) {
    return GraphTables.coefficients(nodes, coefficients)
        .integer("lag", at -> coefficients.columns()[at] / nodes.size());
  }

  private LagSearch.Setting setting(SeriesMoments series, FitContext context) throws IOException {
    return new LagSearch.Setting(
        context.engine(),
        series,
        joining(),
        scaling.standardize(),
        priors.prior(series.nodes(), true, context),
        penalty.stopping());
  }

  private Svarm model(int nodes, int count) {
    return new Svarm(nodes, count, present.structural(), form == Form.GROUP);
  }

  private Rule joining() {
    return Objects.requireNonNullElse(rule, Rule.OR);
  }
}
