package dev.edgewise.precision;

import dev.edgewise.graph.Graph;
import dev.edgewise.graph.Rule;
import dev.edgewise.lasso.Regression;
import dev.edgewise.lasso.Regressor;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.linalg.SparseVector;
import dev.edgewise.solving.Stopping;
import dev.edgewise.statistical.Neighborhood;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Maximises {@code log det W} within {@code |W_ij - S_ij| <= lambda w_ij}, a column at a time, each
 * by a lasso on W itself (Banerjee, El Ghaoui and d'Aspremont 2008).
 *
 * <p>It starts from a {@link FeasibleDual}, and an exact step keeps W feasible and positive
 * definite. Steps are lengthened by over-relaxation, which about halves the sweeps, and a lasso is
 * solved only to a hundredth of the last sweep's change. Should that ever cost definiteness, it
 * starts again with exact steps. A sweep costs O(N) per nonzero of T.
 */
final class BlockDescent implements AutoCloseable {
  private static final double RELAXATION = 1.35;

  /** With no new low in the change for so many sweeps, rounding has the upper hand. */
  private static final int PATIENCE = 20;

  private static final int LASSO_SWEEPS = 100;

  private final GlassoBlock block;
  private final int n;
  private final WorkingCovariance dual;
  private final Regressor regressor;
  private final SparseVector[] coefficients;
  private final double[] diagonal;
  private final double[] scales;
  private final double[] moves;
  private boolean relaxed = true;
  private int sweeps;
  private double lastChange = 1;

  BlockDescent(GlassoBlock block) {
    this.block = block;
    n = block.size();
    dual = new WorkingCovariance(n);
    coefficients = new SparseVector[n];
    diagonal = new double[n];
    moves = new double[n];
    scales = IntStream.range(0, n).mapToDouble(i -> 1 / Math.sqrt(block.variance(i))).toArray();
    begin();
    regressor = new Regressor(dual);
  }

  /**
   * Sweeps until no entry changes by more than the goal, relative to its nodes' scale, or until it
   * must give up. Returns the last change.
   */
  double run(double goal) {
    double lowest = Double.POSITIVE_INFINITY;
    for (int idle = 0; sweeps < block.stopping().maxIterations() && idle < PATIENCE; idle++) {
      double change = sweep(relaxed && sweeps > 1 ? RELAXATION : 1);
      sweeps++;
      if (Double.isNaN(change)) {
        if (!relaxed) {
          break;
        }
        relaxed = false;
        lowest = Double.POSITIVE_INFINITY;
        begin();
      } else if (change <= goal) {
        return change;
      } else if (change < lowest) {
        lowest = change;
        idle = 0;
      }
    }
    return Double.POSITIVE_INFINITY;
  }

  /** The lower triangle of T, each entry the mean of what its two columns say. */
  SparseRows precision() {
    SparseRows columns = SparseRows.of(Arrays.asList(coefficients));
    Graph edges = Neighborhood.graph(columns, Rule.OR);
    double[] values = new double[edges.edgeCount()];
    Arrays.setAll(
        values,
        e -> {
          int i = edges.sources()[e];
          int j = edges.targets()[e];
          return -(columns.get(i, j) * diagonal[i] + columns.get(j, i) * diagonal[j]) / 2;
        });
    return Atoms.lower(diagonal, edges.sources(), edges.targets(), values);
  }

  @Override
  public void close() {
    regressor.close();
  }

  private void begin() {
    FeasibleDual.of(block).fill(block, dual.restart());
    Arrays.fill(coefficients, SparseVector.EMPTY);
    Arrays.setAll(diagonal, i -> 1 / block.variance(i));
    lastChange = 1;
  }

  /** Returns the largest change, or NaN if W has ceased to be positive definite. */
  private double sweep(double relaxation) {
    double needed = relaxed ? lastChange : Math.min(block.stopping().tolerance(), lastChange);
    Stopping exact = new Stopping(Math.max(1e-15, needed / 100), LASSO_SWEEPS);
    double[] weights = new double[n];
    double[] bounds = new double[n];
    double largest = 0;
    for (int j = 0; j < n; j++) {
      double[] wanted = block.covariance()[j];
      Regression regression =
          block.method().attractive()
              ? Regression.on(j, 0, n).withoutNegatives()
              : Regression.on(j, 0, n);
      if (block.weights().isPlain(j)) {
        Arrays.fill(bounds, block.penalty());
      } else {
        regression = regression.weighted(block.weights().row(j, 0, weights));
        Arrays.setAll(bounds, k -> block.bound(weights[k]));
      }
      double[] column = dual.open(j, wanted);
      Regressor.Solution lasso =
          regressor.solve(regression, block.penalty(), coefficients[j], exact);
      SparseVector found = lasso.coefficients();
      double left = block.variance(j) - found.dot(wanted) + found.dot(lasso.pulls());
      if (!(left > 0)) {
        dual.close(j);
        return Double.NaN;
      }
      coefficients[j] = found.sorted();
      diagonal[j] = 1 / left;
      double own = column[j];
      lasso.pulls()[j] = wanted[j] - own;
      largest =
          Math.max(largest, scales[j] * step(column, wanted, lasso.pulls(), bounds, relaxation));
      column[j] = own;
      dual.close(j);
    }
    lastChange = largest;
    return largest;
  }

  /**
   * Moves a column to {@code wanted - pulls} and beyond, within its bounds. Returns the largest
   * scaled distance to that point.
   */
  private double step(
      double[] column, double[] wanted, double[] pulls, double[] bounds, double relaxation) {
    // Loops without branches, which the compiler vectorises.
    for (int k = 0; k < n; k++) {
      moves[k] = wanted[k] - pulls[k] - column[k];
    }
    double reach = block.method().attractive() ? Double.POSITIVE_INFINITY : 0;
    for (int k = 0; k < n; k++) {
      double offset = (relaxation - 1) * moves[k] - pulls[k];
      column[k] = wanted[k] + Math.min(bounds[k] + reach, Math.max(-bounds[k], offset));
    }
    double largest = 0;
    for (int k = 0; k < n; k++) {
      // A new largest is rare, so this branch costs less than Math.max.
      if (Math.abs(moves[k]) * scales[k] > largest) {
        largest = Math.abs(moves[k]) * scales[k];
      }
    }
    return largest;
  }
}
