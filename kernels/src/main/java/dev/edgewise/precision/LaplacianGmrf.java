package dev.edgewise.precision;

import dev.edgewise.graph.EdgePrior;
import dev.edgewise.linalg.Gram;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.selection.GramMethod;
import dev.edgewise.selection.HeldOut;
import dev.edgewise.solving.PathSolver;
import dev.edgewise.solving.Stopping;
import dev.edgewise.solving.Workers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A Gaussian model whose precision matrix T has no positive entry off its diagonal (Egilmez, Pavez
 * and Ortega 2017): minimises {@code tr(ST) - log det T} and a penalty on the edge weights {@code w
 * = -T_ij}.
 *
 * @param allowed what multiplies lambda for each pair, and is infinite for those that cannot be
 *     edges
 */
public record LaplacianGmrf(Model model, Penalty penalty, EdgePrior allowed, Stopping stopping)
    implements GramMethod<Precision> {
  /** What T may be. */
  public enum Model {
    /** A Laplacian L. The determinant is that of {@code L + 11' / N}. */
    COMBINATORIAL,
    /** A Laplacian plus a multiple of the identity (Lake and Tenenbaum 2010). */
    LOADED,
    /** Any M-matrix (Slawski and Hein 2015). */
    GENERALIZED
  }

  /** What is added to the objective. */
  public enum Penalty {
    NONE,
    /**
     * Lambda times the sum of {@code |T_ij|} over i != j, and for the loaded model over i = j too.
     */
    L1,
    /**
     * The minimax concave penalty (Zhang 2010), which leaves strong edges alone. It is not convex,
     * and each fit starts from the unpenalised one.
     */
    MCP
  }

  /** Two nodes that are so alike that the weight between them would be infinite, or none. */
  public int[] twins(Gram gram, boolean penalised) {
    int[] nodes = varying(gram);
    boolean bounded = penalised && penalty == Penalty.L1;
    return bounded && (allowed.isEmpty() || model == Model.LOADED)
        ? new int[0]
        : Vectors.gather(nodes, problem(gram, nodes).twins(bounded));
  }

  @Override
  public PathSolver<Precision> solver(Gram gram, Workers workers) {
    int[] nodes = varying(gram);
    LaplacianProblem problem = problem(gram, nodes);
    List<Precision> unpenalised = new ArrayList<>();
    return (penalties, start) -> {
      if (penalty != Penalty.L1 && unpenalised.isEmpty()) {
        unpenalised.addAll(
            workers.<LaplacianProblem, Precision>map(List.of(problem), given -> given.solve(null)));
      }
      Precision first = unpenalised.isEmpty() ? null : unpenalised.get(0);
      List<Precision> fits =
          penalty == Penalty.NONE
              ? Collections.nCopies(penalties.length, first)
              : workers.map(
                  Arrays.stream(penalties).mapToObj(problem::at).toList(),
                  given -> given.solve(first));
      return IntStream.range(0, penalties.length)
          .mapToObj(
              k ->
                  Precision.ofBlocks(
                      penalties[k], gram.size(), List.of(nodes), List.of(fits.get(k)), 0))
          .toList();
    };
  }

  @Override
  public double loss(Precision fit, HeldOut held) {
    return fit.loss(held);
  }

  private LaplacianProblem problem(Gram gram, int[] nodes) {
    return LaplacianProblem.of(
        model, penalty, gram.submatrix(nodes), allowed.among(nodes), stopping);
  }

  private static int[] varying(Gram gram) {
    return IntStream.range(0, gram.size()).filter(i -> gram.entry(i, i) > 0).toArray();
  }
}
