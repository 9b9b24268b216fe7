package dev.edgewise.linalg;

import java.util.Arrays;

/** Reshapes matrices that are held as arrays of rows. */
public final class Matrices {
  private Matrices() {}

  /** A copy of a square matrix in the corner of a larger one of zeros. */
  public static double[][] enlarged(double[][] square, int size) {
    double[][] larger = new double[size][];
    for (int i = 0; i < size; i++) {
      larger[i] = i < square.length ? Arrays.copyOf(square[i], size) : new double[size];
    }
    return larger;
  }

  /** Row i of the result holds the entries 0 to i of column i of a square block. */
  public static double[][] triangle(Block symmetric) {
    double[][] rows = new double[symmetric.rows()][];
    for (int i = 0; i < rows.length; i++) {
      rows[i] = new double[i + 1];
      symmetric.read(i, rows[i], i + 1);
    }
    return rows;
  }

  /** A copy with every entry multiplied. */
  public static double[][] times(double[][] rows, double factor) {
    double[][] scaled = new double[rows.length][];
    for (int i = 0; i < rows.length; i++) {
      scaled[i] = new double[rows[i].length];
      Vectors.addScaled(factor, rows[i], scaled[i], 0, scaled[i].length);
    }
    return scaled;
  }
}
