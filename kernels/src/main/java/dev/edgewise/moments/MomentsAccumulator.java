package dev.edgewise.moments;

import dev.edgewise.linalg.Backend;
import dev.edgewise.linalg.Block;
import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Sums samples into {@link Moments}, a block of rows at a time.
 *
 * <p>A block of b rows with mean m joins a rows with mean M. Centring it on {@code m - t (m - M)},
 * with {@code t^2 = a / (a + b)}, makes its outer products include the correction for the moved
 * mean. So a block costs one {@code dsyrk} and nothing else of order N^2.
 */
public final class MomentsAccumulator implements AutoCloseable {
  /** Rows per block. BLAS gains nothing from more, and fewer would leave it waiting for memory. */
  public static final int BLOCK_ROWS = 256;

  private final int size;
  private final Sink sink;
  private final double[][] block = new double[BLOCK_ROWS][];
  private final double[] blockSum;
  private final double[] weights = new double[BLOCK_ROWS];
  private int filled;
  private long count;
  private Centre centre;

  private MomentsAccumulator(int size, Sink sink) {
    this.size = size;
    this.sink = sink;
    blockSum = new double[size];
    centre = Moments.empty(size).centre();
  }

  /** Accumulates a {@link Scatter.Triangle}, in memory of order N^2 for any number of samples. */
  public static MomentsAccumulator tall(int size, Backend backend) {
    return new MomentsAccumulator(
        size,
        new ProductSink(backend, backend.allocate(size, BLOCK_ROWS), backend.allocate(size, size)));
  }

  /** Accumulates a {@link Scatter.Factor}, in memory of order N per sample. */
  public static MomentsAccumulator wide(int size) {
    return new MomentsAccumulator(size, new FactorSink(new ArrayList<>()));
  }

  /** Adds a sample of finite values. The array is not kept. */
  public void accept(double[] sample) {
    accept(sample, 1);
  }

  /** The same with a weight above 0. */
  public void accept(double[] sample, double weight) {
    weights[filled] = weight;
    if (count++ == 0) {
      centre = new Centre(0, Arrays.copyOf(sample, size), new double[size]);
    }
    if (block[filled] == null) {
      block[filled] = new double[size];
    }
    double[] origin = centre.origin();
    double[] row = block[filled++];
    double[] sum = blockSum;
    for (int i = 0; i < size; i++) {
      double relative = sample[i] - origin[i];
      row[i] = relative;
      sum[i] += weight * relative;
    }
    if (filled == BLOCK_ROWS) {
      flush();
    }
  }

  /** The moments of all samples so far. */
  public Moments moments() {
    flush();
    return count == 0 ? Moments.empty(size) : new Moments(count, centre, sink.scatter());
  }

  private void flush() {
    if (filled == 0) {
      return;
    }
    double added = 0;
    for (int k = 0; k < filled; k++) {
      added += weights[k];
    }
    double pull = Math.sqrt(centre.weight() / (centre.weight() + added));
    double[] shift = new double[size];
    double[] pivot = new double[size];
    for (int i = 0; i < size; i++) {
      double mean = blockSum[i] / added;
      shift[i] = mean - centre.offset()[i];
      pivot[i] = mean - pull * shift[i];
    }
    for (int k = 0; k < filled; k++) {
      Vectors.addScaled(-1, pivot, block[k], 0, size);
      if (weights[k] != 1) {
        block[k] = Vectors.scaled(block[k], Math.sqrt(weights[k]));
      }
    }
    sink.add(block, filled);
    centre = centre.plus(added, shift);
    Arrays.fill(blockSum, 0);
    filled = 0;
  }

  @Override
  public void close() {
    sink.close();
  }

  /** Where centred blocks go. */
  private interface Sink {
    void add(double[][] rows, int count);

    Scatter scatter();

    default void close() {}
  }

  private record ProductSink(Backend backend, Block staged, Block sum) implements Sink {
    @Override
    public void add(double[][] rows, int count) {
      for (int k = 0; k < count; k++) {
        staged.write(k, rows[k], staged.rows());
      }
      backend.addOuterProducts(1, staged, 0, count, sum);
    }

    @Override
    public Scatter scatter() {
      return new Scatter.Triangle(Matrices.triangle(sum));
    }

    @Override
    public void close() {
      staged.close();
      sum.close();
    }
  }

  private record FactorSink(List<double[]> kept) implements Sink {
    @Override
    public void add(double[][] rows, int count) {
      for (int k = 0; k < count; k++) {
        kept.add(rows[k].clone());
      }
    }

    @Override
    public Scatter scatter() {
      return new Scatter.Factor(kept.toArray(double[][]::new));
    }
  }
}
