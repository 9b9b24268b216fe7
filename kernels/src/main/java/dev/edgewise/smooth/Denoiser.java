package dev.edgewise.smooth;

import dev.edgewise.graph.EdgePrior;
import dev.edgewise.graph.Graph;
import dev.edgewise.linalg.Cholesky;
import dev.edgewise.linalg.DenseGram;
import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.Vectors;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/**
 * The signals Y that minimise {@code |X - Y|^2 + alpha tr(Y'LY)} on a graph. They are {@code H X}
 * with {@code H = (I + alpha L)^-1}.
 *
 * <p>H keeps constants, so the minimum and the distances of Y follow from the distances Z of X
 * alone.
 *
 * @param filter H
 */
public record Denoiser(double[][] filter) {
  public static Denoiser on(Graph graph, double alpha) {
    int n = graph.nodes();
    double[][] matrix = new double[n][n];
    IntStream.range(0, n).forEach(i -> matrix[i][i] = 1);
    for (int e = 0; e < graph.edgeCount(); e++) {
      int lower = graph.sources()[e];
      int higher = graph.targets()[e];
      double weight = alpha * graph.weights()[e];
      matrix[lower][lower] += weight;
      matrix[higher][higher] += weight;
      matrix[higher][lower] -= weight;
    }
    try (Cholesky factor = new Cholesky(matrix)) {
      if (!factor.exists()) {
        throw new IllegalArgumentException("alpha is too large for double precision: " + alpha);
      }
      return new Denoiser(factor.inverse(matrix));
    }
  }

  /**
   * A prior's bars alone. The term that a finite factor would weigh is also the one that denoises,
   * so a doubted edge would smooth the signals more, and a certain one not at all.
   */
  static EdgePrior bars(EdgePrior prior) {
    DoubleUnaryOperator bar = factor -> Double.isFinite(factor) ? 1 : factor;
    return new EdgePrior(
        prior.listed().map((i, j, factor) -> bar.applyAsDouble(factor)),
        bar.applyAsDouble(prior.others()),
        prior.nonSources(),
        prior.directed());
  }

  /** The minimum: half the inner product of H and Z. */
  public double cost(double[][] distances) {
    return IntStream.range(0, filter.length)
            .mapToDouble(i -> Vectors.dot(filter[i], distances[i], 0, filter.length))
            .sum()
        / 2;
  }

  /** The distances of Y, which are those that {@code -H Z H / 2} has as a Gram matrix. */
  public double[][] distances(double[][] noisy) {
    double[][] smooth = Matrices.innerProducts(Matrices.innerProducts(filter, noisy), filter);
    double[] own = IntStream.range(0, smooth.length).mapToDouble(i -> smooth[i][i]).toArray();
    for (int i = 0; i < smooth.length; i++) {
      for (int j = 0; j <= i; j++) {
        smooth[i][j] = Math.max(0, smooth[i][j] - (own[i] + own[j]) / 2);
      }
    }
    return DenseGram.fromLower(smooth).rows();
  }
}
