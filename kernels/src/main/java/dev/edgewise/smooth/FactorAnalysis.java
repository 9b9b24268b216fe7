package dev.edgewise.smooth;

import dev.edgewise.graph.EdgePrior;
import dev.edgewise.graph.Graph;
import dev.edgewise.linalg.DenseGram;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.pairs.Pairs;
import dev.edgewise.solving.Certificate;
import dev.edgewise.solving.Milestones;
import dev.edgewise.solving.Stopping;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Minimises {@code |X - Y|^2 + alpha tr(Y'LY) + beta |L|^2 / 2} over signals Y and Laplacians L of
 * trace N, in turn (Dong, Thanou, Frossard and Vandergheynst 2016). It is not convex, and starts
 * from Y = X.
 *
 * <p>For fixed Y it is the l2-degree model on {@code alpha / 2} times Y's distances. A round costs
 * O(N^3), and nothing that grows with P.
 *
 * @param prior only its bars count
 */
public record FactorAnalysis(double alpha, Stopping stopping, EdgePrior prior) {
  private static final double SEARCH_TOLERANCE = 1e-3;

  /**
   * Where a round starts.
   *
   * @param residual of the solve that gave the graph
   * @param objectives of the rounds before
   */
  private record Round(Graph graph, double residual, double[] objectives) implements Serializable {}

  public FactorAnalysis {
    prior = Denoiser.bars(prior);
  }

  public FactorAnalysis(double alpha, Stopping stopping) {
    this(alpha, stopping, EdgePrior.NONE);
  }

  /** The same model on the pairs that this prior allows. */
  public FactorAnalysis restricted(EdgePrior known) {
    return new FactorAnalysis(alpha, stopping, known);
  }

  /** The beta that gives about this average degree, from rough runs. */
  public double betaFor(double[][] distances, double degree) {
    return betaFor(distances, degree, Milestones.NONE);
  }

  /** The same, without the rough runs that an earlier search finished. */
  public double betaFor(double[][] distances, double degree, Milestones milestones) {
    Graph first = graphStep(distances, Double.NaN, degree).graph();
    double guess =
        graphStep(Denoiser.on(first, alpha).distances(distances), Double.NaN, degree).beta()
            * alpha
            / 2;
    FactorAnalysis rough =
        new FactorAnalysis(alpha, new Stopping(SEARCH_TOLERANCE, stopping.maxIterations()), prior);
    return BetaSearch.find(
        beta -> rough.learn(distances, beta, milestones.within("beta " + beta)).graph().edgeCount(),
        degree * distances.length / 2,
        guess,
        0.02);
  }

  /** Stops when a round moves no weight by more than the tolerance, the mean degree being 1. */
  public Alternated learn(double[][] distances, double beta) {
    return learn(distances, beta, Milestones.NONE);
  }

  /** The same, from where an earlier run ended or was stopped. */
  public Alternated learn(double[][] distances, double beta, Milestones milestones) {
    return milestones.recall(
        "solution", Alternated.class, () -> alternate(distances, beta, milestones));
  }

  private Alternated alternate(double[][] distances, double beta, Milestones milestones) {
    Round present =
        milestones
            .latest("round", Round.class)
            .orElseGet(() -> round(distances, beta, new double[0]));
    while (true) {
      Graph graph = present.graph;
      Denoiser denoiser = Denoiser.on(graph, alpha);
      double[] objectives =
          Alternated.append(
              present.objectives, denoiser.cost(distances) + beta / 2 * squaredNorm(graph));
      Round next = round(denoiser.distances(distances), beta, objectives);
      double change = Math.max(change(graph, next.graph), change(next.graph, graph));
      if (change <= stopping.tolerance() || objectives.length >= stopping.maxIterations()) {
        return Alternated.of(
            graph,
            distances,
            objectives,
            Certificate.of(Math.max(change, present.residual), stopping));
      }
      milestones.offer("round", Round.class, () -> next);
      present = next;
    }
  }

  private Round round(double[][] denoised, double beta, double[] objectives) {
    Smooth.Solution step = graphStep(denoised, 2 * beta / alpha, Double.NaN);
    return new Round(step.graph(), step.certificate().residual(), objectives);
  }

  private Smooth.Solution graphStep(double[][] distances, double beta, double degree) {
    return new Smooth(
            SmoothModel.L2_DEGREE,
            Double.NaN,
            beta,
            degree,
            new Stopping(
                Math.max(1e-13, stopping.tolerance() / 100),
                Math.max(1000, stopping.maxIterations())),
            prior)
        .learn(Pairs.of(new DenseGram(distances)));
  }

  private static double squaredNorm(Graph graph) {
    return Arrays.stream(graph.strengths()).map(degree -> degree * degree).sum()
        + 2 * Vectors.dot(graph.weights(), graph.weights(), 0, graph.edgeCount());
  }

  /** The most by which an edge of one graph differs in the other. */
  private static double change(Graph one, Graph other) {
    SparseRows weights = other.adjacency();
    return IntStream.range(0, one.edgeCount())
        .mapToDouble(
            e -> Math.abs(one.weights()[e] - weights.get(one.sources()[e], one.targets()[e])))
        .max()
        .orElse(0);
  }
}
