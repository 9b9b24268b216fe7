package dev.edgewise.linalg;

import java.util.Arrays;
import java.util.stream.IntStream;

/** Reshapes and multiplies matrices that are held as arrays of rows. */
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

  public static double[][] copy(double[][] rows) {
    return Arrays.stream(rows).map(double[]::clone).toArray(double[][]::new);
  }

  /** The transpose of a matrix that has a row. */
  public static double[][] transposed(double[][] rows) {
    double[][] columns = new double[rows[0].length][rows.length];
    transpose(rows, columns);
    return columns;
  }

  /** Writes the transpose over a matrix of its shape. */
  public static void transpose(double[][] rows, double[][] target) {
    for (int first = 0; first < rows.length; first += 32) {
      int end = Math.min(first + 32, rows.length);
      for (int j = 0; j < target.length; j++) {
        double[] column = target[j];
        for (int i = first; i < end; i++) {
          column[i] = rows[i][j];
        }
      }
    }
  }

  /** The matrix whose entry (i, j) is the inner product of {@code left[i]} and {@code right[j]}. */
  public static double[][] innerProducts(double[][] left, double[][] right) {
    int depth = left.length == 0 ? 0 : left[0].length;
    try (Block first = block(left, depth);
        Block other = block(left == right ? new double[0][] : right, depth);
        Block product = Backend.get().allocate(right.length, left.length)) {
      Backend.get()
          .innerProducts(
              left == right ? first : other, right.length, first, left.length, depth, product);
      return rows(product);
    }
  }

  /** A block whose columns are these vectors. */
  public static Block block(double[][] vectors, int length) {
    Block block = Backend.get().allocate(length, vectors.length);
    for (int k = 0; k < vectors.length; k++) {
      block.write(k, vectors[k], length);
    }
    return block;
  }

  /** The columns of a block, as the rows of a matrix. */
  public static double[][] rows(Block block) {
    double[][] rows = new double[block.columns()][block.rows()];
    for (int k = 0; k < rows.length; k++) {
      block.read(k, rows[k], block.rows());
    }
    return rows;
  }

  /** Some vectors in one array: the first entry of each, then the second of each, and so on. */
  public static double[] interleaved(double[][] vectors) {
    int count = vectors.length;
    double[] all = new double[Math.multiplyExact(count, vectors[0].length)];
    for (int i = 0; i < vectors[0].length; i++) {
      for (int k = 0; k < count; k++) {
        all[i * count + k] = vectors[k][i];
      }
    }
    return all;
  }

  /** The vectors of {@link #interleaved}. */
  public static double[][] split(double[] interleaved, int count) {
    double[][] vectors = new double[count][interleaved.length / count];
    for (int i = 0; i < vectors[0].length; i++) {
      for (int k = 0; k < count; k++) {
        vectors[k][i] = interleaved[i * count + k];
      }
    }
    return vectors;
  }

  /** For each row of factors, that combination of a few long vectors. */
  public static double[][] combinations(double[][] factors, double[][] vectors) {
    int[] all = IntStream.range(0, vectors.length).toArray();
    double[][] sums = new double[factors.length][vectors[0].length];
    for (int k = 0; k < sums.length; k++) {
      Vectors.addCombination(vectors, all, factors[k], all.length, sums[k], sums[k].length);
    }
    return sums;
  }

  /** The product of two matrices. */
  public static double[][] product(double[][] left, double[][] right) {
    return innerProducts(left, transposed(right));
  }

  public static double[][] identity(int size) {
    double[][] identity = new double[size][size];
    IntStream.range(0, size).forEach(i -> identity[i][i] = 1);
    return identity;
  }

  /** {@code sum += factor * rows}. */
  public static void addScaled(double factor, double[][] rows, double[][] sum) {
    for (int i = 0; i < sum.length; i++) {
      Vectors.addScaled(factor, rows[i], sum[i], 0, sum[i].length);
    }
  }

  /** The sum of the products of two matrices' entries. */
  public static double dot(double[][] one, double[][] other) {
    double sum = 0;
    for (int i = 0; i < one.length; i++) {
      sum += Vectors.dot(one[i], other[i], 0, one[i].length);
    }
    return sum;
  }

  /** {@code Q M Q'} for a symmetric M. */
  public static double[][] congruent(double[][] q, double[][] symmetric) {
    return innerProducts(innerProducts(q, symmetric), q);
  }

  /** The rows, one after the other. */
  public static double[] flat(double[][] rows) {
    double[] flat = new double[Math.multiplyExact(rows.length, rows[0].length)];
    IntStream.range(0, rows.length)
        .forEach(i -> System.arraycopy(rows[i], 0, flat, i * rows[0].length, rows[0].length));
    return flat;
  }

  /** The matrix of {@link #flat}, given its number of rows. */
  public static double[][] unflat(double[] flat, int count) {
    int length = flat.length / count;
    return IntStream.range(0, count)
        .mapToObj(i -> Arrays.copyOfRange(flat, i * length, (i + 1) * length))
        .toArray(double[][]::new);
  }

  /** So many columns from one on. */
  public static double[][] columns(double[][] rows, int first, int count) {
    return Arrays.stream(rows)
        .map(row -> Arrays.copyOfRange(row, first, first + count))
        .toArray(double[][]::new);
  }
}
