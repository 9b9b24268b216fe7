package dev.edgewise.jobs.methods.directed;

import dev.edgewise.directed.Sem;
import dev.edgewise.graph.EdgePrior;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.fit.GraphResult;
import dev.edgewise.jobs.fit.PenalizedFit;
import dev.edgewise.jobs.fit.PenaltySelector;
import dev.edgewise.jobs.fit.problems.GramData;
import dev.edgewise.jobs.fit.problems.LassoProblem;
import dev.edgewise.jobs.table.GraphTables;
import dev.edgewise.lasso.Fit;
import dev.edgewise.lasso.Regression;
import dev.edgewise.moments.Moments;
import dev.edgewise.selection.Regressions;
import dev.edgewise.solving.Certificate;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A fitted structural equation model, for signals or for cascades.
 *
 * @param first the fit of the plain lasso, which is the pilot of an adaptive one
 */
public record SemFit(Sem sem, PenalizedFit<Fit> fitted, Fit first) {
  /**
   * A reversed edge tends to enter before the true one. Counting some shrinkage carries the path on
   * until the true one outweighs it.
   */
  private static final double SHRINKAGE = 0.05;

  /**
   * Fits the model whose nodes and inputs are the moments' variables.
   *
   * @param earlier the fit to the period before, to start from
   */
  public static SemFit of(
      PenaltySelector selector,
      Sem sem,
      GramData data,
      EdgePrior prior,
      boolean adaptive,
      @Nullable SemFit earlier) {
    Function<List<Regression>, LassoProblem> lassos =
        regressions ->
            new LassoProblem(
                data,
                new Regressions(regressions, selector.options().stopping())
                    .restricted(prior, sem.nodes()),
                fit -> sem.graph(fit.coefficients()),
                sem.nodes(),
                1,
                SHRINKAGE);
    PenalizedFit<Fit> first =
        (adaptive ? selector.pilot() : selector)
            .fit(lassos.apply(sem.regressions()), earlier == null ? null : earlier.first);
    return new SemFit(
        sem,
        adaptive
            ? selector.fit(lassos.apply(sem.reweighted(first.fit().coefficients())), null)
            : first,
        first.fit());
  }

  /** Says which nodes have nothing to tell cause from effect. */
  public static void warnOfMissingInputs(
      Journal journal, List<String> nodes, Sem sem, Moments moments, String flags) {
    List<String> lacking =
        IntStream.range(0, nodes.size())
            .filter(
                node ->
                    sem.inputs()[node] == Sem.NO_INPUT || moments.isConstant(sem.inputs()[node]))
            .mapToObj(nodes::get)
            .toList();
    if (lacking.size() == nodes.size()) {
      journal.warn(
          "without exogenous inputs that vary, direction is not identified: an edge may point"
              + " either way. Give them with "
              + flags
              + ".");
    } else if (!lacking.isEmpty()) {
      journal.warn(
          "the direction of edges is not identified at "
              + Words.count(lacking.size(), "node")
              + " whose exogenous input is absent or constant: "
              + Words.names(lacking)
              + ".");
    }
  }

  public double omega(int node) {
    return sem.omega(fitted.fit().coefficients(), node);
  }

  /** Its tables, with the certificate of both stages. */
  public GraphResult result(List<String> nodes, long samples) {
    Certificate last = fitted.fit().certificate();
    return fitted
        .tables(
            GraphResult.of(
                    nodes,
                    samples,
                    fitted.graph(),
                    last.converged() ? first.certificate().and(last) : last)
                .withTable(
                    GraphTables.coefficients(nodes, sem.effects(fitted.fit().coefficients()))))
        .withVertices(table -> table.number("omega", this::omega));
  }
}
