package dev.edgewise.graph;

import dev.edgewise.linalg.SparseRows;
import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What is known of the edges before a fit: the factor by which each one's penalty is multiplied. An
 * infinite factor bars an edge. A node's pair with itself is no edge, and always has the factor 1.
 *
 * @param listed the factor of the edge from j to i as entry (i, j), zeros included. It is symmetric
 *     unless directed, and may have no rows.
 * @param others the factor of the edges that it does not list
 * @param nonSources the nodes at which no edge may start. An undirected edge needs one end that is
 *     not among them.
 */
public record EdgePrior(SparseRows listed, double others, BitSet nonSources, boolean directed)
    implements Serializable {
  /** Every edge is allowed, and all are penalised alike. */
  public static final EdgePrior NONE =
      new EdgePrior(SparseRows.of(List.of()), 1, new BitSet(), false);

  /** The weights of a graph's edges as their factors. It may have weights of 0 and infinity. */
  public static EdgePrior of(Graph factors, double others) {
    return new EdgePrior(factors.adjacency(), others, new BitSet(), factors.directed());
  }

  /** Bars all edges but the listed ones. */
  public static EdgePrior only(SparseRows listed, boolean directed) {
    return new EdgePrior(listed, Double.POSITIVE_INFINITY, new BitSet(), directed);
  }

  /** The same, with edges only from some of so many nodes. */
  public EdgePrior withSources(int nodes, int[] sources) {
    BitSet rest = new BitSet();
    rest.set(0, nodes);
    Arrays.stream(sources).forEach(rest::clear);
    return new EdgePrior(listed, others, rest, directed);
  }

  /** Whether it says nothing. */
  public boolean isEmpty() {
    return others == 1 && listed.size() == 0 && nonSources.isEmpty();
  }

  /** Whether all edges into a node have the factor 1. */
  public boolean isPlain(int target) {
    return others == 1
        && nonSources.isEmpty()
        && (listed.rowCount() == 0 || listed.rowSize(target) == 0);
  }

  /** The factor of the edge into a target from a source. */
  public double of(int target, int source) {
    if (target == source) {
      return 1;
    }
    if (lacksSource(target, source)) {
      return Double.POSITIVE_INFINITY;
    }
    int at =
        listed.rowCount() == 0
            ? -1
            : Arrays.binarySearch(
                listed.columns(), listed.starts()[target], listed.starts()[target + 1], source);
    return at < 0 ? others : listed.values()[at];
  }

  public boolean allows(int target, int source) {
    return of(target, source) < Double.POSITIVE_INFINITY;
  }

  /**
   * Fills an array with the factors of the edges into a target from the nodes from {@code first}
   * on, and returns it.
   */
  public double[] row(int target, int first, double[] factors) {
    Arrays.fill(factors, others);
    if (listed.rowCount() > 0) {
      for (int at = listed.starts()[target]; at < listed.starts()[target + 1]; at++) {
        int place = listed.columns()[at] - first;
        if (place >= 0 && place < factors.length) {
          factors[place] = listed.values()[at];
        }
      }
    }
    for (int k = 0; k < factors.length && !nonSources.isEmpty(); k++) {
      factors[k] = lacksSource(target, first + k) ? Double.POSITIVE_INFINITY : factors[k];
    }
    if (target >= first && target < first + factors.length) {
      factors[target - first] = 1;
    }
    return factors;
  }

  /** What it says about some rising nodes, which are numbered anew. */
  public EdgePrior among(int[] nodes) {
    BitSet rest = new BitSet();
    IntStream.range(0, nodes.length).filter(k -> nonSources.get(nodes[k])).forEach(rest::set);
    return new EdgePrior(
        listed.rowCount() == 0 ? listed : listed.among(nodes), others, rest, directed);
  }

  private boolean lacksSource(int target, int source) {
    return nonSources.get(source) && (directed || nonSources.get(target));
  }
}
