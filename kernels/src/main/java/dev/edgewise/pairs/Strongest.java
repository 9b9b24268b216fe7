package dev.edgewise.pairs;

import dev.edgewise.linalg.Vectors;
import java.util.Arrays;

/** Keeps so many pairs of highest key. Among equals, those of lower nodes win. */
public final class Strongest implements PairCollector<Strongest> {
  private static final long serialVersionUID = 1;

  private final Key key;
  private final int wanted;
  private PairList found = new PairList();
  private double bound = -Double.MAX_VALUE;

  private Strongest(Key key, int wanted) {
    this.key = key;
    this.wanted = wanted;
  }

  /** Those pairs, in order. A key of minus infinity bars a pair. */
  public static PairList of(Pairs pairs, Key key, int wanted) {
    Strongest all = pairs.scan(() -> new Strongest(key, wanted));
    all.prune();
    return all.found.sorted();
  }

  @Override
  public void accept(int row, int first, int count, double[] values) {
    for (int k = 0; k < count; k++) {
      if (key.of(row, first + k, values[k]) >= bound) {
        found.add(row, first + k, values[k]);
      }
    }
    if (found.size() > 2L * wanted + 4096) {
      prune();
    }
  }

  @Override
  public Strongest plus(Strongest other) {
    found.addAll(other.found);
    prune();
    return this;
  }

  private void prune() {
    if (found.size() > wanted) {
      PairList sorted = found.sorted();
      double[] costs = sorted.map((node, earlier, value) -> 0.0 - key.of(node, earlier, value));
      int[] best = Arrays.copyOf(Vectors.order(costs), wanted);
      bound = -costs[best[wanted - 1]];
      found = sorted.select(best);
    }
  }

  @Override
  public double limit(int node) {
    return key.limit(node, bound);
  }
}
