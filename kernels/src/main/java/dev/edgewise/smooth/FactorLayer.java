package dev.edgewise.smooth;

import dev.edgewise.graph.EdgePrior;
import dev.edgewise.graph.Graph;
import dev.edgewise.linalg.Packed;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.solving.Layer;

/**
 * {@link FactorAnalysis} of one period, over its Laplacian, for the signals as they were last
 * denoised.
 *
 * @param denoised their packed distances
 */
public record FactorLayer(
    double[][] distances, double[] denoised, double alpha, double beta, AllPairs solver)
    implements Layer {
  public static FactorLayer of(double[][] distances, double alpha, double beta) {
    return of(distances, alpha, beta, EdgePrior.NONE);
  }

  /** On the pairs that a prior allows. Its finite factors have no effect. */
  public static FactorLayer of(double[][] distances, double alpha, double beta, EdgePrior prior) {
    return new FactorLayer(
        distances, Packed.of(distances), alpha, beta, new AllPairs(distances.length, prior));
  }

  @Override
  public int pieces() {
    return 1;
  }

  @Override
  public double[] prox(int piece, double[] point, double step) {
    return solver.nearestLaplacian(
        Vectors.scaled(Vectors.sum(point, step * alpha / 2, denoised), 1 / (1 + step * beta)));
  }

  @Override
  public double loss(double[] solution) {
    return denoiser(solution).cost(distances) + beta / 2 * Vectors.dot(solution, solution);
  }

  @Override
  public double slope() {
    return alpha * SmoothLayer.near(distances);
  }

  @Override
  public double curvature() {
    return beta;
  }

  @Override
  public int roundsLeft() {
    return UNTIL_SETTLED;
  }

  @Override
  public Layer next(double[] solution) {
    return new FactorLayer(
        distances, Packed.of(denoiser(solution).distances(distances)), alpha, beta, solver);
  }

  private Denoiser denoiser(double[] laplacian) {
    return Denoiser.on(Graph.of(Packed.matrix(Vectors.scaled(laplacian, -1)), false), alpha);
  }
}
