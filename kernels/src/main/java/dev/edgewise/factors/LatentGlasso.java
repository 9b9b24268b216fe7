package dev.edgewise.factors;

import dev.edgewise.graph.EdgePrior;
import dev.edgewise.linalg.Cholesky;
import dev.edgewise.linalg.DenseGram;
import dev.edgewise.linalg.Eigen;
import dev.edgewise.linalg.Gram;
import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.linalg.SparseVector;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.precision.Glasso;
import dev.edgewise.precision.Precision;
import dev.edgewise.selection.GramMethod;
import dev.edgewise.selection.HeldOut;
import dev.edgewise.solving.Anderson;
import dev.edgewise.solving.Certificate;
import dev.edgewise.solving.PathSolver;
import dev.edgewise.solving.Stopping;
import dev.edgewise.solving.Workers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The sparse plus low-rank model of Chandrasekaran, Parrilo and Willsky (2012): minimises {@code
 * -log det(T - L) + tr(S (T - L)) + lambda sum w_ij |T_ij| + gamma tr L} over semidefinite L.
 *
 * <p>Write {@code inverse(T - L) = inverse(T) + B'B}. The optimum is where T is the graphical lasso
 * of {@code S - B'B}, and B holds the {@link Factors} of {@code S - gamma I} given T. These two
 * steps alternate, with {@link Anderson} extrapolation. L has a rank for each eigenvalue of {@code
 * S - inverse(T)} above gamma, so gamma is kept at eigenvalue K + 1, which is the least that allows
 * only K factors. The residual bounds the violation of both conditions, and the problem is convex.
 * A round costs O(N^3).
 *
 * @param loadings K rows to start from. The matrices that it is given are S less their products.
 */
public record LatentGlasso(Glasso glasso, double[][] loadings) implements GramMethod<Precision> {
  private static final int DEPTH = 5;
  private static final int MOST_FAILURES = 20;

  /**
   * The low-rank part that goes with a sparse one.
   *
   * @param penalty gamma
   * @param loadings B, with a row per factor
   */
  public record LowRank(double penalty, double[][] loadings) {}

  private record Step(double penalty, Factors factors) {}

  /**
   * A prior that bars the pairs which stepwise regressions do not find in a remainder, unless they
   * are free of the penalty. Gamma leaves some of the factors in every pair, so the model alone has
   * many weak false edges.
   */
  public static EdgePrior screened(EdgePrior prior, Gram remainder, double samples) {
    int n = remainder.size();
    SparseRows found =
        Stepwise.graph(Stepwise.definite(remainder.dense()), Stepwise.bar(n, samples), samples)
            .adjacency();
    double[] factors = new double[n];
    List<SparseVector> rows = new ArrayList<>();
    for (int i = 0; i < n; i++) {
      int node = i;
      prior.row(node, 0, factors);
      int[] kept =
          IntStream.range(0, n).filter(j -> factors[j] == 0 || found.get(node, j) != 0).toArray();
      rows.add(new SparseVector(kept, Vectors.gather(factors, kept)));
    }
    return new EdgePrior(SparseRows.of(rows), Double.POSITIVE_INFINITY, prior.nonSources(), false);
  }

  @Override
  public PathSolver<Precision> solver(Gram remainder, Workers workers) {
    double[][] covariance = Factors.plus(remainder.dense(), 1, loadings);
    return (penalties, start) ->
        workers.<Double, Precision>map(
            Arrays.stream(penalties).boxed().toList(), penalty -> solve(covariance, penalty));
  }

  @Override
  public double loss(Precision fit, HeldOut held) {
    return fit.loss(held);
  }

  /** That of a fit to a matrix. */
  public LowRank lowRank(Gram remainder, Precision fit) {
    double[][] covariance = Factors.plus(remainder.dense(), 1, loadings);
    Stopping stopping = glasso.stopping();
    Step step = step(covariance, fit, loadings);
    for (int round = 1;
        round < stopping.maxIterations() && step.factors.residual() > stopping.tolerance();
        round++) {
      step = step(covariance, fit, step.factors.directions());
    }
    return new LowRank(step.penalty, step.factors.loadings());
  }

  private Precision solve(double[][] covariance, double penalty) {
    Stopping stopping = glasso.stopping();
    Anderson anderson = new Anderson(DEPTH);
    double[][] remainder = Factors.plus(covariance, -1, loadings);
    double[][] accepted = remainder;
    double[][] move = Matrices.times(remainder, 0);
    double[][] directions = loadings;
    double change = 1;
    int failures = 0;
    for (int round = 1; ; round++) {
      Precision fit = sparse(remainder, penalty, Math.max(stopping.tolerance() / 2, change / 1e4));
      boolean last = round >= stopping.maxIterations();
      if (!fit.certificate().converged()) {
        if (last || round == 1 || ++failures > MOST_FAILURES) {
          return certified(fit, Math.max(change, fit.certificate().residual()));
        }
        // A long move can leave a matrix so indefinite that it has no graphical lasso.
        move = Matrices.times(move, 0.5);
        remainder = Matrices.copy(accepted);
        Matrices.addScaled(1, move, remainder);
        anderson.forget();
        continue;
      }
      Factors factors = step(covariance, fit, directions).factors;
      double[][] image = Factors.plus(covariance, -1, factors.loadings());
      double before = change;
      change = Factors.change(remainder, image);
      double residual = Math.max(change + fit.certificate().residual(), factors.residual());
      if (!(residual > stopping.tolerance()) || last) {
        return certified(fit, residual);
      }
      if (change > 2 * before) {
        anderson.forget();
      }
      directions = factors.directions();
      accepted = remainder;
      move = Anderson.difference(image, remainder);
      remainder = anderson.next(image, move);
    }
  }

  private Precision certified(Precision fit, double residual) {
    return new Precision(
        fit.penalty(),
        fit.lower(),
        fit.logDeterminant(),
        fit.misfit(),
        Double.NaN,
        fit.entryPenalty(),
        Certificate.of(residual, glasso.stopping()));
  }

  private Precision sparse(double[][] remainder, double penalty, double tolerance) {
    return new Glasso(
            glasso.weights(),
            glasso.penalizeDiagonal(),
            glasso.attractive(),
            new Stopping(Math.min(0.1, tolerance), glasso.stopping().maxIterations()),
            glasso.largestComponent())
        .solver(new DenseGram(remainder), Workers.SERIAL)
        .solve(new double[] {penalty}, null)
        .get(0);
  }

  private static Step step(double[][] covariance, Precision fit, double[][] directions) {
    int n = covariance.length;
    double[][] precision = DenseGram.fromLower(fit.lower().dense()).rows();
    double norm = 0;
    for (int i = 0; i < n; i++) {
      norm = Math.max(norm, Arrays.stream(precision[i]).map(Math::abs).sum());
      // A constant node has no entry.
      precision[i][i] = precision[i][i] > 0 ? precision[i][i] : 1;
    }
    double[][] excess = Matrices.copy(covariance);
    try (Cholesky factor = new Cholesky(precision)) {
      Matrices.addScaled(-1, factor.inverse(), excess);
    }
    double gamma = Math.max(0, Eigen.of(excess).values()[n - 1 - directions.length]);
    double[][] shrunk = Matrices.copy(covariance);
    Matrices.addScaled(-gamma, Matrices.identity(n), shrunk);
    return new Step(gamma, Factors.of(shrunk, precision, directions, 1 + gamma * norm));
  }
}
