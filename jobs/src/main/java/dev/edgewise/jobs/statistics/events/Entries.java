package dev.edgewise.jobs.statistics.events;

import dev.edgewise.jobs.source.Names;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.linalg.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** Rows of a key, a node and a number, packed: events by sample, or exogenous values by cascade. */
final class Entries implements Serializable {
  private static final long serialVersionUID = 1;

  final Names keys = new Names();
  final Names nodes = new Names();
  int size;
  int[] keyOf = new int[16];
  int[] nodeOf = new int[16];
  double[] values = new double[16];

  void add(String key, String node, double value) {
    add(keys.numberOf(key), nodes.numberOf(node), value);
  }

  String key(int row) {
    return keys.list().get(keyOf[row]);
  }

  String node(int row) {
    return nodes.list().get(nodeOf[row]);
  }

  /** The rows of some keys. */
  Entries where(Predicate<String> wanted) {
    Entries kept = new Entries();
    for (int k = 0; k < size; k++) {
      if (wanted.test(key(k))) {
        kept.add(key(k), node(k), values[k]);
      }
    }
    return kept;
  }

  static Entries join(List<Entries> parts) {
    Entries all = new Entries();
    for (Entries part : parts) {
      int[] keyNumbers = part.keys.list().stream().mapToInt(all.keys::numberOf).toArray();
      int[] nodeNumbers = part.nodes.list().stream().mapToInt(all.nodes::numberOf).toArray();
      for (int k = 0; k < part.size; k++) {
        all.add(keyNumbers[part.keyOf[k]], nodeNumbers[part.nodeOf[k]], part.values[k]);
      }
    }
    return all;
  }

  /** A row per key, with its nodes and numbers in no order. */
  SparseRows byKey() {
    SparseRows positions =
        new SparseRows(
                IntStream.rangeClosed(0, size).toArray(),
                Arrays.copyOf(keyOf, size),
                Arrays.copyOf(values, size))
            .transposed(keys.list().size());
    return new SparseRows(
        positions.starts(), Vectors.gather(nodeOf, positions.columns()), positions.values());
  }

  private void add(int key, int node, double value) {
    if (size == values.length) {
      keyOf = Arrays.copyOf(keyOf, 2 * size);
      nodeOf = Arrays.copyOf(nodeOf, 2 * size);
      values = Arrays.copyOf(values, 2 * size);
    }
    keyOf[size] = key;
    nodeOf[size] = node;
    values[size++] = value;
  }
}
