package dev.edgewise.precision;

import dev.edgewise.graph.DisjointSets;
import dev.edgewise.graph.EdgePrior;
import dev.edgewise.pairs.PairCollector;

/**
 * Finds the components of the pairs with {@code |S_ij| > lambda w_ij}. They are exactly the
 * components of the graphical lasso (Witten, Friedman and Simon 2011; Mazumder and Hastie 2012).
 */
final class Screen implements PairCollector<Screen> {
  private static final long serialVersionUID = 1;

  private final Glasso method;
  private final double penalty;
  final DisjointSets sets;

  /** The largest penalty at which another pair would be joined. */
  double entryPenalty;

  Screen(int nodes, Glasso method, double penalty) {
    this.method = method;
    this.penalty = penalty;
    sets = new DisjointSets(nodes);
  }

  @Override
  public void accept(int row, int first, int count, double[] values) {
    EdgePrior weights = method.weights();
    double[] divisors = weights.isPlain(row) ? null : weights.row(row, first, new double[count]);
    for (int k = 0; k < count; k++) {
      double size =
          divisors == null ? method.pull(values[k]) : method.pull(values[k]) / divisors[k];
      if (size > penalty) {
        sets.join(row, first + k);
      } else if (size > entryPenalty) {
        entryPenalty = size;
      }
    }
  }

  @Override
  public Screen plus(Screen other) {
    sets.joinAll(other.sets);
    entryPenalty = Math.max(entryPenalty, other.entryPenalty);
    return this;
  }
}
