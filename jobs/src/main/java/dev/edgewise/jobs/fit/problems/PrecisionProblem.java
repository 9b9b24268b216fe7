package dev.edgewise.jobs.fit.problems;

import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.engine.Resources;
import dev.edgewise.jobs.fit.Problem;
import dev.edgewise.jobs.statistics.moments.DistributedMoments;
import dev.edgewise.jobs.statistics.moments.Panels;
import dev.edgewise.lasso.Fit;
import dev.edgewise.linalg.Gram;
import dev.edgewise.pairs.Covariances;
import dev.edgewise.precision.Glasso;
import dev.edgewise.precision.Precision;
import dev.edgewise.precision.PrecisionEbic;
import dev.edgewise.precision.RefittedEbic;
import dev.edgewise.selection.Criterion;
import dev.edgewise.selection.Ensemble;
import dev.edgewise.selection.GramMethod;
import dev.edgewise.selection.Grid;
import dev.edgewise.selection.Regressions;
import dev.edgewise.selection.Resampling;
import dev.edgewise.solving.PathSolver;
import dev.edgewise.solving.Workers;
import java.util.function.Function;

/**
 * A method that fits a precision matrix. Its components and penalties run as tasks.
 *
 * @param refit whether EBIC scores least squares on the graph, as it should where the penalty
 *     shrinks strong edges
 */
public record PrecisionProblem(
    GramData data,
    GramMethod<Precision> method,
    PathSolver<Precision> solver,
    Function<Regressions, PathSolver<Fit>> lassos,
    double[] variances,
    Function<Precision, Graph> graphs,
    boolean refit)
    implements Problem<Precision> {
  /** With so few nodes a fit costs less than starting a round. */
  private static final int FEW_NODES = 64;

  /** On a matrix that the driver holds. */
  public static PrecisionProblem of(
      GramData data,
      Gram gram,
      GramMethod<Precision> method,
      Function<Precision, Graph> graphs,
      boolean refit) {
    return new PrecisionProblem(
        data,
        method,
        method.solver(gram, data.engine().workers("solving")),
        regressions -> regressions.solver(gram, Workers.SERIAL),
        Covariances.of(gram).diagonal(),
        graphs,
        refit);
  }

  /** The graphical lasso under any plan. */
  public static PrecisionProblem of(GramData data, Glasso glasso, boolean refit) {
    DistributedMoments spread = data.signals().spread();
    if (spread == null) {
      return of(data, data.gram(), glasso, Precision::partialCorrelations, refit);
    }
    Panels panels = spread.gram(data.standardize());
    return new PrecisionProblem(
        data,
        glasso,
        glasso.solver(panels, data.engine().workers("solving")),
        regressions -> new PanelFanOut(panels, regressions.all(), regressions.stopping()),
        panels.diagonal(),
        Precision::partialCorrelations,
        refit);
  }

  @Override
  public Class<Precision> type() {
    return Precision.class;
  }

  @Override
  public <R> R withSolver(Function<PathSolver<Precision>, R> work) {
    return work.apply(solver);
  }

  @Override
  public Ensemble<Precision> ensemble(Resampling draws) {
    return data.ensemble(method, draws);
  }

  @Override
  public Graph graph(Precision fit) {
    return graphs.apply(fit);
  }

  @Override
  public Criterion<Precision> ebic(double gamma) {
    return refit
        ? new RefittedEbic(variances, lassos, samples(), gamma)
        : new PrecisionEbic(samples(), variances.length, gamma);
  }

  /**
   * A round has a penalty per task slot, as far as memory allows: each one past the turn is wasted.
   */
  @Override
  public Grid grid() {
    Resources resources = data.engine().resources();
    double room = (double) resources.heap() / (80.0 * variances.length * variances.length);
    return new Grid(
        data.smallestVariance(),
        variances.length <= FEW_NODES
            ? 8
            : (int) Math.max(1, Math.min(room, Math.min(6, resources.slots()))));
  }

  @Override
  public double samples() {
    return data.signals().samples();
  }
}
