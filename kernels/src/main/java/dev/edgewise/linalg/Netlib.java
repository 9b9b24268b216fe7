package dev.edgewise.linalg;

import dev.ludovic.netlib.blas.BLAS;
import dev.ludovic.netlib.blas.JavaBLAS;

/**
 * The pure-Java BLAS that comes with Spark, on heap arrays.
 *
 * <p>Only its {@code dgemm("T", "N")} is tuned, so every product is brought into that form.
 */
final class Netlib implements Backend {
  private static final int PANEL = 128;

  private final BLAS blas = JavaBLAS.getInstance();

  @Override
  public String name() {
    return "netlib";
  }

  @Override
  public Block allocate(int rows, int columns) {
    return new OnHeap(rows, columns, new double[Math.multiplyExact(rows, columns)]);
  }

  @Override
  public void addOuterProducts(Block vectors, int count, Block sum) {
    Shapes.checkOuter(vectors, count, sum);
    if (count == 0) {
      return;
    }
    int n = vectors.rows();
    double[] source = values(vectors);
    double[] transposed = new double[n * count];
    for (int i = 0; i < n; i++) {
      for (int k = 0; k < count; k++) {
        transposed[i * count + k] = source[k * n + i];
      }
    }
    for (int first = 0; first < n; first += PANEL) {
      int width = Math.min(PANEL, n - first);
      blas.dgemm(
          "T",
          "N",
          first + width,
          width,
          count,
          1,
          transposed,
          0,
          count,
          transposed,
          first * count,
          count,
          1,
          values(sum),
          first * n,
          n);
    }
  }

  @Override
  public void innerProducts(Block left, Block right, int count, Block product) {
    Shapes.checkInner(left, right, count, product);
    int depth = left.rows();
    blas.dgemm(
        "T",
        "N",
        left.columns(),
        count,
        depth,
        1,
        values(left),
        depth,
        values(right),
        depth,
        0,
        values(product),
        product.rows());
  }

  @Override
  public void onAllCores(Runnable work) {
    work.run();
  }

  private static double[] values(Block block) {
    return ((OnHeap) block).values();
  }

  private record OnHeap(int rows, int columns, double[] values) implements Block {
    @Override
    public void write(int column, double[] source, int length) {
      System.arraycopy(
          source, 0, values, (int) Shapes.columnStart(this, column, source, length), length);
    }

    @Override
    public void read(int column, double[] target, int length) {
      System.arraycopy(
          values, (int) Shapes.columnStart(this, column, target, length), target, 0, length);
    }

    @Override
    public void close() {}
  }
}
