package dev.edgewise.cascades;

import dev.edgewise.graph.EdgePrior;
import dev.edgewise.graph.Graph;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.linalg.SparseVector;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.solving.Certificate;
import dev.edgewise.solving.Stopping;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The survival likelihood of Gomez-Rodriguez, Balduzzi and Schoelkopf (2011), which is convex in
 * the rates a into each node.
 *
 * <p>For one node it minimises {@code sum_j a_j S_j - sum_c w_c log(sum_j a_j h(gap))}. S_j is the
 * node's weighted exposure to j, from when j was reached until the node was, or until the horizon.
 * The second sum is over the cascades in which something could have caused the node's event. In
 * terms of {@code a_j S_j}, the expected number of transmissions, this is a {@link Mixture}. No
 * penalty is needed: the optimum has exact zeros.
 *
 * @param horizon how long a cascade was watched from its first event; later events count as never
 * @param forgetting at period T a sample of period t weighs {@code forgetting^(T - t)}
 * @param prior a source that it bars has no rate, and its finite factors mean nothing
 */
public record CascadeLikelihood(
    int nodes, Delay delay, double horizon, double forgetting, Stopping stopping, EdgePrior prior)
    implements Serializable {
  /** Samples that weigh less are left out. */
  private static final double FORGOTTEN = 1e-9;

  /** A difference in AIC that a few cascades cannot make. */
  private static final double CLEAR_EVIDENCE = 40;

  /**
   * The edges into some nodes at one period, weighted by expected transmissions.
   *
   * @param loss the negative log-likelihood of the whole fit
   */
  public record Rates(Graph graph, double[] rates, double loss, Certificate certificate)
      implements Serializable {
    /** The edges of most transmissions, in their present order. */
    public Rates strongest(int count) {
      int[] kept = graph.strongest(count);
      return new Rates(graph.select(kept), Vectors.gather(rates, kept), loss, certificate);
    }

    /** The rates, with the one from j to i as entry (i, j). */
    public SparseRows matrix() {
      return new Graph(graph.nodes(), true, graph.sources(), graph.targets(), rates).adjacency();
    }

    public static Rates join(List<Rates> parts) {
      return new Rates(
          Graph.join(parts.stream().map(Rates::graph).toList()),
          parts.stream().flatMapToDouble(part -> Arrays.stream(part.rates)).toArray(),
          parts.stream().mapToDouble(Rates::loss).sum(),
          parts.stream().map(Rates::certificate).reduce(Certificate.EXACT, Certificate::and));
    }
  }

  /** The model in which any node may cause any other's event. */
  public CascadeLikelihood(
      int nodes, Delay delay, double horizon, double forgetting, Stopping stopping) {
    this(nodes, delay, horizon, forgetting, stopping, EdgePrior.NONE);
  }

  /** The same with only the allowed edges. An event with no allowed cause counts as a source. */
  public CascadeLikelihood restricted(EdgePrior known) {
    return new CascadeLikelihood(nodes, delay, horizon, forgetting, stopping, known);
  }

  /**
   * Fits some rising targets at each of the rising periods, starting each from the one before.
   *
   * @param cascades at least those that reached a target
   * @param totals of all cascades, under this model
   */
  public List<Rates> fit(
      List<Cascades> cascades, ExposureTotals totals, int[] periods, int[] targets) {
    Exposures exposures = new Exposures(cascades, this, targets);
    SparseVector[] previous = new SparseVector[targets.length];
    Arrays.fill(previous, SparseVector.EMPTY);
    List<Rates> fits = new ArrayList<>();
    for (int period : periods) {
      exposures.weigh(
          sample -> {
            double weight = sample > period ? 0 : Math.pow(forgetting, period - sample);
            return weight < FORGOTTEN ? 0 : weight;
          },
          totals);
      Graph.Builder graph = new Graph.Builder(nodes, true);
      DoubleStream.Builder rates = DoubleStream.builder();
      Certificate certificate = Certificate.EXACT;
      double loss = 0;
      for (int at = 0; at < targets.length; at++) {
        int target = targets[at];
        Exposures.Problem problem = exposures.of(target);
        int[] sources = problem.sources();
        SparseRows last = SparseRows.of(List.of(previous[at]));
        double[] start =
            IntStream.range(0, sources.length)
                .mapToDouble(k -> last.get(0, sources[k]) * problem.exposures()[k])
                .toArray();
        Mixture.Solution solution =
            Mixture.solve(problem.hazards(), problem.weights(), start, stopping);
        int[] found =
            IntStream.range(0, sources.length).filter(k -> solution.shares()[k] > 0).toArray();
        previous[at] =
            new SparseVector(
                Vectors.gather(sources, found),
                Arrays.stream(found)
                    .mapToDouble(k -> solution.shares()[k] / problem.exposures()[k])
                    .toArray());
        for (int k : found) {
          graph.add(sources[k], target, solution.shares()[k]);
        }
        Arrays.stream(previous[at].values()).forEach(rates);
        loss += solution.objective();
        certificate = certificate.and(Certificate.of(solution.residual(), stopping));
      }
      fits.add(new Rates(graph.build(), rates.build().toArray(), loss, certificate));
    }
    return fits;
  }

  /** The same model with another distribution of delays. */
  public CascadeLikelihood with(Delay.Family family) {
    return new CascadeLikelihood(
        nodes, new Delay(family, delay.minimum()), horizon, forgetting, stopping, prior);
  }

  /** The family whose fit has the lowest AIC. The exponential is left only on clear evidence. */
  public static Delay.Family bestFamily(Function<Delay.Family, Rates> fits) {
    Delay.Family best = Delay.Family.EXPONENTIAL;
    double lowest = Double.POSITIVE_INFINITY;
    for (Delay.Family family : Delay.Family.values()) {
      Rates fit = fits.apply(family);
      double score =
          2 * (fit.loss() + fit.graph().edgeCount())
              + (family == Delay.Family.EXPONENTIAL ? 0 : CLEAR_EVIDENCE);
      if (score < lowest) {
        best = family;
        lowest = score;
      }
    }
    return best;
  }
}
