package dev.edgewise.jobs.methods.statistical;

import dev.edgewise.graph.EdgePrior;
import dev.edgewise.graph.Rule;
import dev.edgewise.inference.EdgeModel;
import dev.edgewise.jobs.fit.CoupledMethod;
import dev.edgewise.jobs.fit.DataProfile;
import dev.edgewise.jobs.fit.EdgePenalties;
import dev.edgewise.jobs.fit.FitContext;
import dev.edgewise.jobs.fit.GraphResult;
import dev.edgewise.jobs.fit.Method;
import dev.edgewise.jobs.fit.PenalizedFit;
import dev.edgewise.jobs.fit.PenaltyOptions;
import dev.edgewise.jobs.fit.Scaling;
import dev.edgewise.jobs.fit.pairs.EdgeTestOptions;
import dev.edgewise.jobs.fit.pairs.EdgeTests;
import dev.edgewise.jobs.fit.problems.CoupledLassos;
import dev.edgewise.jobs.fit.problems.GramData;
import dev.edgewise.jobs.fit.problems.LassoProblem;
import dev.edgewise.jobs.options.Command;
import dev.edgewise.jobs.options.Group;
import dev.edgewise.jobs.statistics.Statistic;
import dev.edgewise.jobs.statistics.moments.NodeMoments;
import dev.edgewise.jobs.statistics.moments.SampleMoments;
import dev.edgewise.jobs.table.GraphTables;
import dev.edgewise.lasso.Fit;
import dev.edgewise.selection.Regressions;
import dev.edgewise.solving.Certificate;
import dev.edgewise.statistical.Neighborhood;
import java.io.IOException;
import java.util.List;
import org.apache.spark.ml.Model;

/** Neighborhood selection: moments, then a lasso per node. */
@Command(
    name = "neighborhood",
    help = "Conditional dependence, by a lasso of each node on all the others. Undirected.",
    examples = "--input signals.csv --output result --edges 100")
public record NeighborhoodMethod(
    @Group RuleOption joining,
    @Group Scaling scaling,
    @Group EdgePenalties priors,
    @Group PenaltyOptions penalty,
    @Group EdgeTestOptions tests)
    implements Method<SampleMoments>, Method.Penalized, Method.Compared, CoupledMethod {

  public NeighborhoodMethod {
    tests.check(priors, penalty);
    tests.refuse(joining.rule() == Rule.AND, "--rule and");
  }

  @Override
  public Statistic<SampleMoments> statistic() {
    return tests.moments(penalty.needs().spreading(true));
  }

  @Override
  public GraphResult fit(SampleMoments signals, FitContext context) throws IOException {
    List<String> nodes = signals.nodes();
    if (tests.isGiven()) {
      EdgeModel model =
          EdgeModel.undirected(
              EdgeModel.Kind.MEAN_COEFFICIENT, nodes.size(), priors.prior(nodes, false, context));
      return new EdgeTests(tests, penalty, context).of(signals, model, scaling.standardize());
    }
    PenalizedFit<Fit> fitted = penalty.fit(problem(signals, context), nodes, context);
    return fitted.result(
        nodes,
        signals.moments().count(),
        GraphTables.coefficients(nodes, fitted.fit().coefficients()),
        context.journal());
  }

  @Override
  public boolean suits(DataProfile data) {
    return true;
  }

  @Override
  public Model couple(List<NodeMoments> periods, FitContext context) throws IOException {
    tests.refuse(true, "--coupling");
    return new CoupledLassos(
        penalty,
        problem(SampleMoments.of(CoupledMethod.pooled(periods, scaling.standardize())), context),
        periods.size(),
        (period, graph, coefficients) ->
            GraphResult.of(period.nodes(), period.moments().count(), graph, Certificate.EXACT)
                .withTable(GraphTables.coefficients(period.nodes(), coefficients)),
        context);
  }

  private LassoProblem problem(SampleMoments signals, FitContext context) throws IOException {
    int nodes = signals.nodes().size();
    EdgePrior prior = priors.prior(signals.nodes(), false, context);
    return new LassoProblem(
        GramData.of(signals, scaling, context),
        new Regressions(Neighborhood.regressions(nodes), penalty.stopping())
            .restricted(prior, nodes),
        fit -> Neighborhood.graph(fit.coefficients(), joining.rule()),
        nodes,
        1,
        0);
  }
}
