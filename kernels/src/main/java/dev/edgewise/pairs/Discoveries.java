package dev.edgewise.pairs;

import java.util.Arrays;

/**
 * Multiple testing over all pairs without keeping them.
 *
 * <p>One scan counts the pairs by evidence, which tells below what evidence none can be a
 * discovery. A second collects those above it, and the correction on these alone is exact.
 */
public final class Discoveries {
  /** Up to so many pairs, the q-value of any pair is found from all p-values. */
  private static final long FEW_PAIRS = 2_000_000;

  private final Pairs pairs;
  private final Association association;
  private final Correction correction;
  private long[] tails = new long[0];

  public Discoveries(Pairs pairs, Association association, Correction correction) {
    this.pairs = pairs;
    this.association = association;
    this.correction = correction;
  }

  /** The same pairs. A scan of them does the counting on its way, which spares one. */
  public Pairs watched() {
    return new Pairs() {
      @Override
      public int nodes() {
        return pairs.nodes();
      }

      @Override
      public <S extends PairCollector<S>> S scan(PairCollector.Factory<S> collectors) {
        Key evidence = association::evidence;
        Both<S, Histogram> both =
            pairs.scan(
                () ->
                    new Both<>(
                        collectors.create(), new Histogram(evidence, new long[Histogram.BINS])));
        tails = both.other().tails();
        return both.one();
      }
    };
  }

  /** The count of all pairs, which takes a scan unless the watched ones had theirs. */
  public Ranking ranking() {
    tails = tails.length > 0 ? tails : Histogram.of(pairs, association::evidence).tails();
    return new Ranking(association, correction, tails);
  }

  /** The discoveries at a level, among the pairs from its {@link Ranking#floor} up. */
  public Tested at(double level, PairList candidates) {
    double[] pValues = ranking().pValues(candidates);
    return ranking()
        .tested(
            pairs.nodes(),
            candidates,
            pValues,
            correction.qValues(pValues, association.tests()),
            level);
  }

  /**
   * Tests pairs that were chosen otherwise. Among very many pairs the q-values are close upper
   * bounds.
   */
  public Tested of(PairList chosen) {
    Ranking ranking = ranking();
    double[] pValues = ranking.pValues(chosen);
    if (tails[0] > FEW_PAIRS) {
      return ranking.tested(pairs.nodes(), chosen, pValues, ranking.qValues(chosen, pValues, 1), 1);
    }
    double[] all = ranking.pValues(Above.of(pairs, association::evidence, Double.MIN_VALUE));
    Arrays.sort(all);
    double[] adjusted = correction.qValues(all, association.tests());
    double[] qValues =
        Arrays.stream(pValues)
            .map(p -> p == 1 ? 1 : adjusted[Math.min(all.length - 1, rank(all, p))])
            .toArray();
    return ranking.tested(pairs.nodes(), chosen, pValues, qValues, 1);
  }

  private static int rank(double[] sorted, double value) {
    int found = Arrays.binarySearch(sorted, value);
    return found < 0 ? -found - 1 : found;
  }
}
