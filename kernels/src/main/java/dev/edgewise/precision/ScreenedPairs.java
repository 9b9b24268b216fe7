package dev.edgewise.precision;

import dev.edgewise.graph.EdgePrior;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.pairs.PairList;
import java.io.Serializable;

/**
 * What a {@link MarginScreen} has shown of some nodes, in units in which their deviations are 1.
 *
 * @param near S at the pairs that it kept, below the diagonal
 * @param margin at every other pair, S is so far within the pair's penalty
 */
record ScreenedPairs(
    SparseRows near, double margin, EdgePrior weights, double penalty, double[] deviations)
    implements Serializable {
  /** The penalty of an entry. */
  double bound(int i, int j) {
    return i == j ? 0 : scaled(i, j, MarginScreen.bound(penalty, weights.of(i, j)));
  }

  double scaled(int i, int j, double value) {
    return value / deviations[i] / deviations[j];
  }

  /** Whether a pair could want an edge, if {@code S - W} is known to within an error. */
  boolean mayViolate(int i, int j, double difference, double error) {
    return Math.abs(difference) + error > bound(i, j);
  }

  /**
   * Picks, with W, the pairs outside a working set that the screen cannot clear. The error of W
   * must be below the margin, which then clears every other pair that a solve does not reach.
   */
  LocalInverse.Picker doubtful(SparseRows working, double error) {
    return (i, solver, picked) -> {
      double[] fitted = solver.solution();
      for (int at = near.starts()[i]; at < near.starts()[i + 1]; at++) {
        int j = near.columns()[at];
        if (mayViolate(i, j, near.values()[at] - fitted[j], error) && !working.has(i, j)) {
          picked.add(i, j, fitted[j]);
        }
      }
      for (int k = 0; k < solver.count(); k++) {
        int j = solver.reached(k);
        if (Math.abs(fitted[j]) + error > margin
            && j < i
            && !near.has(i, j)
            && !working.has(i, j)
            && weights.allows(i, j)) {
          picked.add(i, j, fitted[j]);
        }
      }
    };
  }

  /** The pairs that want an edge while there is none. */
  PairList strong() {
    PairList strong = new PairList();
    near.forEach(
        (i, j, value) -> {
          if (mayViolate(i, j, value, 0)) {
            strong.add(i, j, value);
          }
        });
    return strong;
  }
}
