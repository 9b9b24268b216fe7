package dev.edgewise.jobs.methods.smooth;

import dev.edgewise.graph.EdgePrior;
import dev.edgewise.jobs.diagnostics.Finding;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.fit.CoupledMethod;
import dev.edgewise.jobs.fit.DataProfile;
import dev.edgewise.jobs.fit.EdgePenalties;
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
import dev.edgewise.linalg.DenseGram;
import dev.edgewise.linalg.Packed;
import dev.edgewise.pairs.Pairs;
import dev.edgewise.smooth.Smooth;
import dev.edgewise.smooth.SmoothLayer;
import dev.edgewise.smooth.SmoothModel;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.apache.spark.ml.Model;
import org.jspecify.annotations.Nullable;

/** A smoothness model: moments, distances, then weights on the near pairs. */
@Command(
    name = "smooth",
    help = "A weighted graph on which the signals vary little from node to node. Undirected.",
    examples = "--input temperatures.csv --output result --degree 4")
public record SmoothMethod(
    @Option(
            label = "MODEL",
            usual = "log-degree",
            help = "log-degree, which isolates no node, or l2-degree.")
        SmoothModel model,
    @Group DensityOptions density,
    @Option(
            range = "(0,)",
            help =
                "For log-degree, the weight of the degrees' logarithms. Default: equal to a chosen"
                    + " beta, else 1.")
        @Nullable Double alpha,
    @Group(defaults = Scaling.OFF) Scaling scaling,
    @Group EdgePenalties priors,
    @Group SolverOptions solver)
    implements Method<NodeDistances>, Method.Compared, CoupledMethod {

  public SmoothMethod {
    Refusal.checkApplies(
        alpha == null || model == SmoothModel.LOG_DEGREE, "--alpha", "--model log-degree");
  }

  @Override
  public Statistic<NodeDistances> statistic() {
    return NodeDistances.statistic(scaling, 0, false);
  }

  @Override
  public Set<Finding.Code> tolerates() {
    return COMMON_MODE;
  }

  @Override
  public GraphResult fit(NodeDistances distances, FitContext context) throws IOException {
    Smooth smooth = smooth(distances.nodes(), context);
    Smooth.Solution found =
        context
            .base()
            .onDriver("solve", () -> smooth.learn(distances.pairs(), context.milestones()));
    if (found.floored()) {
      context
          .journal()
          .warn(
              "some nodes have the same signal or a penalty weight of 0, so with --beta 0 their"
                  + " weight would be infinite. Their distance is taken as a thousandth of the"
                  + " smallest other.");
    }
    distances.checkChance(found.graph(), found.distances(), context.journal());
    return NodeDistances.result(
            distances.signals().named(), found.graph(), found.distances(), found.certificate())
        .withRemark(report(found, context.journal()));
  }

  @Override
  public boolean ranksEdges() {
    return false;
  }

  @Override
  public boolean suits(DataProfile data) {
    return true;
  }

  @Override
  public boolean isComparedStandardized() {
    return true;
  }

  @Override
  public boolean usesDistances() {
    return true;
  }

  /** Alpha and beta are those for the periods' mean distances. */
  @Override
  public Model couple(List<NodeMoments> periods, FitContext context) throws IOException {
    List<String> nodes = periods.get(0).nodes();
    EdgePrior prior = priors.prior(nodes, false, context);
    Smooth.Solution together =
        smooth(nodes, context)
            .learn(Pairs.of(new DenseGram(CoupledDistances.mean(periods, scaling.standardize()))));
    Refusal.checkRange(together.beta() > 0, "--beta", "above 0 with coupled periods", 0);
    return new CoupledDistances(
        scaling.standardize(),
        Packed.of(together.graph().adjacency().dense()),
        density.mostEdges(together.graph()),
        distances -> SmoothLayer.of(distances, model, together.alpha(), together.beta(), prior),
        model == SmoothModel.LOG_DEGREE,
        () -> report(together, context.journal()));
  }

  private Smooth smooth(List<String> nodes, FitContext context) throws IOException {
    return new Smooth(
            model,
            Objects.requireNonNullElse(alpha, density.beta() == null ? Double.NaN : 1),
            Objects.requireNonNullElse(density.beta(), Double.NaN),
            density.degree(nodes.size(), context.journal()),
            solver.stopping())
        .restricted(priors.prior(nodes, false, context));
  }

  private String report(Smooth.Solution found, Journal journal) {
    String remark = density.report(found.graph(), found.beta(), journal);
    if (model != SmoothModel.LOG_DEGREE) {
      return remark;
    }
    journal.resolved("alpha", found.alpha());
    return "alpha = " + Words.number(found.alpha()) + ", " + remark;
  }
}
