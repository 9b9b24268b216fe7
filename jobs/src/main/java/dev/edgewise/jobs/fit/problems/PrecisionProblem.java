package dev.edgewise.jobs.fit.problems;

import dev.edgewise.graph.EdgePrior;
import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.engine.Resources;
import dev.edgewise.jobs.fit.Problem;
import dev.edgewise.jobs.statistics.moments.DistributedMoments;
import dev.edgewise.jobs.statistics.moments.Panels;
import dev.edgewise.lasso.Fit;
import dev.edgewise.linalg.Gram;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.pairs.Covariances;
import dev.edgewise.precision.Glasso;
import dev.edgewise.precision.Precision;
import dev.edgewise.precision.PrecisionEbic;
import dev.edgewise.precision.RefittedEbic;
import dev.edgewise.precision.SparseGlasso;
import dev.edgewise.selection.Criterion;
import dev.edgewise.selection.Ensemble;
import dev.edgewise.selection.GramMethod;
import dev.edgewise.selection.Grid;
import dev.edgewise.selection.Pruning;
import dev.edgewise.selection.Regressions;
import dev.edgewise.selection.Resampling;
import dev.edgewise.solving.PathSolver;
import dev.edgewise.solving.Workers;
import java.util.Arrays;
import java.util.Optional;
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
    Covariances matrix,
    Function<Precision, Graph> graphs,
    boolean refit)
    implements Problem<Precision> {
  /** With so few nodes a fit costs less than starting a round. */
  private static final int FEW_NODES = 64;

  /** The sparse solver screens so many pairs for a node, as far as each has so many bytes. */
  private static final long PAIRS_PER_NODE = 32;

  private static final long HEAP_PER_PAIR = 1024;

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
        Covariances.of(gram),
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
        panels,
        Precision::partialCorrelations,
        refit);
  }

  /**
   * The same for a given penalty, with the sparse solver for components that are too large for the
   * dense one.
   */
  public PrecisionProblem withLargeComponents(Glasso glasso) {
    Resources resources = data.engine().resources();
    int nodes = matrix.diagonal().length;
    if (nodes <= glasso.largestComponent()) {
      return this;
    }
    SparseGlasso sparse =
        new SparseGlasso(
            glasso,
            (int) Math.min(PAIRS_PER_NODE * nodes, resources.heap() / HEAP_PER_PAIR),
            resources.slots(),
            resources.taskHeap() / 4);
    Workers workers = data.engine().workers("solving");
    PathSolver<Precision> both =
        (penalties, start) ->
            Arrays.stream(penalties).mapToObj(one -> sparse.solve(matrix, one, workers)).toList();
    return new PrecisionProblem(data, method, both, lassos, matrix, graphs, refit);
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
    double[] variances = matrix.diagonal();
    return refit
        ? new RefittedEbic(variances, lassos, data.signals().evidence().effective(), gamma)
        : new PrecisionEbic(data.signals().evidence().effective(), variances.length, gamma);
  }

  /** Without a refit the score is the one that other tools have, and so is the graph. */
  @Override
  public Optional<Pruner<Precision>> pruner() {
    return refit && method instanceof Glasso glasso
        ? Optional.of((chosen, screening, gamma) -> prune(glasso, chosen, screening, gamma))
        : Optional.empty();
  }

  private Precision prune(Glasso glasso, Precision chosen, double screening, double gamma) {
    SparseRows candidates =
        solver.solve(new double[] {screening}, chosen).get(0).weights().adjacency();
    SparseRows kept =
        GramData.pruning(data.signals().evidence(), candidates.rowCount(), gamma)
            .edges(candidates.map((i, j, value) -> glasso.weights().of(i, j)), matrix::submatrices);
    return glasso
        .weighted(EdgePrior.only(kept, false))
        .solver(matrix, data.engine().workers("solving"))
        .solve(new double[] {Pruning.RELAXATION * chosen.penalty()}, null)
        .get(0);
  }

  /**
   * A round has a penalty per task slot, as far as memory allows: each one past the turn is wasted.
   */
  @Override
  public Grid grid() {
    Resources resources = data.engine().resources();
    int nodes = matrix.diagonal().length;
    double room = (double) resources.heap() / (80.0 * nodes * nodes);
    return new Grid(
        data.smallestVariance(),
        nodes <= FEW_NODES ? 8 : (int) Math.max(1, Math.min(room, Math.min(6, resources.slots()))));
  }

  @Override
  public double samples() {
    return data.signals().samples();
  }
}
