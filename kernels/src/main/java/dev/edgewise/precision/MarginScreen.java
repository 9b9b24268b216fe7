package dev.edgewise.precision;

import dev.edgewise.graph.EdgePrior;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.pairs.PairCollector;
import dev.edgewise.pairs.PairList;
import dev.edgewise.pairs.Pairs;
import java.util.stream.IntStream;

/**
 * Keeps the pairs with {@code |S_ij| > lambda w_ij - margin d_i d_j}, for deviations d and the
 * widest of some margins that leaves few enough. A constant node has no pairs.
 */
final class MarginScreen implements PairCollector<MarginScreen> {
  private static final long serialVersionUID = 1;
  private static final double WIDEST = 0.5;
  private static final double NARROWEST = 0.002;
  private static final double NARROWING = 0.9;

  /** The widest margin of a scan that skips values, as a share of the penalty. */
  private static final double QUICK_SHARE = 0.25;

  private final EdgePrior weights;
  private final double penalty;
  private final double[] deviations;
  private final int most;
  private PairList found = new PairList();
  private double margin;

  private MarginScreen(
      EdgePrior weights, double penalty, double[] deviations, int most, double margin) {
    this.weights = weights;
    this.penalty = penalty;
    this.deviations = deviations;
    this.most = most;
    this.margin = margin;
  }

  /** Scans for at most so many pairs. If all have one penalty, the scan may skip small values. */
  static MarginScreen of(
      Pairs pairs, EdgePrior weights, double penalty, double[] deviations, int most) {
    double quick =
        Math.min(WIDEST, QUICK_SHARE * penalty / Math.pow(Vectors.largest(deviations), 2));
    boolean skips = weights.isEmpty() && quick > 10 * NARROWEST;
    return (skips ? pairs.atLeast(0.999 * (1 - QUICK_SHARE) * penalty) : pairs)
        .scan(() -> new MarginScreen(weights, penalty, deviations, most, skips ? quick : WIDEST));
  }

  /** Whether even the narrowest margin leaves too many pairs. What it holds is then of no use. */
  boolean isFull() {
    return margin < NARROWEST;
  }

  double margin() {
    return margin;
  }

  /** The pairs, in any order. */
  PairList pairs() {
    return found;
  }

  /** The penalty of a pair. */
  static double bound(double penalty, double weight) {
    return Double.isInfinite(weight) ? weight : penalty * weight;
  }

  @Override
  public void accept(int row, int first, int count, double[] values) {
    if (isFull()) {
      return;
    }
    double[] factors = weights.isPlain(row) ? null : weights.row(row, first, new double[count]);
    double reach = margin * deviations[row];
    for (int k = 0; k < count; k++) {
      double bound = factors == null ? penalty : bound(penalty, factors[k]);
      if (Math.abs(values[k]) > bound - reach * deviations[first + k]) {
        found.add(row, first + k, values[k]);
      }
    }
    narrow();
  }

  @Override
  public MarginScreen plus(MarginScreen other) {
    found.addAll(other.found);
    margin = Math.min(margin, other.margin);
    sift();
    narrow();
    return this;
  }

  private void narrow() {
    while (found.size() > most && !isFull()) {
      margin *= NARROWING;
      sift();
    }
  }

  private void sift() {
    found = found.select(IntStream.range(0, found.size()).filter(this::isNear).toArray());
  }

  private boolean isNear(int at) {
    int i = found.higher(at);
    int j = found.lower(at);
    return Math.abs(found.value(at))
        > bound(penalty, weights.of(i, j)) - margin * deviations[i] * deviations[j];
  }
}
