package dev.edgewise.directed;

import dev.edgewise.pairs.Association;
import dev.edgewise.pairs.Correction;
import dev.edgewise.pairs.Histogram;
import dev.edgewise.pairs.PairList;
import dev.edgewise.pairs.Ranking;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Granger's tests counted by their evidence, {@code -log p}, in the bins of a {@link Histogram}.
 * They tell which p-values can be discoveries, without keeping a pair.
 */
public record GrangerCounts(long[] counts) implements Serializable {
  /** The evidence of a p-value that has underflowed. */
  private static final double CERTAIN = 1000;

  /** Those with a p-value above the level count as having no evidence. */
  public static GrangerCounts of(Granger.Share share, int lags, double level) {
    long[] counts = new long[Histogram.BINS];
    PValues pValues = new PValues(lags, level);
    Granger.Outcomes counter =
        new Granger.Outcomes() {
          @Override
          public void tested(int source, double gain, double freedom) {
            double pValue = pValues.of(gain, freedom);
            counts[pValue > level ? 0 : Histogram.binOf(evidence(pValue))]++;
          }

          @Override
          public void untested(int source, Granger.Obstacle obstacle) {}
        };
    share.test(target -> counter);
    return new GrangerCounts(counts);
  }

  public GrangerCounts plus(GrangerCounts other) {
    return new GrangerCounts(
        IntStream.range(0, counts.length).mapToLong(k -> counts[k] + other.counts[k]).toArray());
  }

  /** No larger p-value is a discovery at a level. */
  public double largestDiscovery(Correction correction, double level) {
    return Math.min(level, (1 + 1e-9) * Math.exp(-ranking(correction).floor(level)));
  }

  /** Close upper bounds on the q-values of the strongest pairs, if all were counted at level 1. */
  public double[] qValues(Correction correction, double[] pValues) {
    double[] evidence = Arrays.stream(pValues).map(GrangerCounts::evidence).toArray();
    return ranking(correction)
        .qValues(new PairList.Stored(new long[evidence.length], evidence).list(), pValues, 1);
  }

  private Ranking ranking(Correction correction) {
    long[] tails = new Histogram((node, other, value) -> value, counts).tails();
    return new Ranking(new Evidence(tails[0]), correction, tails);
  }

  private static double evidence(double pValue) {
    return Math.min(CERTAIN, Math.abs(Math.log(pValue)));
  }

  /** The tests of pairs whose value is their evidence. */
  private record Evidence(long tests) implements Association {
    @Override
    public double weight(int node, int earlier, double value) {
      return value;
    }

    @Override
    public double evidence(int node, int earlier, double value) {
      return value;
    }

    @Override
    public double pValue(double evidence) {
      return Math.exp(-evidence);
    }
  }
}
