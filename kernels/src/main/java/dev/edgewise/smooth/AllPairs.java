package dev.edgewise.smooth;

import dev.edgewise.graph.EdgePrior;
import dev.edgewise.linalg.Packed;
import dev.edgewise.pairs.PairList;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Solves a smoothness model with any costs on all pairs of a few thousand nodes at most: the inner
 * step of other methods. Each solve starts from the last, so one thread uses one.
 */
public final class AllPairs implements Serializable {
  private static final long serialVersionUID = 1;
  private static final double TOLERANCE = 1e-13;
  private static final int MOST_STEPS = 200;

  private final int nodes;

  /** The pairs that get no weight, and the diagonal, where a packed matrix has them. */
  private final boolean[] barred;

  private double[] potentials = new double[0];

  public AllPairs(int nodes) {
    this(nodes, EdgePrior.NONE);
  }

  /** On the pairs that a prior allows. Its finite factors are left to the costs. */
  public AllPairs(int nodes, EdgePrior prior) {
    this.nodes = nodes;
    barred = new boolean[Packed.place(nodes, 0)];
    for (int i = 0, place = 0; i < nodes; i++) {
      for (int j = 0; j <= i; j++, place++) {
        barred[place] = i == j || !prior.allows(i, j);
      }
    }
    if (IntStream.range(0, barred.length).allMatch(place -> barred[place])) {
      throw new IllegalArgumentException("no pair of nodes is allowed to be an edge");
    }
  }

  /** The nodes that may be joined to one. */
  IntStream partners(int node) {
    return IntStream.range(0, nodes).filter(other -> !barred[Packed.place(node, other)]);
  }

  /** The packed Laplacian of trace N that is nearest to a packed matrix. */
  public double[] nearestLaplacian(double[] target) {
    return laplacian(
        weights(
            new DegreeTerm.Square(1),
            Packed.fill(
                nodes,
                (i, j, place) ->
                    Packed.OFF * target[place]
                        - target[Packed.place(i, i)]
                        - target[Packed.place(j, j)]),
            1));
  }

  /** The packed Laplacian of a packed adjacency matrix. */
  public static double[] laplacian(double[] adjacency) {
    double[] degrees =
        Arrays.stream(Packed.matrix(adjacency))
            .mapToDouble(row -> Arrays.stream(row).sum())
            .toArray();
    return Packed.fill(degrees.length, (i, j, place) -> i == j ? degrees[i] : -adjacency[place]);
  }

  /**
   * Minimises {@code costs'w + beta |w|^2} plus a term of the degrees, and returns the packed
   * adjacency matrix. The costs lie as a packed matrix does, but are not scaled.
   *
   * <p>Only pairs that nearly pull at the last potentials are solved on, until no other pulls.
   */
  double[] weights(DegreeTerm term, double[] costs, double beta) {
    boolean cold = potentials.length == 0;
    if (cold) {
      potentials = new double[nodes];
      Arrays.fill(potentials, term.isCentred() ? 0 : 1);
    }
    boolean[] taken = barred.clone();
    PairList candidates = new PairList();
    for (int i = 0; i < nodes; i++) {
      int node = i;
      partners(node)
          .reduce((a, b) -> costs[Packed.place(node, b)] < costs[Packed.place(node, a)] ? b : a)
          .ifPresent(nearest -> admit(node, nearest, costs, taken, candidates));
    }
    double[] weights = new double[0];
    for (int round = 0; ; round++) {
      for (int i = 0, place = 0; i < nodes && (round > 0 || !cold); i++, place++) {
        for (int j = 0; j < i; j++, place++) {
          if (potentials[i] + potentials[j] > costs[place]) {
            admit(i, j, costs, taken, candidates);
          }
        }
      }
      if (weights.length == candidates.size()) {
        break;
      }
      double[] gains = new double[candidates.size()];
      Arrays.fill(gains, 1 / (2 * beta));
      weights =
          new DegreeDual(
                  new Candidates(nodes, candidates),
                  term,
                  candidates.map((i, j, cost) -> cost),
                  gains,
                  potentials)
              .solve(TOLERANCE, MOST_STEPS);
    }
    double[] adjacency = new double[costs.length];
    for (int e = 0; e < weights.length; e++) {
      adjacency[Packed.place(candidates.lower(e), candidates.higher(e))] = Packed.OFF * weights[e];
    }
    return adjacency;
  }

  private static void admit(
      int one, int other, double[] costs, boolean[] taken, PairList candidates) {
    int place = Packed.place(one, other);
    if (!taken[place]) {
      taken[place] = true;
      candidates.add(one, other, costs[place]);
    }
  }
}
