package dev.edgewise.pairs;

import dev.edgewise.graph.EdgePrior;
import java.util.BitSet;

/** See {@link Association#restricted}. */
record RestrictedAssociation(Association all, EdgePrior prior, long tests) implements Association {
  /** Counts the pairs as if none were listed, and then corrects for each listed one. */
  static Association of(Association all, EdgePrior prior, int[] varying) {
    if (prior.directed()) {
      throw new IllegalArgumentException("an association has no direction, but the prior has");
    }
    EdgePrior among = prior.among(varying);
    BitSet nonSources = among.nonSources();
    int unlisted = Double.isFinite(prior.others()) ? 1 : 0;
    long[] tests = {unlisted * (pairs(varying.length) - pairs(nonSources.cardinality()))};
    among
        .listed()
        .forEach(
            (i, j, factor) -> {
              if (j < i && !(nonSources.get(i) && nonSources.get(j))) {
                tests[0] += (Double.isFinite(factor) ? 1 : 0) - unlisted;
              }
            });
    return new RestrictedAssociation(all, prior, tests[0]);
  }

  private static long pairs(long nodes) {
    return nodes * (nodes - 1) / 2;
  }

  @Override
  public double weight(int node, int earlier, double value) {
    return prior.allows(node, earlier) ? all.weight(node, earlier, value) : 0;
  }

  @Override
  public double evidence(int node, int earlier, double value) {
    return prior.allows(node, earlier) ? all.evidence(node, earlier, value) : 0;
  }

  @Override
  public double pValue(double evidence) {
    return all.pValue(evidence);
  }

  @Override
  public boolean isWithinSize() {
    return all.isWithinSize();
  }
}
