package dev.edgewise.jobs.source.parquet;

import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Turns the plain numeric columns of a row group into rows.
 *
 * <p>Thousands of columns cannot be decoded side by side, since each has a page and a dictionary of
 * a megabyte. So a slab of many rows is filled one column after another, through one set of
 * buffers. A few columns have their own, and a slab that stays in the cache.
 */
final class ScalarColumns {
  private static final int FEW = 16;

  /** So many rows are taken out of the slab together, which uses whole cache lines. */
  private static final int TILE = 16;

  /** No writer's usual page or dictionary has more doubles. */
  private static final int MOST_ROWS = 1 << 17;

  /** Each core may be filling a slab. */
  private static final long MOST_VALUES =
      Math.min(
              1L << 28,
              Runtime.getRuntime().maxMemory() / 6 / Runtime.getRuntime().availableProcessors())
          / Double.BYTES;

  private final List<ParquetFooter.Leaf> stored;
  private final List<PageBuffers> buffers;
  private final int width;
  private final ParquetLeaf.Run run = new ParquetLeaf.Run();
  private List<ParquetLeaf> leaves = List.of();
  private final double[] tile;

  /** Column after column. */
  private double[] slab = new double[0];

  private long slabStart;
  private long slabEnd;
  private long end;

  ScalarColumns(List<ParquetFooter.Leaf> stored, PageBuffers shared) {
    this.stored = stored;
    width = stored.size();
    tile = new double[TILE * width];
    buffers = stored.stream().map(leaf -> width > FEW ? shared : shared.separate()).toList();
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

  /** Copies the group's next row to the start of an array. The first call may start anywhere. */
  void read(long row, double[] target) throws IOException {
    if (row >= slabEnd) {
      long most =
          width > FEW
              ? Math.max(1, Math.min(MOST_ROWS, MOST_VALUES / width))
              : ParquetLeaf.Run.LENGTH;
      long slabs = (end - row + most - 1) / most;
      fill(row, (int) ((end - row + slabs - 1) / slabs));
    }
    int within = (int) (row - slabStart);
    if (within % TILE == 0) {
      transpose(within, (int) Math.min(TILE, slabEnd - row));
    }
    System.arraycopy(tile, within % TILE * width, target, 0, width);
  }

  private void fill(long first, int rows) throws IOException {
    slab = slab.length < rows * width ? new double[rows * width] : slab;
    for (int k = 0; k < width; k++) {
      leaves.get(k).read(run, first, rows, slab, k * rows);
      if (width > FEW) {
        leaves.get(k).forget();
      }
    }
    slabStart = first;
    slabEnd = first + rows;
  }

  /** Many columns at a time, so that the loads that miss the cache overlap. */
  private void transpose(int top, int height) {
    int rows = (int) (slabEnd - slabStart);
    for (int left = 0; left < width; left += 32) {
      int right = Math.min(width, left + 32);
      for (int row = 0; row < height; row++) {
        for (int k = left, from = left * rows + top + row; k < right; k++, from += rows) {
          tile[row * width + k] = slab[from];
        }
      }
    }
  }
}
