package dev.edgewise.linalg;

import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A symmetric positive semidefinite matrix, as the solvers read it. Safe to share among threads.
 */
public interface Gram extends Serializable {
  int size();

  double entry(int row, int column);

  /**
   * Sets {@code target[k]} to the entry at {@code (row, columns[k])} for each k below {@code
   * count}.
   */
  void gather(int row, int[] columns, int count, double[] target);

  /** The smallest positive diagonal entry, or 1 if there is none. */
  default double smallestVariance() {
    return IntStream.range(0, size())
        .mapToDouble(i -> entry(i, i))
        .filter(variance -> variance > 0)
        .min()
        .orElse(1);
  }

  /** The workspace with which one thread multiplies by this matrix. */
  Multiplier multiplier();

  /** Products of the matrix with sparse vectors. */
  interface Multiplier extends AutoCloseable {
    /** How many vectors one call takes at most, and should be given. */
    int batchSize();

    /** Fills each of {@code products} with the leading entries of the matrix times its vector. */
    void multiply(List<SparseVector> vectors, List<double[]> products);

    @Override
    void close();
  }
}
