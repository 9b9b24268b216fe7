package dev.edgewise.pairs;

import dev.edgewise.graph.DisjointSets;
import java.util.List;

/** Finds the components of the pairs whose key is positive. */
public record Linked(Key key, DisjointSets sets) implements PairCollector<Linked> {
  public static List<int[]> components(Pairs pairs, Key key) {
    int nodes = pairs.nodes();
    return pairs.scan(() -> new Linked(key, new DisjointSets(nodes))).sets.components();
  }

  @Override
  public void accept(int row, int first, int count, double[] values) {
    for (int k = 0; k < count; k++) {
      if (key.of(row, first + k, values[k]) > 0) {
        sets.join(row, first + k);
      }
    }
  }

  @Override
  public Linked plus(Linked other) {
    sets.joinAll(other.sets);
    return this;
  }
}
