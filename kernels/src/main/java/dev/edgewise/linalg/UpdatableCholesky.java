package dev.edgewise.linalg;

/**
 * The factor R of a positive definite {@code A = R'R} that gains and loses variables, each in
 * O(k^2).
 *
 * <p>A removal restores the triangle with Givens rotations.
 */
public final class UpdatableCholesky {
  /**
   * A variable counts as a combination of the others when less than this share of its diagonal
   * entry is left.
   */
  public static final double DEPENDENT = 1e-12;

  private double[][] upper = new double[0][];
  private int size;
  private final double dependent;

  public UpdatableCholesky() {
    this(DEPENDENT);
  }

  /** With another share than {@link #DEPENDENT}. */
  public UpdatableCholesky(double dependent) {
    this.dependent = dependent;
  }

  public int size() {
    return size;
  }

  /** Keeps only the first variables. */
  public void truncate(int count) {
    size = Math.min(size, count);
  }

  /**
   * Appends a variable, unless it depends on the present ones.
   *
   * @param column its entries with the present variables; overwritten by {@code R^-T column}
   * @return whether it was appended
   */
  public boolean append(double[] column, double diagonal) {
    solveLower(column);
    double pivot = diagonal - Vectors.dot(column, column, 0, size);
    if (!(pivot > dependent * diagonal)) {
      return false;
    }
    if (size == upper.length) {
      upper = Matrices.enlarged(upper, Math.max(16, 2 * size));
    }
    for (int i = 0; i < size; i++) {
      upper[i][size] = column[i];
    }
    upper[size][size] = Math.sqrt(pivot);
    size++;
    return true;
  }

  /** Removes the variable at a position; later ones move down by one. */
  public void remove(int position) {
    size--;
    for (int i = 0; i <= size; i++) {
      int from = Math.max(position + 1, i);
      System.arraycopy(upper[i], from, upper[i], from - 1, size + 1 - from);
    }
    for (int i = position; i < size; i++) {
      double[] top = upper[i];
      double[] bottom = upper[i + 1];
      double length = Math.sqrt(top[i] * top[i] + bottom[i] * bottom[i]);
      double cos = top[i] / length;
      double sin = bottom[i] / length;
      for (int j = i; j < size; j++) {
        double t = top[j];
        double b = bottom[j];
        top[j] = cos * t + sin * b;
        bottom[j] = cos * b - sin * t;
      }
    }
  }

  /** Overwrites x with {@code R^-T x}. */
  public void solveLower(double[] x) {
    for (int i = 0; i < size; i++) {
      x[i] /= upper[i][i];
      Vectors.addScaled(-x[i], upper[i], x, i + 1, size);
    }
  }

  /** Overwrites x with {@code R^-1 x}. */
  public void solveUpper(double[] x) {
    for (int i = size - 1; i >= 0; i--) {
      x[i] = (x[i] - Vectors.dot(upper[i], x, i + 1, size)) / upper[i][i];
    }
  }
}
