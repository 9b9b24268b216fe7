package dev.edgewise.pairs;

import dev.edgewise.graph.EdgePrior;
import java.io.Serializable;

/** A measure of dependence between two nodes and its test, both from the pair's scanned value. */
public interface Association extends Serializable {
  /** The signed size of the dependence. */
  double weight(int node, int earlier, double value);

  /**
   * A statistic from 0 up that has the same meaning for every pair. It is 0 for one that cannot be
   * tested.
   */
  double evidence(int node, int earlier, double value);

  /** Falls as the evidence rises, from 1 at 0. */
  double pValue(double evidence);

  /** How many pairs are tested. */
  long tests();

  /** Whether no weight is larger in size than its value. */
  default boolean isWithinSize() {
    return false;
  }

  /** Whether the values are correlations, and the evidence of each is its size. */
  default boolean isBySize() {
    return false;
  }

  /**
   * The same for the pairs that an undirected prior allows. The others have no weight and no
   * evidence, and do not count as tests. Finite factors mean nothing here.
   *
   * @param varying the nodes that are not constant, rising
   */
  default Association restricted(EdgePrior prior, int[] varying) {
    return prior.isEmpty() ? this : RestrictedAssociation.of(this, prior, varying);
  }

  /** Ranks pairs by the size of their weights, and bars those without one. */
  default Key strength() {
    return new Key() {
      private static final long serialVersionUID = 1;

      @Override
      public double of(int node, int earlier, double value) {
        double size = Math.abs(weight(node, earlier, value));
        return size > 0 ? size : Double.NEGATIVE_INFINITY;
      }

      @Override
      public boolean isWithinSize() {
        return Association.this.isWithinSize();
      }
    };
  }
}
