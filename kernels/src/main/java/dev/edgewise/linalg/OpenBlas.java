package dev.edgewise.linalg;

import static org.bytedeco.openblas.global.openblas_nolapack.CblasColMajor;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasNoTrans;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasTrans;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasUpper;

import java.util.function.Supplier;
import org.bytedeco.javacpp.DoublePointer;
import org.bytedeco.javacpp.Pointer;
import org.bytedeco.openblas.global.openblas;
import org.bytedeco.openblas.global.openblas_nolapack;

/**
 * The bundled OpenBLAS. Blocks are off-heap, because JavaCPP would copy a Java array at every call.
 */
final class OpenBlas implements Backend {
  /**
   * LAPACK's bindings are large, so they load only when a factorisation first names their class.
   */
  private static final byte UPPER = 'U';

  private static final int LEAST_THREADED = 1000;

  private final ThreadCount threads =
      new ThreadCount(
          Runtime.getRuntime().availableProcessors(), openblas_nolapack::blas_set_num_threads);

  @Override
  public String name() {
    return "openblas";
  }

  @Override
  public Block allocate(int rows, int columns) {
    return new OffHeap(rows, columns);
  }

  @Override
  public void addOuterProducts(double factor, Block vectors, int first, int count, Block sum) {
    Shapes.checkOuter(vectors, first, count, sum);
    int n = vectors.rows();
    openblas_nolapack.cblas_dsyrk(
        CblasColMajor,
        CblasUpper,
        CblasNoTrans,
        n,
        count,
        factor,
        at(vectors, (long) first * n),
        n,
        1,
        at(sum, 0),
        n);
  }

  @Override
  public void addCrossProducts(Block vectors, int firstOfA, int firstOfB, int count, Block sum) {
    Shapes.checkOuter(vectors, firstOfA, count, sum);
    Shapes.checkOuter(vectors, firstOfB, count, sum);
    int n = vectors.rows();
    openblas_nolapack.cblas_dgemm(
        CblasColMajor,
        CblasNoTrans,
        CblasTrans,
        n,
        n,
        count,
        1,
        at(vectors, (long) firstOfB * n),
        n,
        at(vectors, (long) firstOfA * n),
        n,
        1,
        at(sum, 0),
        n);
  }

  @Override
  public void addProducts(Block left, Block right, int count, Block sum) {
    Shapes.checkProducts(left, right, count, sum);
    openblas_nolapack.cblas_dgemm(
        CblasColMajor,
        CblasNoTrans,
        CblasTrans,
        sum.rows(),
        sum.columns(),
        count,
        1,
        at(left, 0),
        left.rows(),
        at(right, 0),
        right.rows(),
        1,
        at(sum, 0),
        sum.rows());
  }

  @Override
  public Cosines cosines(int depth) {
    return new OpenBlasCosines(depth);
  }

  @Override
  public int cholesky(Block symmetric) {
    Shapes.checkSystem(symmetric, symmetric);
    int n = symmetric.rows();
    return Shapes.factored(
        sized(
            n,
            () ->
                openblas.LAPACKE_dpotrf(CblasColMajor, UPPER, n, at(symmetric, 0), Math.max(1, n))),
        n);
  }

  @Override
  public void solveFactored(Block factor, Block sides) {
    Shapes.checkSystem(factor, sides);
    int n = factor.rows();
    openblas.LAPACKE_dpotrs(
        CblasColMajor,
        UPPER,
        n,
        sides.columns(),
        at(factor, 0),
        Math.max(1, n),
        at(sides, 0),
        Math.max(1, n));
  }

  @Override
  public void invertFactored(Block factor) {
    Shapes.checkSystem(factor, factor);
    int n = factor.rows();
    sized(n, () -> openblas.LAPACKE_dpotri(CblasColMajor, UPPER, n, at(factor, 0), Math.max(1, n)));
  }

