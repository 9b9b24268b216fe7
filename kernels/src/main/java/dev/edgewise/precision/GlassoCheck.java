package dev.edgewise.precision;

import dev.edgewise.linalg.Cholesky;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.solving.Certificate;
import dev.edgewise.solving.PathSolver;
import java.util.stream.IntStream;

/**
 * Certifies a precision matrix for the graphical lasso by factoring and inverting it, whatever
 * found it.
 */
final class GlassoCheck {
  private final GlassoBlock block;
  private final int n;

  GlassoCheck(GlassoBlock block) {
    this.block = block;
    n = block.size();
  }

  /**
   * The fit with this lower triangle. If that is not positive definite, its diagonal is raised
   * until it is.
   */
  Precision of(SparseRows lower) {
    SparseRows raised = lower;
    for (double share = 1e-14; share < 1e12; share *= 10) {
      try (Cholesky factor = factor(raised)) {
        if (factor.exists()) {
          return assess(raised, factor.logDeterminant(), factor.lowerInverse());
        }
      }
      double[] values = lower.values().clone();
      for (int i = 0; i < n; i++) {
        values[lower.starts()[i + 1] - 1] *= 1 + share;
      }
      raised = new SparseRows(lower.starts(), lower.columns(), values);
    }
    double[] independent = IntStream.range(0, n).mapToDouble(i -> 1 / block.variance(i)).toArray();
    return of(Atoms.lower(independent, new int[0], new int[0], new double[0]));
  }

  private Cholesky factor(SparseRows lower) {
    double[] row = new double[n];
    return new Cholesky(n, i -> lower.scatter(i, row));
  }

  /**
   * The residual is the largest distance of {@code W_ij - S_ij} from the penalty's subdifferential,
   * over the two nodes' deviations.
   */
  private Precision assess(SparseRows lower, double logDeterminant, double[][] inverse) {
    double[] scales =
        IntStream.range(0, n).mapToDouble(i -> 1 / Math.sqrt(block.variance(i))).toArray();
    double[] row = new double[n];
    double[] weights = new double[n];
    double residual = 0;
    double trace = 0;
    double slack = 0;
    Nudge nudge = new Nudge(scales);
    for (int i = 0; i < n; i++) {
      lower.scatter(i, row);
      block.weights().row(i, 0, weights);
      double[] wanted = block.covariance()[i];
      double[] dual = inverse[i];
      double worst = Math.abs(dual[i] - block.variance(i)) * scales[i];
      nudge.add(i, i, row[i], block.variance(i) - dual[i]);
      dual[i] = block.variance(i);
      trace += row[i] * wanted[i];
      for (int j = 0; j < i; j++) {
        double bound = block.bound(weights[j]);
        double offset = dual[j] - wanted[j];
        double pull = block.method().pull(-offset);
        double miss = row[j] == 0 ? pull - bound : Math.abs(offset - Math.copySign(bound, row[j]));
        double before = dual[j];
        if (!(miss <= 0)) {
          worst = Math.max(worst, miss * scales[j]);
          dual[j] = wanted[j] + Math.copySign(bound, row[j] == 0 ? offset : row[j]);
        }
        if (row[j] != 0 || dual[j] != before) {
          nudge.add(i, j, row[j], dual[j] - before);
        }
        if (row[j] != 0) {
          trace += 2 * row[j] * wanted[j];
          slack += 2 * bound * Math.abs(row[j]);
        }
      }
      slack += block.diagonal() * row[i];
      residual = Math.max(residual, worst * scales[i]);
    }
    double misfit = trace - logDeterminant;
    double dualValue =
        nudge.curvature() < 1e-12 * n
            ? nudge.slope - nudge.curvature() - logDeterminant
            : dualValue(inverse);
    double gap = Math.max(0, misfit + slack - n - dualValue);
    // Under a penalty that is itself below the tolerance, any nearly singular T has a small
    // residual.
    if (gap / n > Math.sqrt(block.stopping().tolerance())) {
      residual = Math.max(residual, gap / n);
    }
    return new Precision(
        block.penalty(),
        lower,
        logDeterminant,
        misfit,
        gap,
        block.penalty() == PathSolver.SPARSEST ? 0 : block.penalty(),
        Certificate.of(residual, block.stopping()));
  }

  /**
   * The change D that moves the inverse of T onto its constraints. While it is small, it raises the
   * log determinant by at least {@code tr(TD) - |T|^2 |D|^2}, which spares a factorisation. The
   * norms are the spectral and the Frobenius one, of standardised nodes.
   */
  private static final class Nudge {
    private final double[] scales;
    private final double[] rowSizes;
    private double slope;
    private double squares;

    Nudge(double[] scales) {
      this.scales = scales;
      rowSizes = new double[scales.length];
    }

    void add(int i, int j, double precision, double change) {
      int copies = i == j ? 1 : 2;
      double unit = scales[i] * scales[j];
      slope += copies * precision * change;
      squares += copies * (change * unit) * (change * unit);
      rowSizes[i] += Math.abs(precision) / unit;
      rowSizes[j] += (copies - 1) * Math.abs(precision) / unit;
    }

    double curvature() {
      return Math.pow(Vectors.largest(rowSizes), 2) * squares;
    }
  }

  /**
   * The log determinant of a feasible W, which bounds the minimum from below.
   *
   * <p>It is that of the inverse moved onto its constraints. Where that is not positive definite,
   * the solver's start stands in.
   */
  private double dualValue(double[][] feasible) {
    try (Cholesky factor = new Cholesky(feasible)) {
      if (factor.exists()) {
        return factor.logDeterminant();
      }
    }
    return FeasibleDual.of(block).logDeterminant(block);
  }
}
