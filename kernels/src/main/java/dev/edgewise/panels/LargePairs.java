package dev.edgewise.panels;

import dev.edgewise.linalg.Cosines;
import dev.edgewise.linalg.RunConsumer;
import dev.edgewise.linalg.Tiles;
import dev.edgewise.linalg.Vectors;
import java.io.Serializable;
import java.util.Arrays;

/**
 * Finds the inner products between two panels' nodes that reach some size.
 *
 * <p>Single precision bounds each from above, and those that pass are worked out in double. Where
 * many pass, a product of whole tiles in double is cheaper, so a few samples decide for each tile.
 */
public record LargePairs(double least) implements Serializable {
  private static final int SAMPLES = 128;

  /** One exact product costs about as much as twenty in a tile. */
  private static final int MOST_PASSING = SAMPLES / 20;

  /** Passes on at least those pairs. */
  public void scan(VectorPanel one, VectorPanel other, RunConsumer collector) {
    try (CosineTiles tiles = new CosineTiles(one, other);
        Tiles exact = new Tiles(one.depth())) {
      while (tiles.next()) {
        if (isCrowded(tiles)) {
          exact.multiply(
              Arrays.copyOfRange(tiles.later.vectors(), tiles.top, tiles.top + tiles.height),
              tiles.later.first() + tiles.top,
              Arrays.copyOfRange(tiles.earlier.vectors(), tiles.left, tiles.left + tiles.width),
              tiles.earlier.first() + tiles.left,
              collector);
        } else {
          screen(tiles, collector);
        }
      }
    }
  }

  private boolean isCrowded(CosineTiles tiles) {
    int passing = 0;
    for (int k = 1; k <= SAMPLES; k++) {
      double product = product(tiles, 97 * k % tiles.height, (193 * k + 1) % tiles.width);
      passing += Math.abs(product) >= least ? 1 : 0;
    }
    return passing > MOST_PASSING;
  }

  private void screen(CosineTiles tiles, RunConsumer collector) {
    double error = Cosines.error(tiles.later.depth());
    Suspects suspects =
        new Suspects(
            Arrays.copyOfRange(tiles.earlier.lengths(), tiles.left, tiles.left + tiles.width));
    double[] exact = new double[1];
    tiles.multiply();
    for (int row = 0; row < tiles.height; row++) {
      int count = tiles.count(row);
      suspects.markLarge(tiles.row(row), error, least / tiles.later.lengths()[tiles.top + row]);
      for (int k = suspects.next(0); k >= 0 && k < count; k = suspects.next(k + 1)) {
        exact[0] = product(tiles, row, k);
        collector.accept(
            tiles.later.first() + tiles.top + row,
            tiles.earlier.first() + tiles.left + k,
            1,
            exact);
      }
    }
  }

  private static double product(CosineTiles tiles, int row, int column) {
    return Vectors.dot(
        tiles.later.vectors()[tiles.top + row], tiles.earlier.vectors()[tiles.left + column]);
  }
}
