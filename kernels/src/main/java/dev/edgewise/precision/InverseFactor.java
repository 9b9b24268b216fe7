package dev.edgewise.precision;

import dev.edgewise.linalg.SparseRows;
import dev.edgewise.linalg.Vectors;
import java.io.Serializable;
import java.util.Optional;

/**
 * What an approximate inverse Cholesky factor G (Kolotilina and Yeremin 1993) proves of a sparse
 * symmetric T. Only sums over G are kept.
 *
 * <p>Row j of G solves {@code T g = e_j} on the nodes up to j, and leaves row j of a residual R.
 * Both are scaled so that {@code G T G'} has a unit diagonal. Above the diagonal it is then {@code
 * -G R'}, so its eigenvalues are within {@code 2 |G| |R|} of 1, in the spectral norms of the
 * entries' sizes.
 *
 * @param logDeterminant of T, with an error of the second order in R
 */
record InverseFactor(Sizes factor, Sizes residual, double logDeterminant) implements Serializable {
  private static final double COARSEST = 1e-2;
  private static final double FINEST = 1e-7;

  /** For the sizes A of a matrix's entries, the row sums and the trace of {@code A'A}. */
  private static final class Sizes implements Serializable {
    private static final long serialVersionUID = 1;
    private final double[] rowSums;

    private double squares;

    Sizes(int n) {
      rowSums = new double[n];
    }

    void addRow(LocalSolver solver, double[] row, double scale) {
      double sum = 0;
      for (int k = 0; k < solver.count(); k++) {
        sum += Math.abs(row[solver.reached(k)]) * scale;
      }
      for (int k = 0; k < solver.count(); k++) {
        double size = Math.abs(row[solver.reached(k)]) * scale;
        rowSums[solver.reached(k)] += size * sum;
        squares += size * size;
      }
    }

    Sizes plus(Sizes other) {
      Vectors.addScaled(1, other.rowSums, rowSums, 0, rowSums.length);

      squares += other.squares;
      return this;
    }

    /** Either bounds the square of the spectral norm. */
    double norm() {
      return Math.sqrt(Math.min(squares, Vectors.largest(rowSums)));
    }
  }

  /** A positive number that no eigenvalue is below, or nothing if none can be proved. */
  static Optional<Double> floor(SparseRows matrix, NodeRanges ranges) {
    for (double goal = COARSEST; goal > FINEST; ) {
      Optional<InverseFactor> found = of(matrix, goal, ranges);
      if (found.isEmpty()) {
        break;
      }
      double norm = found.get().factor.norm();
      double spread = 2 * norm * found.get().residual.norm();
      if (spread <= 0.5) {
        return Optional.of((1 - spread) / (norm * norm));
      }
      goal *= Math.max(0.05, 0.2 / spread);
    }
    return Optional.empty();
  }

  /** From rows whose residuals are no longer than the goal; nothing if a solve fails. */
  static Optional<InverseFactor> of(SparseRows matrix, double goal, NodeRanges ranges) {
    return ranges
        .map(matrix.rowCount(), (from, to) -> rows(matrix, goal, from, to))
        .flatMap(parts -> parts.stream().reduce(InverseFactor::plus));
  }

  private static Optional<InverseFactor> rows(SparseRows matrix, double goal, int from, int to) {
    LocalSolver solver = new LocalSolver(matrix);
    Sizes factor = new Sizes(matrix.rowCount());
    Sizes residual = new Sizes(matrix.rowCount());
    double logDeterminant = 0;
    for (int j = from; j < to; j++) {
      if (!solver.solve(j, j + 1, goal)) {
        return Optional.empty();
      }
      double own = solver.solution()[j];
      double square = own - solver.column().dot(solver.residual());
      if (!(own > 0 && square > 0)) {
        return Optional.empty();
      }
      factor.addRow(solver, solver.solution(), 1 / Math.sqrt(square));
      residual.addRow(solver, solver.residual(), 1 / Math.sqrt(square));
      logDeterminant += Math.log(square / (own * own));
    }
    return Optional.of(new InverseFactor(factor, residual, logDeterminant));
  }

  private InverseFactor plus(InverseFactor other) {
    return new InverseFactor(
        factor.plus(other.factor),
        residual.plus(other.residual),
        logDeterminant + other.logDeterminant);
  }
}
