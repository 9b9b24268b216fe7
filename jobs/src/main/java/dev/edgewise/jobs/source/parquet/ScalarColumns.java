package dev.edgewise.jobs.source.parquet;

import java.io.IOException;
import java.util.stream.IntStream;
import java.util.List;
/**
 * Turns the plain numeric columns of a row group into rows.
 *
 * <p>Thousands of columns cannot be decoded side by side, since each has a page and a dictionary of
 * a megabyte. So a slab of many rows is filled one column after another, through one set of
 * buffers. A few columns have their own, and a slab that stays in the cache.
 */
final class ScalarColumns {
  /** So many columns are written to the slab together, which fills whole cache lines. */
  private static final int BAND = 16;

  /** No writer's usual page or dictionary has more doubles. */
  private static final int MOST_ROWS = 1 << 17;

  /** Each core may be filling a slab. */
  private static final long MOST_VALUES =
      Math.min(
              1L << 30,
              Runtime.getRuntime().maxMemory() / 6 / Runtime.getRuntime().availableProcessors())
          / Double.BYTES;

  private final List<ParquetFooter.Leaf> stored;
  private final List<PageBuffers> buffers;
  private final int width;
  private final ParquetLeaf.Run run = new ParquetLeaf.Run();
  private List<ParquetLeaf> leaves = List.of();
  private double[][] band = new double[BAND][0];
  private double[] slab = new double[0];
  private long slabStart;
  private long slabEnd;
  private long end;

  ScalarColumns(List<ParquetFooter.Leaf> stored, PageBuffers shared) {
    this.stored = stored;
    width = stored.size();
    buffers = stored.stream().map(leaf -> width > BAND ? shared : shared.separate()).toList();
  }

  /** Begins a row group, of which no row from this one on will be read. */
  void start(ParquetFooter.Group group, long unread) {
    leaves =
        IntStream.range(0, width)
            .mapToObj(k -> new ParquetLeaf(stored.get(k), group, buffers.get(k), false))
            .toList();
    slabEnd = 0;
    end = unread;
  }

  /** Copies a row of the group, after the last call's, to the start of an array. */
  void read(long row, double[] target) throws IOException {
    if (row >= slabEnd) {
      long most =
          width > BAND ? Math.max(1, Math.min(MOST_ROWS, MOST_VALUES / width)) : ParquetLeaf.Run.LENGTH;
      long slabs = (end - row + most - 1) / most;
      fill(row, (int) ((end - row + slabs - 1) / slabs));
    }
    System.arraycopy(slab, (int) (row - slabStart) * width, target, 0, width);
  }

  private void fill(long first, int rows) throws IOException {
    if (band[0].length < rows) {
      band = new double[BAND][rows];
      slab = new double[rows * width];
    }
    for (int left = 0; left < width; left += BAND) {
      int count = Math.min(BAND, width - left);
      for (int k = 0; k < count; k++) {
        leaves.get(left + k).read(run, first, rows, band[k]);
        if (width > BAND) {
          leaves.get(left + k).forget();
        }
      }
      for (int top = 0; top < rows; top += 32) {
        transpose(top, Math.min(rows, top + 32), left, count);
      }
    }
    slabStart = first;
    slabEnd = first + rows;
  }

  private void transpose(int top, int bottom, int left, int count) {
    double[] rows = slab;
    for (int k = 0; k < count; k++) {
      double[] column = band[k];
      for (int row = top, at = top * width + left + k; row < bottom; row++, at += width) {
        rows[at] = column[row];
      }
    }
  }
}
