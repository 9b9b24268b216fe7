package dev.edgewise.pairs;

import dev.edgewise.graph.EdgePrior;
import dev.edgewise.graph.Graph;
import dev.edgewise.linalg.SparseRows;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Some pairs of nodes, each with its value. */
public final class PairList implements Serializable {
  private static final long serialVersionUID = 1;

  /** The lower node in the upper half, so that pairs sort as numbers. */
  private long[] pairs = new long[16];

  private double[] values = new double[16];
  private int size;

  /** A list as a record, which can be kept between runs. */
  public record Stored(long[] pairs, double[] values) implements Serializable {
    public PairList list() {
      PairList list = new PairList();
      list.size = pairs.length;
      list.pairs = Arrays.copyOf(pairs, Math.max(16, list.size));
      list.values = Arrays.copyOf(values, list.pairs.length);
      return list;
    }
  }

  public Stored stored() {
    return new Stored(Arrays.copyOf(pairs, size), Arrays.copyOf(values, size));
  }

  public int size() {
    return size;
  }

  public int lower(int at) {
    return (int) (pairs[at] >>> Integer.SIZE);
  }

  public int higher(int at) {
    return (int) pairs[at];
  }

  public double value(int at) {
    return values[at];
  }

  public void add(int one, int other, double value) {
    if (size == pairs.length) {
      pairs = Arrays.copyOf(pairs, Math.addExact(size, size / 2));
      values = Arrays.copyOf(values, pairs.length);
    }
    pairs[size] = (long) Math.min(one, other) << Integer.SIZE | Math.max(one, other);
    values[size++] = value;
  }

  public void addAll(PairList other) {
    for (int at = 0; at < other.size; at++) {
      add(other.lower(at), other.higher(at), other.value(at));
    }
  }

  /** Each pair once, by its lower and then its higher node. */
  public PairList sorted() {
    long[] order = Arrays.copyOf(pairs, size);
    Arrays.sort(order);
    int distinct = 0;
    for (long pair : order) {
      if (distinct == 0 || pair != order[distinct - 1]) {
        order[distinct++] = pair;
      }
    }
    PairList sorted = new PairList();
    sorted.pairs = Arrays.copyOf(order, Math.max(16, distinct));
    sorted.values = new double[sorted.pairs.length];
    sorted.size = distinct;
    for (int at = 0; at < size; at++) {
      sorted.values[Arrays.binarySearch(order, 0, distinct, pairs[at])] = values[at];
    }
    return sorted;
  }

  /** Whether a list that is in order has a pair. */
  public boolean containsSorted(int one, int other) {
    return Arrays.binarySearch(
            pairs, 0, size, (long) Math.min(one, other) << Integer.SIZE | Math.max(one, other))
        >= 0;
  }

  /** The pairs at some positions. */
  public PairList select(int[] positions) {
    PairList selected = new PairList();
    for (int at : positions) {
      selected.add(lower(at), higher(at), value(at));
    }
    return selected;
  }

  public double[] map(Key key) {
    return IntStream.range(0, size)
        .mapToDouble(at -> key.of(higher(at), lower(at), value(at)))
        .toArray();
  }

  /** The undirected graph of those pairs whose weight is not zero. */
  public Graph graph(int nodes, double[] weights) {
    Graph.Builder graph = new Graph.Builder(nodes, false);
    for (int at = 0; at < size; at++) {
      graph.add(lower(at), higher(at), weights[at]);
    }
    return graph.build();
  }

  /** The values as the lower triangle of a matrix, zeros included. Each pair must stand once. */
  public SparseRows triangle(int nodes) {
    return SparseRows.ofEntries(
        nodes,
        IntStream.range(0, size).map(this::higher).toArray(),
        IntStream.range(0, size).map(this::lower).toArray(),
        Arrays.copyOf(values, size));
  }

  /** The values as the factors of these pairs' penalties. Each pair must stand once. */
  public EdgePrior prior(int nodes, double others) {
    int[] lower = IntStream.range(0, size).map(this::lower).toArray();
    int[] higher = IntStream.range(0, size).map(this::higher).toArray();
    return EdgePrior.of(
        new Graph(nodes, false, lower, higher, Arrays.copyOf(values, size)), others);
  }
}
