package dev.edgewise.linalg;

import java.util.Objects;

/**
 * Checks the shapes of a product's operands, since native code would write out of bounds instead.
 */
final class Shapes {
  private Shapes() {}

  static void checkOuter(Block vectors, int count, Block sum) {
    require(
        count >= 0
            && count <= vectors.columns()
            && sum.rows() == vectors.rows()
            && sum.columns() == vectors.rows());
  }

  static void checkInner(Block left, Block right, int count, Block product) {
    require(
        count >= 0
            && count <= right.columns()
            && count <= product.columns()
            && left.rows() == right.rows()
            && product.rows() == left.columns());
  }

  /**
   * The offset of a column of which {@code length} entries are about to be copied to or from {@code
   * array}.
   */
  static long columnStart(Block block, int column, double[] array, int length) {
    Objects.checkIndex(column, block.columns());
    Objects.checkFromIndexSize(0, length, Math.min(block.rows(), array.length));
    return (long) column * block.rows();
  }

  private static void require(boolean fits) {
    if (!fits) {
      throw new IllegalArgumentException("the blocks' shapes do not fit the product");
    }
  }
}
