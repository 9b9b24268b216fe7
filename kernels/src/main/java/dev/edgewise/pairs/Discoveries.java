package dev.edgewise.pairs;

import dev.edgewise.linalg.Vectors;
import java.util.Arrays;
import org.apache.commons.math3.distribution.BetaDistribution;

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

  /** The size that a share of the correlations of independent Gaussian samples reaches. */
  public static double chanceSize(double samples, double share) {
    return samples < 4 || !(share < 1)
        ? 0
        : Math.sqrt(
            new BetaDistribution(null, 0.5, samples / 2 - 1)
                .inverseCumulativeProbability(1 - share));
  }

  /**
   * A size that each node is expected to reach with well over so many partners, even by chance. It
   * is 0 where all pairs should be seen.
   */
  public double floor(double samples, double partners) {
    return association.isBySize() && association.tests() > FEW_PAIRS
        ? chanceSize(samples, (2 * partners + 30) * Math.sqrt(0.5 / (double) association.tests()))
        : 0;
  }

  /** The same pairs. A scan of them does the counting on its way, which spares one. */
  public Pairs watched() {
    return watched(0);
  }

  /**
   * The same, but only those from a {@link #floor} up are sure to be passed on and counted. That
   * leaves the q-values of those upper bounds.
   */
  public Pairs watched(double floor) {
    int lowest = Histogram.binOf(floor);
    Pairs large = lowest == 0 ? pairs : pairs.atLeast(Histogram.start(lowest));
    return new Pairs() {
      @Override
      public int nodes() {
        return pairs.nodes();
      }

      @Override
      public <S extends PairCollector<S>> S scan(PairCollector.Factory<S> collectors) {
        Key evidence = association::evidence;
        Both<S, Histogram> both =
            large.scan(
                () ->
                    new Both<>(
                        collectors.create(), new Histogram(evidence, new long[Histogram.BINS])));
        Arrays.fill(both.other().counts(), 0, lowest, 0);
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
    double[] bounds = ranking.qValues(chosen, pValues, 1);
    if (Math.max(tails[0], association.tests()) > FEW_PAIRS) {
      return ranking.tested(pairs.nodes(), chosen, pValues, bounds, 1);
    }
    // Only the discoveries at the largest bound can lower a q-value.
    double floor = ranking.floor(Vectors.largest(bounds) * (1 + 1e-9));
    double[] all = ranking.pValues(Above.of(pairs, association::evidence, floor));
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
