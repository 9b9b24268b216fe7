package dev.edgewise.linalg;

import java.io.Serializable;

/** The nonzeros of a vector, in any order. */
public record SparseVector(int[] indices, double[] values) implements Serializable {
  public static final SparseVector EMPTY = new SparseVector(new int[0], new double[0]);

  public int size() {
    return indices.length;
  }
}
