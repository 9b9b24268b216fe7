package dev.edgewise.linalg;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * A sparse matrix in compressed rows. Row i has the entries {@code starts[i]} up to {@code starts[i
 * + 1]}, by rising column.
 */
public record SparseRows(int[] starts, int[] columns, double[] values) implements Serializable {
  /** Receives one entry. */
  @FunctionalInterface
  public interface EntryConsumer {
    void accept(int row, int column, double value);
  }

  /** Gives an entry's new value. */
  @FunctionalInterface
  public interface EntryFunction {
    double apply(int row, int column, double value);
  }

  public static SparseRows of(List<SparseVector> rows) {
    int[] starts = new int[rows.size() + 1];
    for (int i = 0; i < rows.size(); i++) {
      starts[i + 1] = Math.addExact(starts[i], rows.get(i).size());
    }
    int[] columns = new int[starts[rows.size()]];
    double[] values = new double[columns.length];
    for (int i = 0; i < rows.size(); i++) {
      SparseVector row = rows.get(i).sorted();
      System.arraycopy(row.indices(), 0, columns, starts[i], row.size());
      System.arraycopy(row.values(), 0, values, starts[i], row.size());
    }
    return new SparseRows(starts, columns, values);
  }

  /** Joins two values that one place has. */
  @FunctionalInterface
  public interface Merge {
    double apply(int row, int column, double one, double other);
  }

  /**
   * A square matrix from entries in any order. A place that comes twice is listed twice, until it
   * is {@link #merged}.
   */
  public static SparseRows ofEntries(int size, int[] rows, int[] columns, double[] values) {
    // With a row per entry, transposing groups the entries by column, and doing it again by row.
    SparseRows byColumn =
        new SparseRows(IntStream.rangeClosed(0, values.length).toArray(), columns, values)
            .transposed(size);
    return new SparseRows(byColumn.starts, Vectors.gather(rows, byColumn.columns), byColumn.values)
        .transposed(size);
  }

  /** The parts, one below the other. */
  public static SparseRows stack(List<SparseRows> parts) {
    int[] starts = new int[parts.stream().mapToInt(SparseRows::rowCount).sum() + 1];
    int[] columns = new int[Math.toIntExact(parts.stream().mapToLong(SparseRows::size).sum())];
    double[] values = new double[columns.length];
    int row = 0;
    for (SparseRows part : parts) {
      int offset = starts[row];
      System.arraycopy(part.columns, 0, columns, offset, part.size());
      System.arraycopy(part.values, 0, values, offset, part.size());
      for (int i = 1; i <= part.rowCount(); i++) {
        starts[++row] = offset + part.starts[i];
      }
    }
    return new SparseRows(starts, columns, values);
  }

  public int rowCount() {
    return starts.length - 1;
  }

  /** The number of entries. */
  public int size() {
    return columns.length;
  }

  public int rowSize(int row) {
    return starts[row + 1] - starts[row];
  }

  public double get(int row, int column) {
    int at = Arrays.binarySearch(columns, starts[row], starts[row + 1], column);
    return at < 0 ? 0 : values[at];
  }

  /** The inner product of a row with a dense vector. */
  public double dot(int row, double[] dense) {
    double sum = 0;
    for (int at = starts[row]; at < starts[row + 1]; at++) {
      sum += values[at] * dense[columns[at]];
    }
    return sum;
  }

  /** Whether it lists a place, even with a zero. */
  public boolean has(int row, int column) {
    return Arrays.binarySearch(columns, starts[row], starts[row + 1], column) >= 0;
  }

  public SparseVector row(int row) {
    return new SparseVector(
        Arrays.copyOfRange(columns, starts[row], starts[row + 1]),
        Arrays.copyOfRange(values, starts[row], starts[row + 1]));
  }

  /** The rows {@code [from, to)}. */
  public SparseRows slice(int from, int to) {
    return of(IntStream.range(from, to).mapToObj(this::row).toList());
  }

  /**
   * The transpose of a matrix with so many columns. Its rows are in order even if these are not.
   */
  public SparseRows transposed(int columnCount) {
    int[] firsts = new int[columnCount + 1];
    for (int column : columns) {
      firsts[column + 1]++;
    }
    for (int j = 0; j < columnCount; j++) {
      firsts[j + 1] += firsts[j];
    }
    int[] next = firsts.clone();
    int[] rows = new int[size()];
    double[] moved = new double[size()];
    for (int i = 0; i < rowCount(); i++) {
      for (int at = starts[i]; at < starts[i + 1]; at++) {
        int to = next[columns[at]]++;
        rows[to] = i;
        moved[to] = values[at];
      }
    }
    return new SparseRows(firsts, rows, moved);
  }

  public void forEach(EntryConsumer consumer) {
    for (int i = 0; i < rowCount(); i++) {
      for (int at = starts[i]; at < starts[i + 1]; at++) {
        consumer.accept(i, columns[at], values[at]);
      }
    }
  }

  /** Writes a row, zeros included, over an array, and returns that. */
  public double[] scatter(int row, double[] dense) {
    Arrays.fill(dense, 0);
    for (int at = starts[row]; at < starts[row + 1]; at++) {
      dense[columns[at]] = values[at];
    }
    return dense;
  }

