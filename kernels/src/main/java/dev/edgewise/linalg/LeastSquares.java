package dev.edgewise.linalg;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * Least squares on many predictors of a correlation matrix, by one Cholesky factorisation.
 * Predictors that depend on earlier ones are left out.
 */
public final class LeastSquares implements AutoCloseable {
  /** A weight below this in a dependence is rounding. */
  private static final double NEGLIGIBLE = 1e-5;

  private final Gram gram;
  private final Backend backend;
  private final int[] predictors;
  private final int[] omitted;
  private final Block factor;

  private LeastSquares(Gram gram, Backend backend, int[] predictors, int[] omitted, Block factor) {
    this.gram = gram;
    this.backend = backend;
    this.predictors = predictors;
    this.omitted = omitted;
    this.factor = factor;
  }

  /**
   * Factors the predictors, less each of which the earlier ones leave no more than the share {@code
   * dependent}.
   */
  public static LeastSquares on(Gram gram, int[] wanted, double dependent, Backend backend) {
    int[] kept =
        Arrays.stream(wanted).filter(variable -> gram.entry(variable, variable) > 0).toArray();
    while (true) {
      Block factor = block(gram, kept, kept, 0, backend);
      int firstDependent =
          Math.min(
              backend.cholesky(factor),
              smallPivots(factor, dependent).findFirst().orElse(kept.length));
      if (firstDependent == kept.length) {
        BitSet in = new BitSet();
        Arrays.stream(kept).forEach(in::set);
        return new LeastSquares(
            gram,
            backend,
            kept,
            Arrays.stream(wanted).filter(variable -> !in.get(variable)).toArray(),
            factor);
      }
      factor.close();
      // A small ridge lets one factorisation run past every dependence and show them all.
      BitSet out = new BitSet();
      out.set(firstDependent);
      try (Block ridged = block(gram, kept, kept, dependent / 1000, backend)) {
        int reached = backend.cholesky(ridged);
        smallPivots(ridged, dependent).filter(at -> at < reached).forEach(out::set);
      }
      kept =
          Vectors.gather(
              kept, IntStream.range(0, kept.length).filter(at -> !out.get(at)).toArray());
    }
  }

  /** The predictors that were kept, in order. */
  public int[] predictors() {
    return predictors.clone();
  }

  /** The coefficients of each target on the kept predictors. */
  public double[][] coefficients(int[] targets) {
    try (Block solutions = block(gram, predictors, targets, 0, backend)) {
      backend.solveFactored(factor, solutions);
      double[][] coefficients = new double[targets.length][predictors.length];
      IntStream.range(0, targets.length)
          .forEach(k -> solutions.read(k, coefficients[k], predictors.length));
      return coefficients;
    }
  }

  /**
   * The predictors whose coefficients the data cannot tell: those left out, and those that they
   * depend on.
   */
  public IntStream entangled() {
    IntStream spanning =
        Arrays.stream(coefficients(omitted))
            .flatMapToInt(
                weights ->
                    IntStream.range(0, weights.length)
                        .filter(at -> Math.abs(weights[at]) > NEGLIGIBLE));
    return IntStream.concat(Arrays.stream(omitted), spanning.map(at -> predictors[at]));
  }

  /**
   * The lower triangle of the inverse of the kept predictors' matrix. This uses up the factor, so
   * call it last.
   */
  public double[][] inverse() {
    backend.invertFactored(factor);
    return Matrices.triangle(factor);
  }

  @Override
  public void close() {
    factor.close();
  }

  private static IntStream smallPivots(Block factor, double dependent) {
    double[] column = new double[factor.rows()];
    return IntStream.range(0, factor.rows())
        .filter(
            at -> {
              factor.read(at, column, at + 1);
              return !(column[at] * column[at] > dependent);
            });
  }

  private static Block block(Gram gram, int[] rows, int[] columns, double ridge, Backend backend) {
    Block block = backend.allocate(rows.length, columns.length);
    double[] column = new double[rows.length];
    for (int k = 0; k < columns.length; k++) {
      gram.gather(columns[k], rows, rows.length, column);
      if (ridge > 0) {
        column[k] += ridge;
      }
      block.write(k, column, rows.length);
    }
    return block;
  }
}
