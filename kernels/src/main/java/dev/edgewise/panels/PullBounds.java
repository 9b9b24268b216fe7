package dev.edgewise.panels;

import dev.edgewise.linalg.SparseVector;
import dev.edgewise.pairs.Partners;
import java.util.stream.IntStream;

/**
 * Bounds every variable's pull on a residual without a pass. The pull is a sum over the residual's
 * variables, each of which either has that variable among its {@link Partners} or bounds it.
 */
final class PullBounds {
  private static final double ROUNDING = 1 + 1e-12;

  private final Partners partners;

  /** For each variable, the known part of its pull, and the bounds that this part replaces. */
  private final double[] known;

  private final double[] replaced;

  /** Receives a variable, and what its pull cannot exceed. */
  @FunctionalInterface
  interface Bounded {
    void accept(int variable, double bound);
  }

  PullBounds(Partners partners) {
    this.partners = partners;
    known = new double[partners.bounds().length];
    replaced = new double[known.length];
  }

  /** The bound of the variables that are no partners. */
  double ofOthers(SparseVector residual) {
    return ROUNDING
        * IntStream.range(0, residual.size()).mapToDouble(k -> share(residual, k)).sum();
  }

  /** Passes on each partner once. */
  void ofPartners(SparseVector residual, Bounded receiver) {
    int places = partners.places();
    int[] found = new int[residual.size() * places];
    int count = 0;
    for (int k = 0; k < residual.size(); k++) {
      double share = Math.max(Double.MIN_NORMAL, share(residual, k));
      for (int at = residual.indices()[k] * places, end = at + places; at < end; at++) {
        int other = partners.nodes()[at];
        if (other < known.length) {
          found[count] = other;
          count += replaced[other] == 0 ? 1 : 0;
          known[other] += residual.values()[k] * partners.values()[at];
          replaced[other] += share;
        }
      }
    }
    double others = ofOthers(residual);
    for (int k = 0; k < count; k++) {
      int other = found[k];
      receiver.accept(other, Math.abs(known[other]) + others - replaced[other]);
      known[other] = 0;
      replaced[other] = 0;
    }
  }

  private double share(SparseVector residual, int k) {
    return Math.abs(residual.values()[k]) * partners.bounds()[residual.indices()[k]];
  }
}
