package dev.edgewise.glm;

import dev.edgewise.linalg.Backend;
import dev.edgewise.linalg.Block;
import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.SparseVector;
import dev.edgewise.linalg.Vectors;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Rows in memory, as chunks of columns. The gradients of a batch of regressions are one matrix
 * product, and each Hessian is another. Safe to share among threads.
 */
public record Design(int nodes, List<Family> families, List<Design.Chunk> chunks)
    implements Likelihood, Serializable {
  private static final int CHUNK_ROWS = 1024;
  private static final int BATCH = 64;

  /**
   * For each node, its values as a predictor and as a response, and how often each row counts in
   * its regression.
   */
  record Chunk(double[][] predictors, double[][] responses, double[][] counts)
      implements Serializable {}

  /** The rows of those subsets that are wanted. */
  public static Design of(List<Variable> variables, CountedRows rows, IntPredicate subsets) {
    double[] totals =
        Arrays.stream(rows.counts())
            .mapToDouble(
                counts ->
                    IntStream.range(0, counts.length)
                        .filter(subsets)
                        .mapToDouble(k -> counts[k])
                        .sum())
            .toArray();
    int[] used = IntStream.range(0, totals.length).filter(r -> totals[r] > 0).toArray();
    List<Chunk> chunks = new ArrayList<>();
    for (int first = 0; first < used.length; first += CHUNK_ROWS) {
      int[] own = Arrays.copyOfRange(used, first, Math.min(used.length, first + CHUNK_ROWS));
      double[][] columns =
          Matrices.transposed(
              Arrays.stream(own).mapToObj(r -> rows.rows()[r]).toArray(double[][]::new));
      chunks.add(chunk(variables, columns, Vectors.gather(totals, own)));
    }
    return new Design(variables.size(), variables.stream().map(Variable::family).toList(), chunks);
  }

  private static Chunk chunk(List<Variable> variables, double[][] columns, double[] counts) {
    Chunk chunk = new Chunk(new double[columns.length][], columns, new double[columns.length][]);
    for (int i = 0; i < columns.length; i++) {
      double[] values = columns[i];
      Variable variable = variables.get(i);
      chunk.counts[i] =
          Vectors.isFinite(values, values.length)
              ? counts
              : IntStream.range(0, counts.length)
                  .mapToDouble(r -> Double.isNaN(values[r]) ? 0 : counts[r])
                  .toArray();
      chunk.predictors[i] = Arrays.stream(values).map(variable::predictor).toArray();
      Arrays.setAll(values, r -> variable.response(values[r]));
    }
    return chunk;
  }

  @Override
  public List<Expansion> expand(List<Point> points) {
    int widest = 1 + points.stream().mapToInt(point -> point.coefficients().size()).max().orElse(0);
    try (Sums sums = new Sums(this, points, widest)) {
      chunks.forEach(sums::add);
      return IntStream.range(0, points.size())
          .mapToObj(
              k ->
                  new Expansion(
                      sums.weights[k], sums.losses[k], sums.gradients[k], sums.hessians[k]))
          .toList();
    }
  }

  /** For each set of variables, the sums of their products as predictors, which are centred. */
  public List<double[][]> products(List<int[]> sets) {
    List<double[][]> all = sets.stream().map(set -> new double[set.length][set.length]).toList();
    for (Chunk chunk : chunks) {
      for (int k = 0; k < sets.size(); k++) {
        int[] set = sets.get(k);
        double[][] sums = all.get(k);
        for (int a = 0; a < set.length; a++) {
          double[] counted = Vectors.times(chunk.counts[set[a]], chunk.predictors[set[a]]);
          for (int b = 0; b <= a; b++) {
            sums[a][b] += Vectors.dot(counted, chunk.predictors[set[b]]);
            sums[b][a] = sums[a][b];
          }
        }
      }
    }
    return all;
  }

  private static final class Sums implements AutoCloseable {
    private final Backend backend = Backend.get();
    private final Design design;
    private final List<Point> points;
    private final Block predictors;
    private final Block slopes;
    private final Block products;
    private final Block weighted;
    private final Block curvatures;
    private final double[] weights;
    private final double[] losses;
    private final double[][] gradients;
    private final double[][][] hessians;
    private final double[] scratch;

    Sums(Design design, List<Point> points, int widest) {
      this.design = design;
      this.points = points;
      predictors = backend.allocate(CHUNK_ROWS, design.nodes + 1);
      slopes = backend.allocate(CHUNK_ROWS, BATCH);
      products = backend.allocate(design.nodes + 1, BATCH);
      weighted = backend.allocate(CHUNK_ROWS, widest);
      curvatures = backend.allocate(widest, widest);
      weights = new double[points.size()];
      losses = new double[points.size()];
      gradients = new double[points.size()][design.nodes + 1];
      hessians =
          points.stream()
              .map(point -> 1 + point.coefficients().size())
              .map(size -> new double[size][size])
              .toArray(double[][][]::new);
      scratch = new double[Math.max(CHUNK_ROWS, design.nodes + 1)];
      Arrays.fill(scratch, 1);
      predictors.write(design.nodes, scratch, CHUNK_ROWS);
    }

    void add(Chunk chunk) {
      int rows = chunk.counts[0].length;
      for (int j = 0; j < design.nodes; j++) {
        predictors.write(j, chunk.predictors[j], rows);
      }
      double[] etas = new double[rows];
      for (int first = 0; first < points.size(); first += BATCH) {
        int count = Math.min(BATCH, points.size() - first);
        for (int k = 0; k < count; k++) {
          add(chunk, first + k, etas, k);
        }
        backend.innerProducts(predictors, design.nodes + 1, slopes, count, rows, products);
        for (int k = 0; k < count; k++) {
          addColumn(products, k, gradients[first + k]);
        }
      }
    }

    private void add(Chunk chunk, int at, double[] etas, int column) {
      Point point = points.get(at);
      SparseVector set = point.coefficients();
      int rows = etas.length;
      double[] counts = chunk.counts[point.node()];
      Arrays.fill(etas, point.intercept());
      Vectors.addCombination(chunk.predictors, set.indices(), set.values(), set.size(), etas, rows);
      losses[at] +=
          design
              .families
              .get(point.node())
              .expand(chunk.responses[point.node()], counts, etas, scratch);
      for (double count : counts) {
        weights[at] += count;
      }
      slopes.write(column, scratch, rows);
      for (int a = 0; a < set.size(); a++) {
        double[] values = chunk.predictors[set.indices()[a]];
        for (int r = 0; r < rows; r++) {
          scratch[r] = values[r] * etas[r];
        }
        weighted.write(a, scratch, rows);
      }
      weighted.write(set.size(), etas, rows);
      backend.innerProducts(weighted, set.size() + 1, weighted, set.size() + 1, rows, curvatures);
      for (int a = 0; a <= set.size(); a++) {
        addColumn(curvatures, a, hessians[at][a]);
      }
    }

    private void addColumn(Block block, int column, double[] sum) {
      block.read(column, scratch, sum.length);
      Vectors.addScaled(1, scratch, sum, 0, sum.length);
    }

    @Override
    public void close() {
      Stream.of(predictors, slopes, products, weighted, curvatures).forEach(Block::close);
    }
  }
}
