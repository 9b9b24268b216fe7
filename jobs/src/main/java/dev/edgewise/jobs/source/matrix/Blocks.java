package dev.edgewise.jobs.source.matrix;

import java.io.IOException;

/** A cursor over rows that are read a block at a time. */
class Blocks implements Matrix.Cursor {
  private final long end;
  private final int most;
  private final Source source;
  private double[][] block = new double[0][];
  private int used;
  private long unread;

  /** Reads so many rows from one on. */
  @FunctionalInterface
  interface Source {
    double[][] read(long first, int count) throws IOException;
  }

  Blocks(long first, long end, int most, Source source) {
    this.end = end;
    this.most = most;
    this.source = source;
    unread = first;
  }

  @Override
  public void next(double[] row) throws IOException {
    if (used == block.length) {
      block = source.read(unread, (int) Math.min(most, end - unread));
      unread += block.length;
      used = 0;
    }
    System.arraycopy(block[used++], 0, row, 0, row.length);
  }
}
