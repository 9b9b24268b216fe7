package dev.edgewise.jobs.fit.problems;

import dev.edgewise.coupled.RegressionLayer;
import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.fit.FitContext;
import dev.edgewise.jobs.fit.GraphResult;
import dev.edgewise.jobs.fit.PenalizedCoupling;
import dev.edgewise.jobs.fit.PenaltyOptions;
import dev.edgewise.jobs.statistics.moments.NodeMoments;
import dev.edgewise.lasso.Fit;
import dev.edgewise.linalg.Gram;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.moments.Moments;
import dev.edgewise.solving.Layer;

/** The coupled form of a method that is a lasso per node. The coupling acts on the coefficients. */
public final class CoupledLassos extends PenalizedCoupling<Fit> {
  private final LassoProblem pooled;
  private final Results results;

  /** Makes a period's result from its graph and its coefficients. */
  @FunctionalInterface
  public interface Results {
    GraphResult of(NodeMoments period, Graph graph, SparseRows coefficients);
  }

  /** The problem is that of the pooled moments of so many periods. */
  public CoupledLassos(
      PenaltyOptions options,
      LassoProblem pooled,
      int periods,
      Results results,
      FitContext context) {
    super(options, pooled, periods, pooled.data().standardize(), context);
    this.pooled = pooled;
    this.results = results;
  }

  @Override
  public double[] start() {
    return RegressionLayer.start(together.coefficients(), variables());
  }

  @Override
  public GraphResult result(NodeMoments period, double[] solution, double floor, boolean trimmed) {
    SparseRows coefficients = RegressionLayer.coefficients(solution, variables());
    return results.of(
        period, trim(pooled.graph(pooled.start(coefficients)), trimmed), coefficients);
  }

  @Override
  protected Layer layer(Gram gram, Moments whole, double lambda) {
    return RegressionLayer.of(gram, pooled.regressions().all(), lambda);
  }

  private int variables() {
    return pooled.data().signals().moments().size();
  }
}
