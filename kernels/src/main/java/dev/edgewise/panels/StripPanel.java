package dev.edgewise.panels;

import dev.edgewise.linalg.Backend;
import dev.edgewise.linalg.Block;
import dev.edgewise.linalg.RunConsumer;
import dev.edgewise.linalg.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Some whole rows of a Gram matrix, in the order of {@link Cut#variables}. */
public record StripPanel(Cut cut, int index, double[][] rows) implements Serializable {
  /** The columns of one tile, which is summed at a time. */
  private static final int TILE = 4096;

  private static final int BLOCK_ROWS = 512;

  /** Sums the tiles of a strip over factors that each hold some of the samples. */
  public static StripPanel of(Cut cut, int index, double[] divisors, Iterable<double[][]> factors) {
    int[] variables = cut.variables(index);
    int count = variables.length;
    int n = divisors.length;
    double[][] rows = new double[count][n];
    double[] stretch = new double[TILE];
    Backend backend = Backend.get();
    List<Block> tiles =
        IntStream.range(0, (n + TILE - 1) / TILE)
            .mapToObj(tile -> backend.allocate(Math.min(TILE, n - tile * TILE), count))
            .toList();
    try (Block own = backend.allocate(count, BLOCK_ROWS);
        Block others = backend.allocate(Math.min(TILE, n), BLOCK_ROWS)) {
      for (double[][] factor : factors) {
        for (int from = 0; from < factor.length; from += BLOCK_ROWS) {
          double[][] samples =
              Arrays.copyOfRange(factor, from, Math.min(factor.length, from + BLOCK_ROWS));
          for (int r = 0; r < samples.length; r++) {
            own.write(r, Vectors.gather(samples[r], variables), count);
          }
          for (int tile = 0; tile < tiles.size(); tile++) {
            load(others, samples, tile * TILE, tiles.get(tile).rows(), stretch);
            backend.addProducts(others, own, samples.length, tiles.get(tile));
          }
        }
      }
      for (int k = 0; k < count; k++) {
        for (int j = 0; j < n; j++) {
          if (j % TILE == 0) {
            tiles.get(j / TILE).read(k, stretch, Math.min(TILE, n - j));
          }
          rows[k][j] = stretch[j % TILE] / (divisors[variables[k]] * divisors[j]);
        }
      }
    } finally {
      tiles.forEach(Block::close);
    }
    return new StripPanel(cut, index, rows);
  }

  public int first() {
    return cut.first(index);
  }

  /** The number of nodes. */
  public int count() {
    return rows.length / cut.layers();
  }

  /** Passes on the entries below the diagonal. */
  public void products(RunConsumer collector) {
    int[] variables = cut.variables(index);
    for (int k = 0; k < rows.length; k++) {
      collector.accept(variables[k], 0, variables[k], rows[k]);
    }
  }

  private static void load(
      Block block, double[][] samples, int first, int count, double[] stretch) {
    for (int r = 0; r < samples.length; r++) {
      System.arraycopy(samples[r], first, stretch, 0, count);
      block.write(r, stretch, count);
    }
  }
}
