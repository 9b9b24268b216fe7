package dev.edgewise.panels;

import dev.edgewise.linalg.Backend;
import dev.edgewise.linalg.Cosines;

/** A cursor over the tiles of two panels' cosines that reach below the diagonal. */
final class CosineTiles implements AutoCloseable {
  /** The panels of the rows and of the columns. */
  final VectorPanel later;

  final VectorPanel earlier;

  /** The present tile's place in those. */
  int top;

  int height;
  int left = -Cosines.WIDTH;
  int width;

  private final Cosines cosines;
  private final float[] run = new float[Cosines.WIDTH];
  private int loaded = -1;

  CosineTiles(VectorPanel one, VectorPanel other) {
    later = one.index() > other.index() ? one : other;
    earlier = one.index() > other.index() ? other : one;
    cosines = Backend.get().cosines(later.depth());
    top = later.count();
  }

  /** Moves down, or else to the next columns. */
  boolean next() {
    top += height;
    if (top >= later.count()) {
      left += Cosines.WIDTH;
      width = Math.min(Cosines.WIDTH, earlier.count() - left);
      top = Math.max(0, earlier.first() + left - later.first());
    }
    height = Math.min(Cosines.HEIGHT, later.count() - top);
    return width > 0 && height > 0;
  }

  void multiply() {
    for (int k = 0; loaded != left && k < width; k++) {
      cosines.setLeft(k, earlier.directions()[left + k]);
    }
    loaded = left;
    for (int k = 0; k < height; k++) {
      cosines.setRight(k, later.directions()[top + k]);
    }
    cosines.multiply(count(height), height);
  }

  /** How many of a row's columns are below the diagonal. */
  int count(int row) {
    return Math.min(width, later.first() + top + row - earlier.first() - left);
  }

  /** Their cosines, until the next call. */
  float[] row(int row) {
    cosines.read(row, run, count(row));
    return run;
  }

  @Override
  public void close() {
    cosines.close();
  }
}
