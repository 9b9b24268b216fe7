package dev.edgewise.statistical;

import dev.edgewise.graph.Graph;
import java.io.Serializable;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import org.apache.commons.math3.special.Erf;

/**
 * Whether a graph's edges are more correlated than they could be among shuffled columns.
 *
 * <p>Shuffling each column on its own keeps the means and variances, and leaves correlations whose
 * law is known. Whatever a method then chooses, it has no more edges above a level than there are
 * pairs above it. So nothing need be refitted: at each level the edges are counted against those
 * pairs, in the manner of Berk and Jones (1979). It costs one logarithm per edge.
 *
 * @param counts how many edges have a z-score in each step
 */
public record Chance(long[] counts) implements Serializable {
  private static final double STEP = 0.125;
  private static final int STEPS = 100;

  /** The edges must be so many times the pairs, since the law is only close to exact. */
  private static final double MARGIN = 1.5;

  /** The bound on the Poisson tail at one level. Over all levels it is passed about as often. */
  private static final double LEVEL = 0.01;

  /** Of edges with these correlations, among so many independent samples. NaN counts as 0. */
  public static Chance of(Graph graph, IntToDoubleFunction correlations, double samples) {
    long[] counts = new long[STEPS];
    for (int e = 0; e < graph.edgeCount(); e++) {
      double r = correlations.applyAsDouble(e);
      // The normal score of Student's t (Wallace 1959).
      double z = Math.sqrt((2.5 - samples) * Math.log1p(-Math.min(1, r * r)));
      counts[(int) Math.min(STEPS - 1, z / STEP)]++;
    }
    return new Chance(counts);
  }

  /** Of both sets of edges. */
  public Chance plus(Chance other) {
    long[] sum = new long[STEPS];
    Arrays.setAll(sum, step -> counts[step] + other.counts[step]);
    return new Chance(sum);
  }

  /** Whether there are edges, and so many independent nodes could offer as good ones. */
  public boolean explains(int nodes) {
    double edges = 0;
    for (int step = STEPS - 1; step >= 0; step--) {
      edges += (double) counts[step];
      double pairs = MARGIN * nodes * (nodes - 1.0) / 2 * Erf.erfc(step * STEP / Math.sqrt(2));
      if (edges > pairs && edges - pairs - edges * Math.log(edges / pairs) < Math.log(LEVEL)) {
        return false;
      }
    }
    return edges > 0;
  }
}
