package dev.edgewise.glm;

import dev.edgewise.graph.EdgePrior;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.linalg.SparseVector;
import dev.edgewise.moments.Marginal;
import dev.edgewise.selection.Trial;
import dev.edgewise.solving.PathSolver;
import dev.edgewise.solving.Stopping;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A regression of each node on all the others by its own family: minimises the mean of half the
 * deviance plus {@code lambda |b|_1}, with an intercept (Ravikumar, Wainwright and Lafferty 2010;
 * Yang and others 2014).
 *
 * <p>The nodes take their steps together, so that one pass over the rows serves all.
 *
 * @param responses how many of the first variables are regressed
 * @param firstPredictor those before it are no predictors
 * @param prior multiplies the penalty of variable v, which is node {@code v % responses}
 */
public record Glm(
    List<Variable> variables,
    boolean standardize,
    Stopping stopping,
    int responses,
    int firstPredictor,
    EdgePrior prior)
    implements Serializable {
  /** A predictor that moves eta by more over one deviation has odds that no sample supports. */
  private static final double SEPARATING = 7;

  public static Glm of(
      List<Family> families, List<Marginal> values, boolean standardize, Stopping stopping) {
    return new Glm(
        IntStream.range(0, families.size())
            .mapToObj(i -> Variable.of(families.get(i), values.get(i), standardize))
            .toList(),
        standardize,
        stopping,
        families.size(),
        0,
        EdgePrior.NONE);
  }

  /** The same with only some responses and predictors. */
  public Glm regressing(int count, int first) {
    return new Glm(variables, standardize, stopping, count, first, prior);
  }

  /** The same under what is known of the edges. */
  public Glm restricted(EdgePrior known) {
    return new Glm(variables, standardize, stopping, responses, firstPredictor, known);
  }

  /** The same model, centred and scaled for other samples. */
  public Glm on(List<Marginal> values) {
    return of(variables.stream().map(Variable::family).toList(), values, standardize, stopping)
        .regressing(responses, firstPredictor)
        .restricted(prior);
  }

  /** Where some consecutive nodes start, from a fit of all nodes or from none. */
  public static List<Likelihood.Point> starts(int from, int to, @Nullable GlmFit earlier) {
    return IntStream.range(from, to)
        .mapToObj(
            node ->
                earlier == null
                    ? new Likelihood.Point(node, 0, SparseVector.EMPTY)
                    : earlier.point(node))
        .toList();
  }

  /** Solves all nodes on the calling thread, apart from what the likelihood hands out. */
  public PathSolver<GlmFit> solver(Likelihood data) {
    return (penalties, start) -> path(data, starts(0, responses, start), penalties);
  }

  /** A fit of some nodes at each penalty in turn. */
  public List<GlmFit> path(Likelihood data, List<Likelihood.Point> starts, double[] penalties) {
    List<GlmSolver> solvers = starts.stream().map(start -> new GlmSolver(this, start)).toList();
    List<List<GlmFit>> paths =
        solvers.stream().<List<GlmFit>>map(solver -> new ArrayList<>()).toList();
    List<Integer> open = new ArrayList<>(IntStream.range(0, solvers.size()).boxed().toList());
    while (!open.isEmpty()) {
      List<Likelihood.Expansion> expansions =
          data.expand(open.stream().map(k -> solvers.get(k).question()).toList());
      for (int at = 0; at < open.size(); at++) {
        GlmSolver solver = solvers.get(open.get(at));
        List<GlmFit> path = paths.get(open.get(at));
        solver.answer(expansions.get(at));
        while (path.size() < penalties.length && solver.finishes(penalties[path.size()])) {
          path.add(solver.fit());
        }
      }
      open.removeIf(k -> paths.get(k).size() == penalties.length);
    }
    return GlmFit.stackPaths(paths);
  }

  /**
   * The method on some rows, with others held out. Its loss is each node's deviance as a share of
   * that without predictors, averaged over the nodes.
   */
  public Trial<GlmFit> trial(Likelihood trained, Likelihood held) {
    List<Likelihood.Point> blank = starts(0, responses, null);
    double weight =
        held.expand(blank).stream().mapToDouble(Likelihood.Expansion::weight).max().orElseThrow();
    return new Trial<>(
        solver(trained),
        fit -> {
          List<Likelihood.Expansion> losses = held.expand(starts(0, responses, fit));
          return IntStream.range(0, losses.size())
              .mapToDouble(
                  node ->
                      fit.baselines()[node] > 0
                          ? losses.get(node).loss() / weight / fit.baselines()[node]
                          : 0)
              .average()
              .orElseThrow();
        },
        weight);
  }

  /**
   * The coefficients as standardised effects: by how many deviations the response's mean moves over
   * one deviation of the predictor.
   */
  public SparseRows effects(GlmFit fit) {
    return fit.fit()
        .coefficients()
        .map(
            (i, j, value) ->
                value * variables.get(i).sensitivity() * variables.get(j).predictorDeviation());
  }

  /** A node's intercept for values that are neither centred nor scaled. */
  public double plainIntercept(GlmFit fit, int node) {
    Variable own = variables.get(node);
    SparseVector row = fit.fit().coefficients().row(node);
    return fit.intercepts()[node]
        + (own.family() == Family.GAUSSIAN ? own.mean() : 0)
        - IntStream.range(0, row.size())
            .mapToDouble(k -> row.values()[k] * variables.get(row.indices()[k]).mean())
            .sum();
  }

  /**
   * Whether others predict a binary node so well that only the penalty or the tolerance bounds its
   * coefficients.
   */
  public boolean isSeparated(GlmFit fit, int node) {
    SparseVector row = fit.fit().coefficients().row(node);
    return variables.get(node).family() == Family.BERNOULLI
        && IntStream.range(0, row.size())
            .anyMatch(
                k ->
                    Math.abs(row.values()[k]) * variables.get(row.indices()[k]).predictorDeviation()
                        > SEPARATING);
  }

  /** The smallest scale that a penalty can have for a node that varies. */
  public double smallestVariance() {
    return variables.stream()
        .mapToDouble(variable -> Math.pow(variable.predictorDeviation(), 2))
        .filter(variance -> variance > 0)
        .min()
        .orElse(1);
  }
}