  @Override
  public void innerProducts(
      Block left, int leftCount, Block right, int rightCount, int depth, Block product) {
    Shapes.checkInner(left, leftCount, right, rightCount, depth, product);
    openblas_nolapack.cblas_dgemm(
        CblasColMajor,
        CblasTrans,
        CblasNoTrans,
        leftCount,
        rightCount,
        depth,
        1,
        at(left, 0),
        Math.max(1, left.rows()),
        at(right, 0),
        Math.max(1, right.rows()),
        0,
        at(product, 0),
        Math.max(1, product.rows()));
  }

  @Override
  public double[] decompose(Block symmetric) {
    Shapes.checkSystem(symmetric, symmetric);
    int n = symmetric.rows();
    double[] values = new double[n];
    try (Block found = allocate(n, 1)) {
      Shapes.checkDecomposed(
          openblas.LAPACKE_dsyevd(
              CblasColMajor, (byte) 'V', UPPER, n, at(symmetric, 0), Math.max(1, n), at(found, 0)));
      found.read(0, values, n);
    }
    return values;
  }

  @Override
  public double[][] decomposeGeneral(Block matrix, Block vectors) {
    Shapes.checkSystem(matrix, vectors);
    Shapes.checkSystem(vectors, matrix);
    int n = matrix.rows();
    try (Block values = allocate(n, 2)) {
      Shapes.checkDecomposed(
          openblas.LAPACKE_dgeev(
              CblasColMajor,
              (byte) 'N',
              (byte) 'V',
              n,
              at(matrix, 0),
              n,
              at(values, 0),
              at(values, n),
              at(vectors, 0),
              n,
              at(vectors, 0),
              n));
      return Matrices.rows(values);
    }
  }

  @Override
  public boolean solve(Block matrix, Block sides) {
    Shapes.checkSystem(matrix, sides);
    int n = matrix.rows();
    try (org.bytedeco.javacpp.IntPointer pivots = new org.bytedeco.javacpp.IntPointer((long) n)) {
      return openblas.LAPACKE_dgesv(
              CblasColMajor, n, sides.columns(), at(matrix, 0), n, pivots, at(sides, 0), n)
          == 0;
    }
  }

  @Override
  public <T> T onAllCores(Supplier<T> work) {
    return threads.onAllCores(work);
  }

  @Override
  public <T> T onOwnThreads(Supplier<T> work) {
    return threads.onOwnThreads(work);
  }

  /** A small factorisation would spend longer waiting for a busy core than computing. */
  private int sized(int rows, Supplier<Integer> call) {
    return rows < LEAST_THREADED ? threads.onOwnThreads(call) : call.get();
  }

  private static DoublePointer at(Block block, long offset) {
    Pointer memory = ((OffHeap) block).memory;
    if (memory.isNull()) {
      throw new IllegalStateException("the block is closed");
    }
    return new DoublePointer(memory).position(offset);
  }

  private static final class OffHeap implements Block {
    private final int rows;
    private final int columns;
    private final Pointer memory;

    OffHeap(int rows, int columns) {
      this.rows = rows;
      this.columns = columns;
      // calloc maps pages on first touch, so the unused triangle of a symmetric block is nearly
      // free.
      Pointer allocated = Pointer.calloc(Math.max(1, (long) rows * columns), Double.BYTES);
      if (allocated == null || allocated.isNull()) {
        throw new OutOfMemoryError("no off-heap memory for a " + rows + " x " + columns + " block");
      }
      memory = allocated;
    }

    @Override
    public int rows() {
      return rows;
    }

    @Override
    public int columns() {
      return columns;
    }

    @Override
    public void write(int column, double[] source, int length) {
      at(this, Shapes.columnStart(this, column, source, length)).put(source, 0, length);
    }

    @Override
    public void read(int column, double[] target, int length) {
      at(this, Shapes.columnStart(this, column, target, length)).get(target, 0, length);
    }

    @Override
    public void close() {
      Pointer.free(memory);
      memory.setNull();
    }
  }
}
