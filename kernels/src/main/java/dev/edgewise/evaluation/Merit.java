package dev.edgewise.evaluation;

import dev.edgewise.graph.Graph;
import dev.edgewise.linalg.Backend;
import dev.edgewise.linalg.Gram;
import dev.edgewise.linalg.LeastSquares;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.linalg.SparseVector;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.moments.Moments;
import dev.edgewise.selection.HeldOut;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Measures of a graph that need no truth, and mean the same for every method. */
public final class Merit {
  private static final int MOST_TARGETS = 200;
  private static final int MOST_PREDICTORS = 100;

  private Merit() {}

  /**
   * The pairs that two graphs share, over those that either has; NaN if neither has any. Direction
   * counts if both have one.
   */
  public static double overlap(Graph one, Graph other) {
    boolean directed = one.directed() && other.directed();
    Accuracy both = Accuracy.of(one.as(directed), other.as(directed));
    return (double) both.correct() / (both.found() + both.actual() - both.correct());
  }

  /**
   * The mean share of a node's variance in other samples that least squares on its neighbours
   * predicts. For a directed graph those are all lags of its causes and itself, and the moments are
   * of windows.
   *
   * <p>It looks at up to 200 evenly spaced nodes, and at each one's strongest neighbours: as many
   * as make up to 100 predictors, and half the samples.
   */
  public static double prediction(Graph graph, Moments fitted, Moments held) {
    int n = graph.nodes();
    int lags = graph.directed() ? fitted.size() / n - 1 : 1;
    Gram gram = fitted.gram(true);
    double[] shift =
        IntStream.range(0, fitted.size())
            .mapToDouble(i -> held.centre().mean(i) - fitted.centre().mean(i))
            .toArray();
    HeldOut errors = new HeldOut(held, shift, fitted.scales(true), fitted.merge(held).deviations());
    SparseRows weights = graph.adjacency();
    int count = Math.min(n, MOST_TARGETS);
    double[] sums = new double[2];
    IntStream.range(0, count)
        .map(k -> (int) ((long) k * n / count))
        .filter(node -> !fitted.isConstant(node))
        .forEach(
            node -> {
              SparseVector row = weights.row(node);
              IntStream strongest =
                  Arrays.stream(
                          Vectors.order(
                              Arrays.stream(row.values())
                                  .map(weight -> -Math.abs(weight))
                                  .toArray()))
                      .limit(Math.min(MOST_PREDICTORS, fitted.count() / 2) / lags)
                      .map(k -> row.indices()[k]);
              int[] predictors =
                  (graph.directed()
                          ? IntStream.concat(strongest, IntStream.of(node))
                              .flatMap(
                                  source ->
                                      IntStream.rangeClosed(1, lags).map(lag -> lag * n + source))
                          : strongest)
                      .filter(variable -> !fitted.isConstant(variable))
                      .sorted()
                      .toArray();
              sums[0] += errors.error(node, regression(gram, predictors, node));
              sums[1] += errors.error(node, SparseVector.EMPTY);
            });
    return 1 - sums[0] / sums[1];
  }

  private static SparseVector regression(Gram gram, int[] predictors, int target) {
    if (predictors.length == 0) {
      return SparseVector.EMPTY;
    }
    try (LeastSquares fit = LeastSquares.on(gram, predictors, 1e-8, Backend.get())) {
      return new SparseVector(fit.predictors(), fit.coefficients(new int[] {target})[0]);
    }
  }
}
