package dev.edgewise.selection;

import dev.edgewise.lasso.Fit;
import dev.edgewise.lasso.Regression;
import dev.edgewise.linalg.Gram;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.linalg.SparseVector;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.moments.Centre;
import dev.edgewise.moments.Moments;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Cross-validation that respects time: each block of samples is predicted by a fit to all the
 * blocks before it.
 *
 * <p>It wraps the solver of the whole data, and solves the folds at whatever penalties that one is
 * asked for. The score is the held-out squared error as a share of each target's variance, averaged
 * over targets and samples. It needs the blocks' moments alone.
 */
public final class CrossValidation implements PathSolver, Criterion {
  private final PathSolver whole;
  private final List<Regression> regressions;
  private final Moments all;
  private final double[] scales;
  private final double smallestVariance;
  private final List<Fold> folds = new ArrayList<>();
  private final Map<Double, Double> scores = new HashMap<>();
  private double emptyScore = Double.NaN;

  private static final class Fold {
    final PathSolver solver;
    final Centre trained;
    final Moments held;
    @Nullable SparseRows last;

    Fold(PathSolver solver, Centre trained, Moments held) {
      this.solver = solver;
      this.trained = trained;
      this.held = held;
    }
  }

  /**
   * Prepares the folds.
   *
   * @param blocks at least two sets of moments with samples, in order of time
   * @param solvers makes the solver of the regressions on a Gram matrix
   */
  public CrossValidation(
      List<Moments> blocks,
      boolean standardize,
      List<Regression> regressions,
      Function<Gram, PathSolver> solvers) {
    this.regressions = regressions;
    all = blocks.stream().reduce(Moments::merge).orElseThrow();
    // All folds take the scale of the whole, so that a penalty means the same in each.
    scales = all.scales(standardize);
    Gram gram = all.gram(scales);
    smallestVariance = gram.smallestVariance();
    whole = solvers.apply(gram);
    Moments before = blocks.get(0);
    for (Moments block : blocks.subList(1, blocks.size())) {
      folds.add(new Fold(solvers.apply(before.gram(scales)), before.centre(), block));
      before = before.merge(block);
    }
  }

  /** Of the whole data, on the scale that is solved. */
  public double smallestVariance() {
    return smallestVariance;
  }

  @Override
  public List<Fit> solve(double[] penalties, @Nullable SparseRows start) {
    double[] errors = new double[penalties.length];
    double heldOut = folds.stream().mapToDouble(fold -> fold.held.centre().weight()).sum();
    for (Fold fold : folds) {
      List<Fit> fits = fold.solver.solve(penalties, fold.last);
      fold.last = fits.get(fits.size() - 1).coefficients();
      Arrays.setAll(
          errors,
          k -> errors[k] + error(fold, fits.get(k).coefficients()) / heldOut / regressions.size());
    }
    List<Fit> fits = whole.solve(penalties, start);
    for (int k = 0; k < penalties.length; k++) {
      if (penalties[k] == Double.MAX_VALUE) {
        emptyScore = errors[k];
      } else {
        scores.put(penalties[k], errors[k]);
      }
    }
    return fits;
  }

  /**
   * A penalty that was never asked for is the top of the path, which stands for the graph without
   * edges.
   */
  @Override
  public double score(Fit fit) {
    return scores.getOrDefault(fit.penalty(), emptyScore);
  }

  /** The sum over targets of the held-out sum of squares, each over the target's variance. */
  private double error(Fold fold, SparseRows coefficients) {
    double[] shift = fold.trained.shiftTo(fold.held.centre());
    double sum = 0;
    for (int r = 0; r < regressions.size(); r++) {
      int target = regressions.get(r).target();
      SparseVector row = coefficients.row(r);
      int[] variables = Arrays.copyOf(row.indices(), row.size() + 1);
      variables[row.size()] = target;
      double[] residual =
          IntStream.range(0, variables.length)
              .mapToDouble(
                  k ->
                      k < row.size() ? -row.values()[k] * scales[target] / scales[variables[k]] : 1)
              .toArray();
      double bias = Vectors.dot(residual, Vectors.gather(shift, variables), 0, residual.length);
      double squares =
          fold.held.scatter().quadratic(new SparseVector(variables, residual))
              + fold.held.centre().weight() * bias * bias;
      sum += all.isConstant(target) ? 0 : squares / all.variance(target);
    }
    return sum;
  }
}
