package dev.edgewise.jobs.engine;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import org.apache.spark.Partitioner;

/** Assigns records to the ranges between rising bounds. */
final class ByteRanges extends Partitioner {
  static final Comparator<byte[]> ORDER =
      (Comparator<byte[]> & Serializable) Arrays::compareUnsigned;

  private static final long serialVersionUID = 1;

  private final byte[][] bounds;

  ByteRanges(byte[][] bounds) {
    this.bounds = bounds;
  }

  @Override
  public int numPartitions() {
    return bounds.length + 1;
  }

  @Override
  public int getPartition(Object record) {
    int found = Arrays.binarySearch(bounds, (byte[]) record, ORDER);
    return found < 0 ? -found - 1 : found + 1;
  }
}
