package dev.edgewise.jobs.fit;

import dev.edgewise.graph.Graph;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.selection.Criterion;
import dev.edgewise.selection.Ensemble;
import dev.edgewise.selection.Grid;
import dev.edgewise.selection.Resampling;
import dev.edgewise.solving.Estimate;
import dev.edgewise.solving.PathSolver;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A penalised method on its data: what choosing its penalty needs. */
public interface Problem<F extends Estimate<F>> {
  /** The class of its fits, by which checkpoints hold them. */
  Class<F> type();

  /** Lends out the solver of the whole data. */
  <R> R withSolver(Function<PathSolver<F>, R> work);

  /** The method on each resample. The caller closes it. */
  Ensemble<F> ensemble(Resampling draws);

  /** A fit to start from, with coefficients like these; null if the solver cannot use them. */
  default @Nullable F start(SparseRows coefficients) {
    return null;
  }

  Graph graph(F fit);

  Criterion<F> ebic(double gamma);

  /** How its edges are tested after EBIC has chosen a penalty, if they can be. */
  default Optional<Pruner<F>> pruner() {
    return Optional.empty();
  }

  /** The second stage of {@code --select pruned}. */
  @FunctionalInterface
  interface Pruner<F> {
    /** The relaxed fit on those edges of the fit at a screening penalty that pass their tests. */
    F prune(F chosen, double screening, double gamma);
  }

  Grid grid();

  /** What the samples are worth. */
  double samples();

  /** Whether cross-validation may end at a fit, if the held-out loss has been rising. */
  default boolean isDenseEnough(F fit) {
    return true;
  }
}
