package dev.edgewise.jobs.methods.smooth;

import dev.edgewise.graph.EdgePrior;
import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.diagnostics.Finding;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.fit.EdgeCount;
import dev.edgewise.jobs.fit.EdgePenalties;
import dev.edgewise.jobs.fit.FitContext;
import dev.edgewise.jobs.fit.GraphResult;
import dev.edgewise.jobs.fit.Method;
import dev.edgewise.jobs.fit.Scaling;
import dev.edgewise.jobs.fit.SolverOptions;
import dev.edgewise.jobs.fit.pairs.PairChooser;
import dev.edgewise.jobs.options.Command;
import dev.edgewise.jobs.options.Group;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.statistics.Statistic;
import dev.edgewise.pairs.PairList;
import dev.edgewise.smooth.Alternated;
import dev.edgewise.smooth.EdgeSelection;
import dev.edgewise.smooth.Smooth;
import dev.edgewise.solving.Certificate;
import java.io.IOException;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The K smoothest edges, of the signals as they are or once denoised. */
@Command(
    name = "edge-selection",
    help =
        "Exactly K edges of weight 1, on which the signals are smoothest. By default K gives a"
            + " degree of the root of the number of nodes, from 2 to 10. Undirected.",
    examples = "--input sensors.csv --output result --edges 110 --alpha 1")
public record EdgeSelectionMethod(
    @Group EdgeCount count,
    @Option(
            range = FactorAnalysisMethod.ALPHAS,
            help = "Take the signals as noisy, and smooth them so strongly. Default: no noise.")
        @Nullable Double alpha,
    @Option(
            name = "solver",
            label = "SOLVER",
            help =
                "With --alpha: alternating, or relaxation, which starts that from a convex problem."
                    + " Default: alternating.")
        EdgeSelectionMethod.@Nullable Start start,
    @Option(help = "With --alpha, also write the denoised signals.") boolean writeSignals,
    @Group(defaults = Scaling.OFF) Scaling scaling,
    @Group EdgePenalties priors,
    @Group SolverOptions solver)
    implements Method<NodeDistances> {
  /** The relaxation also holds a dozen vectors of all pairs. */
  private static final int RELAXATION_MATRICES = 16;

  /** How the noisy problem is solved. */
  public enum Start {
    ALTERNATING,
    RELAXATION
  }

  public EdgeSelectionMethod {
    Refusal.checkApplies(start == null || alpha != null, "--solver", "--alpha");
    Refusal.checkApplies(!writeSignals || alpha != null, "--write-signals", "--alpha");
    Refusal.checkWithout(
        alpha == null || priors.penaltyWeights() == null, "--penalty-weights", "--alpha");
  }

  @Override
  public Statistic<NodeDistances> statistic() {
    return NodeDistances.statistic(
        scaling,
        alpha == null
            ? 0
            : start == Start.RELAXATION ? RELAXATION_MATRICES : FactorAnalysisMethod.MATRICES,
        writeSignals);
  }

  @Override
  public Set<Finding.Code> tolerates() {
    return COMMON_MODE;
  }

  @Override
  public GraphResult fit(NodeDistances distances, FitContext context) throws IOException {
    int nodes = distances.nodes().size();
    long pairs = (long) nodes * (nodes - 1) / 2;
    int edges =
        Objects.requireNonNullElse(
            count.edges(), (int) Math.round(Smooth.usualDegree(nodes) * nodes / 2));
    Refusal.checkRange(edges <= pairs, "--edges", "at most " + pairs + " on these nodes", edges);
    context.journal().resolved("edges", edges);
    EdgePrior prior = priors.prior(distances.nodes(), false, context);
    if (alpha == null) {
      PairChooser.checkRoom(context.engine(), edges, "Ask for fewer.");
      PairList nearest =
          context
              .base()
              .onDriver("solve", () -> EdgeSelection.nearest(distances.pairs(), edges, prior));
      Graph graph = EdgeSelection.graph(nodes, nearest);
      double[] lengths = nearest.map((i, j, z) -> z);
      distances.checkChance(graph, lengths, context.journal());
      return NodeDistances.result(distances.signals().named(), graph, lengths, Certificate.EXACT);
    }
    context.journal().resolved("solver", Objects.requireNonNullElse(start, Start.ALTERNATING));
    EdgeSelection model = new EdgeSelection(edges, alpha, solver.stopping()).restricted(prior);
    double[][] dense = distances.pairs().dense();
    Alternated found =
        context
            .base()
            .onDriver(
                "solve",
                () ->
                    start == Start.RELAXATION
                        ? model.relax(dense, context.milestones())
                        : model.alternate(dense, context.milestones()));
    distances.checkChance(found.graph(), dense, context.journal());
    return distances.result(found, alpha, writeSignals, "alpha = " + Words.number(alpha));
  }

  @Override
  public boolean ranksEdges() {
    return false;
  }
}
