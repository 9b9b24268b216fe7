package dev.edgewise.smooth;

import dev.edgewise.graph.EdgePrior;
import dev.edgewise.graph.Graph;
import dev.edgewise.pairs.Key;
import dev.edgewise.pairs.Nearest;
import dev.edgewise.pairs.PairList;
import dev.edgewise.pairs.Pairs;
import dev.edgewise.pairs.Strongest;
import dev.edgewise.solving.Certificate;
import dev.edgewise.solving.Milestones;
import dev.edgewise.solving.Stopping;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Learns a graph by a {@link SmoothModel}, exactly, while looking at few pairs.
 *
 * <p>It solves on each node's nearest neighbours. A pair outside them gains weight only if {@code 2
 * z_ij < u_i + u_j} for the solution's potentials, so a scan finds those pairs, and they are added
 * until there are none. Zeros are exact.
 *
 * @param alpha NaN to make it equal to beta, which keeps the weights near 1 in any units
 * @param beta NaN to choose it for the degree
 * @param degree the wanted average number of edges at a node
 * @param prior its factors multiply the distances in the objective. A node with no allowed pair is
 *     isolated, and left out of the sum of logarithms; it still counts in a mean degree.
 */
public record Smooth(
    SmoothModel model,
    double alpha,
    double beta,
    double degree,
    Stopping stopping,
    EdgePrior prior) {
  private static final int LEAST_NEIGHBOURS = 12;
  private static final int MOST_ROUNDS = 40;

  /**
   * A scan clears potentials this much higher than they are, as a share of what an average edge
   * pulls with.
   */
  private static final double MARGIN = 0.05;

  /**
   * With beta 0, a distance of 0 would take an infinite weight, and stands at this share of the
   * smallest other.
   */
  private static final double COINCIDENT = 1e-3;

  /**
   * A solved model.
   *
   * @param distances of its edges, without the prior's factors
   * @param floored whether some distances of 0 had to be raised
   */
  public record Solution(
      Graph graph,
      double[] distances,
      double alpha,
      double beta,
      boolean floored,
      Certificate certificate) {}

  /** Distances are solved as {@code (max(z, floor) - shift) / unit}. */
  private record Units(double floor, double shift, double unit) implements Serializable {
    double of(double distance) {
      return (Math.max(distance, floor) - shift) / unit;
    }
  }

  /**
   * What a scan found, in the given distances.
   *
   * @param bounds for each node, the potential up to which none of its other pairs pulls. The first
   *     scan gives it as a distance, which is infinite if the node has no other pair.
   */
  private record Scan(PairList.Stored pairs, double[] bounds) implements Serializable {}

  /**
   * The solution on a round's candidates.
   *
   * @param beta in the units of the solve
   * @param potentials where the next round starts
   * @param implied the potentials that the weights imply
   */
  private record Fit(
      double beta, double[] weights, double[] potentials, double[] implied, double residual)
      implements Serializable {}

  public Smooth(SmoothModel model, double alpha, double beta, double degree, Stopping stopping) {
    this(model, alpha, beta, degree, stopping, EdgePrior.NONE);
  }

  /** The same model with this prior. */
  public Smooth restricted(EdgePrior known) {
    return new Smooth(model, alpha, beta, degree, stopping, known);
  }

  /** The average degree that suits so many nodes when none is asked for. */
  public static double usualDegree(int nodes) {
    return Math.min(nodes - 1, Math.min(10, Math.max(2, Math.rint(Math.sqrt(nodes)))));
  }

  public Solution learn(Pairs distances) {
    return learn(distances, Milestones.NONE);
  }

  /** The same, without the scans and solves that an earlier run finished. */
  public Solution learn(Pairs distances, Milestones milestones) {
    int n = distances.nodes();
    Key key = Key.nearest(prior);
    int neighbours =
        (int)
            Math.min(n - 1, LEAST_NEIGHBOURS + (Double.isNaN(beta) ? Math.ceil(1.5 * degree) : 0));
    Scan nearest = nearest(distances, key, neighbours, milestones);
    PairList candidates = nearest.pairs.list();
    if (candidates.size() == 0) {
      throw new IllegalArgumentException("no pair of nodes is allowed to be an edge");
    }
    Units units =
        milestones.recall("units", Units.class, () -> units(distances, key, nearest.pairs.list()));
    double[] cleared = Arrays.stream(nearest.bounds).map(units::of).toArray();
    Fit fit = start(units, cleared);
    for (int round = 0; ; round++) {
      PairList inside = candidates;
      Fit last = fit;
      Fit next =
          milestones.recall("solve " + round, Fit.class, () -> solve(inside, key, units, last));
      fit = next;
      PairList outside = new PairList();
      if (fit.residual <= stopping.tolerance() && neighbours < n - 1) {
        Violation violation = new Violation(inside, key, prior.isEmpty(), units, cleared.clone());
        int most = (int) Math.min(n, (long) neighbours << round);
        Scan found =
            milestones.recall(
                "violators " + round,
                Scan.class,
                () -> violators(distances, violation, next, most));
        outside = found.pairs.list();
        cleared = found.bounds;
      }
      if (outside.size() == 0 || round == MOST_ROUNDS) {
        return solution(
            n, candidates, fit.weights, units, fit.beta, outside.size() == 0 ? fit.residual : 1);
      }
      outside.addAll(candidates);
      candidates = outside.sorted();
    }
  }

  /**
   * Each node's nearest allowed neighbours. Where some nodes have too few for the wanted degree,
   * the others get more.
   */
  private Scan nearest(Pairs distances, Key key, int neighbours, Milestones milestones) {
    int n = distances.nodes();
    Scan scan =
        milestones.recall(
            "nearest " + neighbours,
            Scan.class,
            () -> {
              Nearest found = Nearest.of(distances, key, neighbours);
              double[] bounds = new double[n];
              Arrays.setAll(
                  bounds,
                  node -> found.isFull(node) ? -found.bound(node) : Double.POSITIVE_INFINITY);
              return new Scan(found.pairs().stored(), bounds);
            });
    boolean tooFew =
        Double.isNaN(beta)
            && scan.pairs.values().length < 1.5 * degree * n / 2
            && neighbours < n - 1
            && Arrays.stream(scan.bounds).anyMatch(Double::isFinite);
    return tooFew ? nearest(distances, key, Math.min(n - 1, 4 * neighbours), milestones) : scan;
  }

  /** What stands for the round before the first. */
  private Fit start(Units units, double[] cleared) {
    boolean logarithm = model == SmoothModel.LOG_DEGREE;
    double[] potentials =
        Arrays.stream(cleared)
            .map(z -> !logarithm ? 0 : Double.isFinite(z) ? z + 1e-3 : 1)
            .toArray();
    double scaled =
        Double.isNaN(beta) ? 1 : beta / units.unit * (logarithm ? alpha / units.unit : 1);
    return new Fit(scaled, new double[0], potentials, potentials, 1);
  }

  private Fit solve(PairList candidates, Key key, Units units, Fit last) {
    double[] potentials = last.potentials.clone();
    int n = potentials.length;
    Restricted fit =
        new Restricted(
            model,
            new Candidates(n, candidates),
            candidates.map((i, j, z) -> units.of(-key.of(i, j, z))),
            potentials,
            stopping.maxIterations());
    double scaled = Double.isNaN(beta) ? fit.search(degree * n / 2, last.beta) : last.beta;
    fit.solve(scaled, stopping.tolerance());
    return new Fit(scaled, fit.weights(), potentials, fit.impliedPotentials(), fit.residual());
  }

  private Units units(Pairs distances, Key key, PairList candidates) {
    Key cost = (i, j, z) -> -key.of(i, j, z);
    double[] near = candidates.map(cost);
    double least = Arrays.stream(near).min().orElseThrow();
    double shift = model == SmoothModel.L2_DEGREE ? least : 0;
    double[] positive = Arrays.stream(near).filter(z -> z > shift).sorted().toArray();
    if (positive.length == 0) {
      positive =
          Strongest.of(
                  distances,
                  (i, j, z) ->
                      cost.of(i, j, z) > shift ? key.of(i, j, z) : Double.NEGATIVE_INFINITY,
                  1)
              .map(cost);
    }
    double typical = positive.length == 0 ? least : positive[positive.length / 2] - shift;
    double given =
        Double.isNaN(beta)
            ? 0
            : model == SmoothModel.LOG_DEGREE ? Math.sqrt(alpha) * Math.sqrt(beta) : beta;
    double unit = Math.max(typical, given) > 0 ? Math.max(typical, given) : 1;
    boolean floored = model == SmoothModel.LOG_DEGREE && beta == 0 && least == 0;
    return new Units(
        floored ? COINCIDENT * (positive.length == 0 ? 1 : positive[0]) : 0, shift, unit);
  }

  /**
   * Pairs outside the candidates that would gain weight, or nearly; none if there is no such pair.
   *
   * <p>Every pair outside is known not to pull at the cleared potentials, which begin as each
   * node's distance to its last neighbour. So only the pairs of nodes above theirs are scanned, and
   * those nodes are then cleared a margin higher.
   */
  private Scan violators(Pairs distances, Violation violation, Fit fit, int most) {
    double[] potentials = fit.implied;
    double margin =
        2
            * fit.beta
            * MARGIN
            * Arrays.stream(fit.weights).filter(weight -> weight > 0).average().orElse(0);
    double[] cleared = violation.cleared;
    boolean ties = model == SmoothModel.L2_DEGREE && beta == 0;
    int[] doubtful =
        IntStream.range(0, cleared.length)
            .filter(node -> potentials[node] > cleared[node] || (ties && cleared[node] <= 0))
            .toArray();
    if (doubtful.length == 0) {
      return new Scan(new PairList().stored(), cleared);
    }
    Arrays.setAll(cleared, node -> Math.min(cleared[node], potentials[node] + margin));
    Arrays.stream(doubtful).forEach(node -> cleared[node] = potentials[node] + margin);
    Nearest found = Nearest.of(distances.around(doubtful), violation, most);
    // A node with more such pairs than were kept is cleared only as far as the last of them.
    Arrays.setAll(cleared, node -> cleared[node] - Math.max(0, found.bound(node)));
    return new Scan(found.pairs().stored(), cleared);
  }

  /**
   * By how much a pair outside the candidates pulls at some potentials.
   *
   * @param plain whether all factors are 1
   */
  private record Violation(
      PairList candidates, Key key, boolean plain, Units units, double[] cleared) implements Key {
    @Override
    public double of(int node, int earlier, double distance) {
      double pull =
          cleared[node] + cleared[earlier] - 2 * units.of(-key.of(node, earlier, distance));
      return pull >= 0 && !candidates.containsSorted(node, earlier)
          ? pull
          : Double.NEGATIVE_INFINITY;
    }

    /** A pair's factor is at least the smallest at either node, so each divides by its own. */
    @Override
    public double allowance(int node) {
      double share = (cleared[node] * units.unit + units.shift) / 2;
      return plain ? share : Math.min(Double.MAX_VALUE, key.limit(node, -Math.max(0, share)));
    }
  }

  private Solution solution(
      int nodes,
      PairList candidates,
      double[] weights,
      Units units,
      double scaled,
      double residual) {
    boolean logarithm = model == SmoothModel.LOG_DEGREE;
    double usedAlpha = !logarithm || !Double.isNaN(alpha) ? alpha : units.unit * Math.sqrt(scaled);
    double usedBeta =
        !Double.isNaN(beta) ? beta : scaled * units.unit * (logarithm ? units.unit / usedAlpha : 1);
    int[] on = IntStream.range(0, weights.length).filter(e -> weights[e] > 0).toArray();
    PairList edges = candidates.select(on);
    double factor = logarithm ? usedAlpha / units.unit : 1;
    return new Solution(
        edges.graph(
            nodes,
            Arrays.stream(on)
                .mapToDouble(e -> Math.max(Double.MIN_VALUE, factor * weights[e]))
                .toArray()),
        edges.map((i, j, z) -> z),
        usedAlpha,
        usedBeta,
        units.floor > 0,
        Certificate.of(residual, stopping));
  }
}