  /** The same entries with other values. */
  public SparseRows map(EntryFunction function) {
    double[] mapped = new double[size()];
    for (int i = 0; i < rowCount(); i++) {
      for (int at = starts[i]; at < starts[i + 1]; at++) {
        mapped[at] = function.apply(i, columns[at], values[at]);
      }
    }
    return new SparseRows(starts, columns, mapped);
  }

  public SparseRows times(double factor) {
    return map((i, j, value) -> factor * value);
  }

  /** The same with each place once, and without zeros. */
  public SparseRows merged(Merge merge) {
    int[] firsts = new int[starts.length];
    int[] places = new int[size()];
    double[] kept = new double[size()];
    int count = 0;
    for (int i = 0; i < rowCount(); i++) {
      for (int at = starts[i]; at < starts[i + 1]; count += kept[count] == 0 ? 0 : 1) {
        places[count] = columns[at];
        kept[count] = values[at++];
        while (at < starts[i + 1] && columns[at] == places[count]) {
          kept[count] = merge.apply(i, columns[at], kept[count], values[at++]);
        }
      }
      firsts[i + 1] = count;
    }
    return new SparseRows(firsts, Arrays.copyOf(places, count), Arrays.copyOf(kept, count));
  }

  /** A square matrix with another diagonal, and without zeros. */
  public SparseRows withDiagonal(IntToDoubleFunction diagonal) {
    int n = rowCount();
    return ofEntries(
            n,
            IntStream.concat(rowsOfEntries(), IntStream.range(0, n)).toArray(),
            IntStream.concat(Arrays.stream(columns), IntStream.range(0, n)).toArray(),
            DoubleStream.concat(Arrays.stream(values), IntStream.range(0, n).mapToDouble(diagonal))
                .toArray())
        .merged((i, j, old, added) -> added);
  }

  /** For a square matrix, the mean of the sizes of each entry and its mirror image. */
  public SparseRows symmetricSizes() {
    return ofEntries(
            rowCount(),
            IntStream.concat(rowsOfEntries(), Arrays.stream(columns)).toArray(),
            IntStream.concat(Arrays.stream(columns), rowsOfEntries()).toArray(),
            DoubleStream.concat(Arrays.stream(values), Arrays.stream(values))
                .map(value -> Math.abs(value) / 2)
                .toArray())
        .merged((i, j, one, other) -> one + other);
  }

  /** The symmetric matrix of which this is the lower triangle, without zeros. */
  public SparseRows mirrored() {
    SparseRows upper = transposed(rowCount());
    int[] firsts = new int[starts.length];
    int[] places = new int[2 * size()];
    double[] both = new double[places.length];
    for (int i = 0; i < rowCount(); i++) {
      int at = firsts[i];
      for (SparseRows half : List.of(this, upper)) {
        System.arraycopy(half.columns, half.starts[i], places, at, half.rowSize(i));
        System.arraycopy(half.values, half.starts[i], both, at, half.rowSize(i));
        at += half.rowSize(i);
      }
      firsts[i + 1] = at;
    }
    return new SparseRows(firsts, places, both).merged((i, j, diagonal, again) -> diagonal);
  }

  /** The rows and columns of some rising indices of a square matrix. */
  public SparseRows among(int[] indices) {
    if (indices.length == rowCount()) {
      return this;
    }
    List<SparseVector> rows = new ArrayList<>();
    for (int index : indices) {
      SparseVector row = row(index);
      int[] places =
          Arrays.stream(row.indices()).map(other -> Arrays.binarySearch(indices, other)).toArray();
      int[] kept = IntStream.range(0, places.length).filter(k -> places[k] >= 0).toArray();
      rows.add(new SparseVector(Vectors.gather(places, kept), Vectors.gather(row.values(), kept)));
    }
    return of(rows);
  }

  /** A square matrix with its zeros. */
  public double[][] dense() {
    return IntStream.range(0, rowCount())
        .mapToObj(i -> scatter(i, new double[rowCount()]))
        .toArray(double[][]::new);
  }

  /**
   * Adds {@code factor} times the product with some vectors to others. Both are {@link
   * Matrices#interleaved}.
   */
  public void addProduct(double factor, double[] vectors, int width, double[] sums) {
    for (int i = 0; i < rowCount(); i++) {
      int own = i * width;
      for (int at = starts[i]; at < starts[i + 1]; at++) {
        double value = factor * values[at];
        int other = columns[at] * width;
        for (int k = 0; k < width; k++) {
          sums[own + k] += value * vectors[other + k];
        }
      }
    }
  }

  /** The row of each entry. */
  public IntStream rowsOfEntries() {
    int[] rows = new int[size()];
    IntStream.range(0, rowCount()).forEach(i -> Arrays.fill(rows, starts[i], starts[i + 1], i));
    return Arrays.stream(rows);
  }

  /** The nonzeros of a matrix; of a symmetric one if asked only those up to the diagonal. */
  public static SparseRows ofDense(double[][] rows, boolean lower) {
    return of(
        IntStream.range(0, rows.length)
            .mapToObj(i -> SparseVector.of(rows[i], lower ? i + 1 : rows[i].length))
            .toList());
  }
}
