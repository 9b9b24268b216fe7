package dev.edgewise.smooth;

import dev.edgewise.graph.EdgePrior;
import dev.edgewise.graph.Graph;
import dev.edgewise.linalg.DenseGram;
import dev.edgewise.pairs.Key;
import dev.edgewise.pairs.PairList;
import dev.edgewise.pairs.Pairs;
import dev.edgewise.pairs.Rounded;
import dev.edgewise.pairs.Strongest;
import dev.edgewise.solving.Certificate;
import dev.edgewise.solving.Milestones;
import dev.edgewise.solving.Stopping;
import java.io.Serializable;
import java.util.Arrays;
import java.util.function.Supplier;

/**
 * Chooses K edges of weight 1 on which the signals are smoothest (Chepuri, Liu, Leus and Hero
 * 2017). If fewer pairs are allowed, it chooses them all.
 *
 * @param prior only its bars count
 */
public record EdgeSelection(int edges, double alpha, Stopping stopping, EdgePrior prior) {
  /**
   * Where a round starts.
   *
   * @param objectives of the rounds before
   * @param earlier the certificate of what chose the first round's edges
   */
  private record Round(PairList.Stored chosen, double[] objectives, Certificate earlier)
      implements Serializable {}

  public EdgeSelection {
    prior = Denoiser.bars(prior);
  }

  public EdgeSelection(int edges, double alpha, Stopping stopping) {
    this(edges, alpha, stopping, EdgePrior.NONE);
  }

  /** The same model on the pairs that this prior allows. */
  public EdgeSelection restricted(EdgePrior known) {
    return new EdgeSelection(edges, alpha, stopping, known);
  }

  /**
   * The exact answer for signals without noise: the smallest distances. Among equals, earlier nodes
   * win.
   */
  public static PairList nearest(Pairs distances, int edges) {
    return nearest(distances, edges, EdgePrior.NONE);
  }

  /** The same among the allowed pairs, by each distance times its factor. */
  public static PairList nearest(Pairs distances, int edges, EdgePrior prior) {
    PairList nearest = Strongest.of(distances, new Rounded(Key.nearest(prior)), edges);
    if (nearest.size() == 0) {
      throw new IllegalArgumentException("no pair of nodes is allowed to be an edge");
    }
    return nearest;
  }

  /** The graph of some pairs, with weights of 1. */
  public static Graph graph(int nodes, PairList pairs) {
    return pairs.graph(nodes, pairs.map((i, j, z) -> 1));
  }

  /**
   * Minimises {@code |X - Y|^2 + alpha tr(Y'LY)} over Y and the edges in turn, from the nearest
   * pairs. It stops when no choice of edges is better for the present Y.
   */
  public Alternated alternate(double[][] distances) {
    return alternate(distances, Milestones.NONE);
  }

  /** The same, from where an earlier run ended or was stopped. */
  public Alternated alternate(double[][] distances, Milestones milestones) {
    return from(
        () -> new Round(best(distances).stored(), new double[0], Certificate.EXACT),
        distances,
        milestones.within("alternating"));
  }

  /**
   * Alternates from the largest weights of the convex relaxation. Those are rounded, so it is
   * solved to the root of the tolerance.
   */
  public Alternated relax(double[][] distances) {
    return relax(distances, Milestones.NONE);
  }

  /** The same, from where an earlier run ended or was stopped. */
  public Alternated relax(double[][] distances, Milestones milestones) {
    return from(() -> rounded(distances, milestones), distances, milestones.within("relaxed"));
  }

  private Round rounded(double[][] distances, Milestones milestones) {
    Stopping rough = new Stopping(Math.sqrt(stopping.tolerance()), stopping.maxIterations());
    Relaxation.Solution relaxed =
        new Relaxation(distances, new EdgeSelection(best(distances).size(), alpha, rough, prior))
            .solve(milestones);
    PairList largest =
        Strongest.of(
            Pairs.of(new DenseGram(relaxed.weights())),
            (i, j, weight) -> prior.allows(i, j) ? weight : Double.NEGATIVE_INFINITY,
            edges);
    return new Round(
        largest.stored(),
        new double[0],
        relaxed.certificate().converged() ? Certificate.EXACT : relaxed.certificate());
  }

  private PairList best(double[][] distances) {
    return nearest(Pairs.of(new DenseGram(distances)), edges, prior);
  }

  private Alternated from(Supplier<Round> start, double[][] distances, Milestones milestones) {
    return milestones.recall(
        "solution",
        Alternated.class,
        () ->
            descend(
                milestones
                    .latest("round", Round.class)
                    .orElseGet(() -> milestones.recall("start", Round.class, start)),
                distances,
                milestones));
  }

  private Alternated descend(Round start, double[][] distances, Milestones milestones) {
    Round round = start;
    while (true) {
      PairList chosen = round.chosen.list();
      Graph graph = graph(distances.length, chosen);
      Denoiser denoiser = Denoiser.on(graph, alpha);
      double[] objectives = Alternated.append(round.objectives, denoiser.cost(distances));
      double[][] smooth = denoiser.distances(distances);
      PairList next = best(smooth);
      double present = Arrays.stream(chosen.map((i, j, z) -> smooth[i][j])).sum();
      double gain =
          present == 0
              ? 0
              : Math.max(0, 1 - Arrays.stream(next.map((i, j, z) -> z)).sum() / present);
      if (gain <= stopping.tolerance() || objectives.length >= stopping.maxIterations()) {
        return Alternated.of(
            graph, distances, objectives, start.earlier.and(Certificate.of(gain, stopping)));
      }
      Round following = new Round(next.stored(), objectives, start.earlier);
      milestones.offer("round", Round.class, () -> following);
      round = following;
    }
  }
}
