package dev.edgewise.jobs.methods.smooth;

import dev.edgewise.graph.EdgePrior;
import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.diagnostics.Finding;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.fit.CoupledMethod;
import dev.edgewise.jobs.fit.EdgeLimits;
import dev.edgewise.jobs.fit.FitContext;
import dev.edgewise.jobs.fit.GraphResult;
import dev.edgewise.jobs.fit.Method;
import dev.edgewise.jobs.fit.Scaling;
import dev.edgewise.jobs.fit.SolverOptions;
import dev.edgewise.jobs.options.Command;
import dev.edgewise.jobs.options.Group;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.statistics.Statistic;
import dev.edgewise.jobs.statistics.moments.NodeMoments;
import dev.edgewise.linalg.Packed;
import dev.edgewise.smooth.AllPairs;
import dev.edgewise.smooth.Alternated;
import dev.edgewise.smooth.FactorAnalysis;
import dev.edgewise.smooth.FactorLayer;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import org.apache.spark.ml.Model;

/** A graph and denoised signals in turn, from the distances alone. */
@Command(
    name = "factor-analysis",
    help =
        "A graph on which noisy signals are smooth once denoised, with those signals. Undirected.",
    examples = "--input sensors.csv --output result --write-signals")
public record FactorAnalysisMethod(
    @Option(
            usual = "0.1",
            range = FactorAnalysisMethod.ALPHAS,
            help = "How strongly the signals are smoothed.")
        double alpha,
    @Group DensityOptions density,
    @Option(help = "Also write the denoised signals.") boolean writeSignals,
    @Group(defaults = Scaling.OFF) Scaling scaling,
    @Group EdgeLimits limits,
    @Group SolverOptions solver)
    implements Method<NodeDistances>, CoupledMethod {
  /** Beyond this range the denoised distances would have few correct digits. */
  static final String ALPHAS = "[1e-12,10000]";

  /** The moments, two sets of distances, the filter and its products. */
  static final int MATRICES = 8;

  @Override
  public Statistic<NodeDistances> statistic() {
    return NodeDistances.statistic(scaling, MATRICES, writeSignals);
  }

  @Override
  public Set<Finding.Code> tolerates() {
    return COMMON_MODE;
  }

  @Override
  public GraphResult fit(NodeDistances distances, FitContext context) throws IOException {
    FactorAnalysis model = model(distances.nodes(), context);
    double[][] dense = distances.pairs().dense();
    double beta = beta(model, dense, context);
    Alternated found =
        context.base().onDriver("solve", () -> model.learn(dense, beta, context.milestones()));
    distances.checkChance(found.graph(), dense, context.journal());
    return distances.result(
        found, alpha, writeSignals, density.report(found.graph(), beta, context.journal()));
  }

  @Override
  public boolean ranksEdges() {
    return false;
  }

  @Override
  public boolean usesDistances() {
    return true;
  }

  /** Beta is that for the periods' mean distances. */
  @Override
  public Model couple(List<NodeMoments> periods, FitContext context) throws IOException {
    Refusal.checkWithout(!writeSignals, "--write-signals", "periods");
    List<String> nodes = periods.get(0).nodes();
    EdgePrior prior = limits.prior(nodes, false, context);
    double[][] mean = CoupledDistances.mean(periods, scaling.standardize());
    FactorAnalysis model = model(nodes, context);
    double beta = beta(model, mean, context);
    Refusal.checkRange(beta > 0, "--beta", "above 0 with coupled periods", 0);
    Graph together = model.learn(mean, beta).graph();
    return new CoupledDistances(
        scaling.standardize(),
        AllPairs.laplacian(Packed.of(together.adjacency().dense())),
        density.mostEdges(together),
        distances -> FactorLayer.of(distances, alpha, beta, prior),
        false,
        () -> density.report(together, beta, context.journal()));
  }

  private FactorAnalysis model(List<String> nodes, FitContext context) throws IOException {
    return new FactorAnalysis(alpha, solver.stopping())
        .restricted(limits.prior(nodes, false, context));
  }

  private double beta(FactorAnalysis model, double[][] distances, FitContext context)
      throws IOException {

    double degree = density.degree(distances.length, context.journal());
    return density.beta() != null
        ? density.beta()
        : context
            .base()
            .onDriver("tune", () -> model.betaFor(distances, degree, context.milestones()));
  }
}
