package dev.edgewise.selection;

import dev.edgewise.graph.EdgePrior;
import dev.edgewise.lasso.Fit;
import dev.edgewise.lasso.Lasso;
import dev.edgewise.lasso.Regression;
import dev.edgewise.linalg.Gram;
import dev.edgewise.solving.PathSolver;
import dev.edgewise.solving.Stopping;
import dev.edgewise.solving.Workers;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Some lassos as one method, solved on the calling thread. Its loss is the squared error as a share
 * of each target's variance, averaged over them.
 */
public record Regressions(List<Regression> all, Stopping stopping) implements GramMethod<Fit> {
  /** The same with what is known of the edges among so many nodes. */
  public Regressions restricted(EdgePrior prior, int nodes) {
    return prior.isEmpty()
        ? this
        : new Regressions(
            all.stream().map(regression -> regression.restricted(prior, nodes)).toList(), stopping);
  }

  @Override
  public PathSolver<Fit> solver(Gram gram, Workers workers) {
    return (penalties, start) ->
        Lasso.path(gram, all, penalties, start == null ? null : start.coefficients(), stopping);
  }

  @Override
  public double loss(Fit fit, HeldOut held) {
    return IntStream.range(0, all.size())
        .mapToDouble(r -> held.error(all.get(r).target(), fit.coefficients().row(r)))
        .average()
        .orElseThrow();
  }
}
