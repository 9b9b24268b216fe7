package dev.edgewise.linalg;

import java.util.function.IntFunction;

/** The factor of a dense positive definite matrix, in the back end's memory. */
public final class Cholesky implements AutoCloseable {
  private final Block factor;
  private final boolean exists;

  /** Factors a symmetric matrix, of which row i need hold only the entries 0 to i. */
  public Cholesky(double[][] symmetric) {
    this(symmetric.length, i -> symmetric[i]);
  }

  /** The same for rows that are made on demand, perhaps all in one array. */
  public Cholesky(int size, IntFunction<double[]> rows) {
    factor = Backend.get().allocate(size, size);
    boolean finite = true;
    for (int i = 0; i < size; i++) {
      double[] row = rows.apply(i);
      finite &= Vectors.isFinite(row, i + 1);
      factor.write(i, row, i + 1);
    }
    exists = finite && Backend.get().cholesky(factor) == size;
  }

  /** Whether the matrix is positive definite. If not, nothing else may be called. */
  public boolean exists() {
    return exists;
  }

  public double logDeterminant() {
    double[] column = new double[factor.rows()];
    double sum = 0;
    for (int i = 0; i < column.length; i++) {
      factor.read(i, column, i + 1);
      sum += 2 * Math.log(column[i]);
    }
    return sum;
  }

  /** The solution for each right-hand side. */
  public double[][] solve(double[][] sides) {
    try (Block block = Matrices.block(sides, factor.rows())) {
      Backend.get().solveFactored(factor, block);
      return Matrices.rows(block);
    }
  }

  /** Both triangles of the inverse. This uses up the factor, so call it last. */
  public double[][] inverse() {
    return inverse(new double[factor.rows()][factor.rows()]);
  }

  /** The same with only the entries 0 to i in row i. */
  public double[][] lowerInverse() {
    Backend.get().invertFactored(factor);
    return Matrices.triangle(factor);
  }

  /** Both triangles, written over an existing matrix. */
  public double[][] inverse(double[][] target) {
    Backend.get().invertFactored(factor);
    for (int i = 0; i < target.length; i++) {
      factor.read(i, target[i], i + 1);
    }
    return DenseGram.fromLower(target).rows();
  }

  @Override
  public void close() {
    factor.close();
  }
}
