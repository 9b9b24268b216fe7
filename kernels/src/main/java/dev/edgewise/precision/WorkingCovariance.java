package dev.edgewise.precision;

import dev.edgewise.linalg.DenseGram;
import dev.edgewise.linalg.Gram;
import dev.edgewise.linalg.RunConsumer;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The matrix W of block descent, as the Gram matrix of one column's lasso: that column's row reads
 * as the row of S.
 *
 * <p>A new row must also be written down its column, which misses the cache at every entry. So a
 * few new rows wait and are mirrored together, and a row that is read in between is mended first.
 */
final class WorkingCovariance implements Gram {
  private static final long serialVersionUID = 1;
  private static final int WAITING = 32;

  private final double[][] rows;
  private final DenseGram dense;

  /** The rows {@code [first, end)} are new, and not yet mirrored. */
  private int first;

  private int end;
  private int target = -1;
  private double[] aside = new double[0];

  WorkingCovariance(int size) {
    rows = new double[size][size];
    dense = new DenseGram(rows);
  }

  /** Returns the rows, for the caller to fill with a symmetric matrix. */
  double[][] restart() {
    first = 0;
    end = 0;
    return rows;
  }

  /** Makes the next row read as another, and returns its own entries for the caller to change. */
  double[] open(int row, double[] instead) {
    mend(row);
    target = row;
    aside = rows[row];
    rows[row] = instead;
    return aside;
  }

  void close(int row) {
    rows[row] = aside;
    target = -1;
    end = row + 1;
    if (end - first == WAITING || end == rows.length) {
      mirror(0, first);
      IntStream.range(first, end).forEach(this::mend);
      mirror(end, rows.length);
      end %= rows.length;
      first = end;
    }
  }

  @Override
  public int size() {
    return rows.length;
  }

  @Override
  public double entry(int row, int column) {
    return row != target && column >= firstNewer(row) && column < end
        ? rows[column][row]
        : rows[row][column];
  }

  @Override
  public void gather(int row, int[] columns, int count, double[] into) {
    mend(row);
    dense.gather(row, columns, count, into);
  }

  @Override
  public double[][] submatrix(int[] variables) {
    Arrays.stream(variables).forEach(this::mend);
    return dense.submatrix(variables);
  }

  @Override
  public void forEachLowerRun(RunConsumer consumer) {
    new DenseGram(dense()).forEachLowerRun(consumer);
  }

  /** A lasso multiplies only by the rows that it has gathered, and those are mended. */
  @Override
  public Multiplier multiplier() {
    return dense.multiplier();
  }

  /** Mends some older rows, four at a time, so that their misses of the cache overlap. */
  private void mirror(int from, int to) {
    int k = from;
    for (; k + 4 <= to; k += 4) {
      double[] a = rows[k];
      double[] b = rows[k + 1];
      double[] c = rows[k + 2];
      double[] d = rows[k + 3];
      for (int newer = first; newer < end; newer++) {
        double[] source = rows[newer];
        a[newer] = source[k];
        b[newer] = source[k + 1];
        c[newer] = source[k + 2];
        d[newer] = source[k + 3];
      }
    }
    IntStream.range(k, to).forEach(this::mend);
  }

  private int firstNewer(int row) {
    return row >= first && row < end ? row + 1 : first;
  }

  private void mend(int row) {
    double[] entries = rows[row];
    for (int newer = firstNewer(row); newer < end && row != target; newer++) {
      entries[newer] = rows[newer][row];
    }
  }
}
