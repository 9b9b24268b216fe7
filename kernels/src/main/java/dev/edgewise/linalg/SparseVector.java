package dev.edgewise.linalg;

/** The nonzeros of a vector, in any order. */
public record SparseVector(int[] indices, double[] values) {
  public static final SparseVector EMPTY = new SparseVector(new int[0], new double[0]);

  public int size() {
    return indices.length;
  }
}
