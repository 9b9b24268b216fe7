package dev.edgewise.smooth;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A smoothness model on some candidate pairs alone, with alpha 1 and distances of about 1. Each
 * solve starts from the last.
 */
final class Restricted {
  /** The share of a pair's own curvature that the proximal term first makes up. */
  private static final double FIRST_DAMPING = 1e-2;

  private static final double USUAL_DAMPING = 1e-4;
  private static final double LEAST_DAMPING = 1e-8;

  private static final double SEARCH_TOLERANCE = 1e-3;

  /**
   * A search for more edges than any beta gives ends far above its answer, where the potentials
   * would drown the distances. Beyond this factor they are no start.
   */
  private static final double FAR = 1e6;

  private final SmoothModel model;
  private final Candidates pairs;
  private final double[] distances;
  private final int mostSteps;
  private final double[] potentials;
  private double[] weights;
  private double beta = Double.NaN;

  /** The potentials are a start, and are overwritten. */
  Restricted(
      SmoothModel model, Candidates pairs, double[] distances, double[] potentials, int mostSteps) {
    this.model = model;
    this.pairs = pairs;
    this.distances = distances;
    this.potentials = potentials;
    this.mostSteps = mostSteps;
    weights = new double[distances.length];
  }

  double[] weights() {
    return weights;
  }

  /**
   * Solves for one beta.
   *
   * <p>As beta falls to 0 the dual ceases to be smooth. So a pair whose beta is small beside its
   * own curvature, {@code z^2}, gets a proximal term towards its last weight, and the solve is
   * repeated (Rockafellar 1976).
   */
  void solve(double wanted, double tolerance) {
    beta = wanted;
    if (model == SmoothModel.L2_DEGREE && beta == 0) {
      double ties = (double) Arrays.stream(distances).filter(z -> z == 0).count();
      weights = Arrays.stream(distances).map(z -> z == 0 ? pairs.nodes / (2 * ties) : 0).toArray();
      return;
    }
    boolean logarithm = model == SmoothModel.LOG_DEGREE;
    double damping = logarithm ? FIRST_DAMPING : 0;
    double[] costs = new double[distances.length];
    double[] gains = new double[distances.length];
    for (int round = 1, steps = 0; steps < mostSteps; round++) {
      for (int e = 0; e < costs.length; e++) {
        double damped = Math.max(beta, damping * distances[e] * distances[e]);
        costs[e] = 2 * (distances[e] - (damped - beta) * weights[e]);
        gains[e] = 1 / (2 * damped);
      }
      DegreeDual dual =
          new DegreeDual(
              pairs,
              logarithm ? DegreeTerm.LOGARITHM : new DegreeTerm.Square(beta),
              costs,
              gains,
              potentials);
      weights = dual.solve(tolerance / 8, mostSteps - steps);
      steps += dual.steps();
      if (!logarithm || !(residual() > tolerance)) {
        return;
      }
      damping =
          damping > 2 * USUAL_DAMPING || round % 10 == 0
              ? Math.max(LEAST_DAMPING, damping / 10)
              : damping;
    }
  }

  /** The beta that gives the number of edges nearest to the wanted one. */
  double search(double edges, double guess) {
    double found =
        BetaSearch.find(
            tried -> {
              solve(tried, SEARCH_TOLERANCE);
              return (double) Arrays.stream(weights).filter(weight -> weight > 0).count();
            },
            Math.min(edges, pairs.size()),
            guess,
            0.005);
    if (beta > FAR * found) {
      Arrays.fill(potentials, 1);
    }
    return found;
  }

  /**
   * What the weights imply: a pair gains weight where its nodes' potentials exceed twice its
   * distance.
   */
  double[] impliedPotentials() {
    double[] degrees = pairs.degrees(weights);
    if (model == SmoothModel.LOG_DEGREE) {
      return IntStream.range(0, degrees.length)
          .mapToDouble(node -> pairs.isIsolated(node) ? 0 : 1 / degrees[node])
          .toArray();
    }
    double level = beta == 0 ? 0 : Arrays.stream(potentials).average().orElseThrow() + beta;
    return Arrays.stream(degrees).map(degree -> level - beta * degree).toArray();
  }

  /**
   * The largest derivative that optimality forbids, relative to its size without the distance, or
   * for the l2 model to beta.
   */
  double residual() {
    double[] pulls = pairs.sums(impliedPotentials());
    double worst = 0;
    for (int e = 0; e < pulls.length; e++) {
      double slope = 2 * (distances[e] + beta * weights[e]) - pulls[e];
      double miss = weights[e] > 0 ? Math.abs(slope) : -slope;
      if (!(miss <= 0)) {
        worst =
            Math.max(
                worst,
                miss / (model == SmoothModel.LOG_DEGREE ? pulls[e] : Math.max(beta, pulls[e])));
      }
    }
    double total = 2 * Arrays.stream(weights).sum() / pairs.nodes;
    return model == SmoothModel.LOG_DEGREE ? worst : Math.max(worst, Math.abs(total - 1));
  }
}
