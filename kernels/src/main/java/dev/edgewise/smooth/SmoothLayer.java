package dev.edgewise.smooth;

import dev.edgewise.graph.EdgePrior;
import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.Packed;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.solving.Layer;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A smoothness model of one period, over its adjacency matrix. Its proximal map is the same model
 * with other distances and a larger beta.
 *
 * @param distances each times its pair's factor, and 0 for a barred pair
 */
public record SmoothLayer(
    double[][] distances, SmoothModel model, double alpha, double beta, AllPairs solver)
    implements Layer {
  public static SmoothLayer of(double[][] distances, SmoothModel model, double alpha, double beta) {
    return of(distances, model, alpha, beta, EdgePrior.NONE);
  }

  /** With a prior, which means what it does to {@link Smooth}. */
  public static SmoothLayer of(
      double[][] distances, SmoothModel model, double alpha, double beta, EdgePrior prior) {
    int n = distances.length;
    double[][] costs = prior.isEmpty() ? distances : new double[n][n];
    if (!prior.isEmpty()) {
      IntStream.range(0, n)
          .forEach(
              i ->
                  Arrays.setAll(
                      costs[i], j -> prior.allows(i, j) ? prior.of(i, j) * distances[i][j] : 0));
    }
    return new SmoothLayer(costs, model, alpha, beta, new AllPairs(n, prior));
  }

  /**
   * The median distance to the nearest other node that has any; 1 if none has. A far node must not
   * set the scale.
   */
  static double near(double[][] distances) {
    double[] nearest =
        Arrays.stream(distances)
            .flatMapToDouble(
                row -> Arrays.stream(row).filter(distance -> distance > 0).min().stream())
            .sorted()
            .toArray();
    return nearest.length == 0 ? 1 : nearest[nearest.length / 2];
  }

  @Override
  public int pieces() {
    return 1;
  }

  @Override
  public double[] prox(int piece, double[] point, double step) {
    boolean logarithm = model == SmoothModel.LOG_DEGREE;
    double unit = logarithm ? alpha : 1;
    return solver.weights(
        logarithm ? DegreeTerm.LOGARITHM : new DegreeTerm.Square(beta),
        Packed.fill(
            distances.length,
            (i, j, place) -> 2 * (distances[i][j] - point[place] / Packed.OFF / step) / unit),
        (beta + 1 / step) / unit);
  }

  @Override
  public double loss(double[] solution) {
    double[][] weights = Packed.matrix(solution);
    return Matrices.dot(distances, weights)
        + beta / 2 * Vectors.dot(solution, solution)
        + IntStream.range(0, weights.length)
            .filter(node -> solver.partners(node).findAny().isPresent())
            .mapToDouble(node -> Arrays.stream(weights[node]).sum())
            .map(
                degree ->
                    model == SmoothModel.LOG_DEGREE
                        ? -alpha * Math.log(degree)
                        : beta / 2 * degree * degree)
            .sum();
  }

  @Override
  public double slope() {
    return near(distances);
  }

  @Override
  public double curvature() {
    return beta + (model == SmoothModel.LOG_DEGREE ? slope() / alpha * slope() / 10 : 0);
  }
}
