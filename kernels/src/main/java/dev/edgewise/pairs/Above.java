package dev.edgewise.pairs;

/** Keeps the pairs whose key reaches a bound. Beyond a limit it only counts them. */
public final class Above implements PairCollector<Above> {
  private static final long serialVersionUID = 1;

  private final Key key;
  private final double bound;
  private final int limit;
  private PairList found = new PairList();
  private long count;

  private Above(Key key, double bound, int limit) {
    this.key = key;
    this.bound = bound;
    this.limit = limit;
  }

  /** Those pairs, in order, where they are known to be few enough. */
  public static PairList of(Pairs pairs, Key key, double bound) {
    return atMost(pairs, key, bound, Integer.MAX_VALUE).pairs();
  }

  public static Above atMost(Pairs pairs, Key key, double bound, int limit) {
    return pairs.scan(() -> new Above(key, bound, limit));
  }

  public long count() {
    return count;
  }

  /** The pairs in order; none if they are over the limit. */
  public PairList pairs() {
    return found.sorted();
  }

  @Override
  public void accept(int row, int first, int length, double[] values) {
    for (int k = 0; k < length; k++) {
      if (key.of(row, first + k, values[k]) >= bound && ++count <= limit) {
        found.add(row, first + k, values[k]);
      }
    }
    found = count > limit ? new PairList() : found;
  }

  @Override
  public Above plus(Above other) {
    count += other.count;
    if (count > limit) {
      found = new PairList();
    } else {
      found.addAll(other.found);
    }
    return this;
  }

  @Override
  public double limit(int node) {
    return key.limit(node, bound);
  }
}
