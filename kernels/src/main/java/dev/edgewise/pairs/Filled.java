package dev.edgewise.pairs;

import dev.edgewise.linalg.Vectors;
import java.util.stream.IntStream;

/** Keeps every value, in the rows of a matrix. */
record Filled(double[][] rows) implements PairCollector<Filled> {
  @Override
  public void accept(int row, int first, int count, double[] values) {
    System.arraycopy(values, 0, rows[row], first, count);
  }

  @Override
  public Filled plus(Filled other) {
    IntStream.range(0, rows.length)
        .forEach(i -> Vectors.addScaled(1, other.rows[i], rows[i], 0, i));
    return this;
  }
}
