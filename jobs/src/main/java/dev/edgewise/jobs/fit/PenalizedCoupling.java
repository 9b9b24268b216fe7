package dev.edgewise.jobs.fit;

import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.statistics.moments.NodeMoments;
import dev.edgewise.jobs.table.GraphTables;
import dev.edgewise.linalg.Gram;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.moments.Moments;
import dev.edgewise.solving.Certificate;
import dev.edgewise.solving.Estimate;
import dev.edgewise.solving.Layer;

/**
 * The coupled form of a penalised method. Lambda is that of all periods together. If EBIC chose it
 * and a fit averages over w of T periods, it is multiplied by sqrt(T / w), because each graph rests
 * on fewer samples.
 */
public abstract class PenalizedCoupling<F extends Estimate<F>> implements CoupledMethod.Model {
  /** The fit to all periods together. */
  protected final F together;

  private final PenaltySelector.Choice choice;
  private final int edges;
  private final int periods;
  private final boolean standardize;
  private final Journal journal;

  /** The problem is that of the pooled moments of so many periods. */
  protected PenalizedCoupling(
      PenaltyOptions options,
      Problem<F> pooled,
      int periods,
      boolean standardize,
      FitContext context) {
    this.standardize = standardize;
    PenaltySelector selector =
        new PenaltySelector(
            options,
            context.selection(),
            WarmStart.NONE,
            context.base().checkpoint().within("pooled"),
            "");
    selector.checkPruning(false);
    choice = selector.choice();
    together = selector.select(pooled, null).fit();
    edges = pooled.graph(together).edgeCount();
    this.periods = periods;
    journal = context.journal();
  }

  /** A period's objective at a penalty. Its Gram matrix is on the scale of all its samples. */
  protected abstract Layer layer(Gram gram, Moments whole, double lambda);

  /**
   * A period's result. With {@code trimmed}, and unless lambda was given, it has no more edges than
   * all periods together.
   */
  protected final GraphResult result(
      NodeMoments period, Graph graph, SparseRows coefficients, boolean trimmed) {
    return GraphResult.of(
            period.nodes(), period.moments().count(), trim(graph, trimmed), Certificate.EXACT)
        .withTable(GraphTables.coefficients(period.nodes(), coefficients));
  }

  /** The same for its graph alone. */
  protected final Graph trim(Graph graph, boolean trimmed) {
    return trimmed && choice != PenaltySelector.Choice.LAMBDA
        ? graph.select(graph.strongest(edges))
        : graph;
  }

  @Override
  public final Layer layer(Moments part, Moments whole, double samples, double window) {
    return layer(part.gram(whole.scales(standardize)), whole, lambda(window));
  }

  @Override
  public final String report(double window) {
    journal.resolved("lambda", lambda(window));
    return "penalty: lambda = "
        + Words.number(lambda(window))
        + (choice == PenaltySelector.Choice.LAMBDA
            ? ", as given"
            : ", from the fit to all periods together");
  }

  private double lambda(double window) {
    return together.penalty()
        * (choice == PenaltySelector.Choice.EBIC ? Math.sqrt(Math.max(1, periods / window)) : 1);
  }
}
