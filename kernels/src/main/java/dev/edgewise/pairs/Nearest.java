package dev.edgewise.pairs;

import java.util.Arrays;

/** Keeps each node's few partners of highest key. Among equals, lower nodes win. */
public final class Nearest implements PairCollector<Nearest> {
  private static final long serialVersionUID = 1;

  private final Key key;
  private final int wanted;

  /** For each node a heap of {@code wanted} places, with the worst partner first. */
  private final int[] partners;

  private final double[] keys;
  private final double[] found;

  /** The key of each node's worst partner, side by side since every pair is held against two. */
  private final double[] bounds;

  private Nearest(int nodes, Key key, int wanted) {
    this.key = key;
    this.wanted = wanted;
    partners = new int[Math.multiplyExact(nodes, wanted)];
    keys = new double[partners.length];
    found = new double[partners.length];
    bounds = new double[nodes];
    Arrays.fill(partners, Integer.MAX_VALUE);
    Arrays.fill(keys, -Double.MAX_VALUE);
    Arrays.fill(bounds, -Double.MAX_VALUE);
  }

  /** Scans all pairs. A key of minus infinity bars a pair. */
  public static Nearest of(Pairs pairs, Key key, int wanted) {
    int nodes = pairs.nodes();
    return pairs.scan(() -> new Nearest(nodes, key, Math.max(1, Math.min(wanted, nodes - 1))));
  }

  /** The key of a node's worst partner. No other pair of that node has a higher one. */
  public double bound(int node) {
    return bounds[node];
  }

  /** Whether a node has as many partners as were wanted. If not, it has all that are allowed. */
  public boolean isFull(int node) {
    return partners[node * wanted] != Integer.MAX_VALUE;
  }

  /** The pairs in which either node is among the other's best, in order. */
  public PairList pairs() {
    PairList list = new PairList();
    for (int at = 0; at < partners.length; at++) {
      if (partners[at] != Integer.MAX_VALUE) {
        list.add(at / wanted, partners[at], found[at]);
      }
    }
    return list.sorted();
  }

  /** For a key that is the size, and a scan that passed on all pairs from a floor up. */
  Partners partners(double floor) {
    return new Partners(
        wanted,
        partners,
        found,
        Arrays.stream(bounds).map(bound -> Math.max(floor, bound)).toArray());
  }

  @Override
  public void accept(int row, int first, int count, double[] values) {
    boolean skips = key.isWithinSize();
    for (int k = 0; k < count; k++) {
      k = skips ? nextLarge(bounds[row], first, k, count - 1, values) : k;
      double score = key.of(row, first + k, values[k]);
      if (score >= bounds[row] || score >= bounds[first + k]) {
        offer(row, first + k, score, values[k]);
        offer(first + k, row, score, values[k]);
      }
    }
  }

  /** The next value whose size reaches either node's bound, or else the last. */
  private int nextLarge(double own, int first, int from, int last, double[] values) {
    for (int k = from; k < last; k++) {
      double size = Math.abs(values[k]) * (1 + Rounded.SHARE);
      if (size >= own || size >= bounds[first + k]) {
        return k;
      }
    }
    return last;
  }

  @Override
  public Nearest plus(Nearest other) {
    for (int at = 0; at < partners.length; at++) {
      offer(at / wanted, other.partners[at], other.keys[at], other.found[at]);
    }
    return this;
  }

  private void offer(int node, int partner, double score, double value) {
    int base = node * wanted;
    if (score < bounds[node] || !isWorse(base, score, partner)) {
      return;
    }
    int at = 0;
    for (int child = 1; child < wanted; child = 2 * at + 1) {
      if (child + 1 < wanted
          && isWorse(base + child + 1, keys[base + child], partners[base + child])) {
        child++;
      }
      if (!isWorse(base + child, score, partner)) {
        break;
      }
      put(base + at, partners[base + child], keys[base + child], found[base + child]);
      at = child;
    }
    put(base + at, partner, score, value);
    bounds[node] = keys[base];
  }

  private boolean isWorse(int place, double score, int partner) {
    return keys[place] < score || (keys[place] == score && partners[place] > partner);
  }

  private void put(int place, int partner, double score, double value) {
    partners[place] = partner;
    keys[place] = score;
    found[place] = value;
  }

  @Override
  public double limit(int node) {
    return key.limit(node, bounds[node]);
  }

  @Override
  public double allowance(int node) {
    return key.allowance(node);
  }
}
