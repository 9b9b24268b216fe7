package dev.edgewise.directed;

import dev.edgewise.graph.Graph;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;

/**
 * The outcomes of Granger's tests for some targets. Only pairs whose p-value is within the false
 * discovery rate are kept, since no other can be a discovery.
 *
 * @param candidates those pairs, weighted by the log ratio of the residual variances
 * @param tests how many pairs were tested
 * @param untested the pairs without a test, weighted by 1 plus the ordinal of their obstacle
 */
public record GrangerTests(
    Graph candidates, double[] statistics, double[] pValues, long tests, Graph untested)
    implements Serializable {
  private static final List<Granger.Obstacle> OBSTACLES = List.of(Granger.Obstacle.values());

  /** Tests all sources of the targets {@code [from, to)}. */
  public static GrangerTests of(
      Granger granger, int nodes, int lags, int from, int to, double rate) {
    Collector collector = new Collector(nodes, lags, rate);
    for (collector.target = from; collector.target < to; collector.target++) {
      granger.test(collector.target, collector);
    }
    return new GrangerTests(
        collector.candidates.build(),
        collector.statistics.build().toArray(),
        collector.pValues.build().toArray(),
        collector.tests,
        collector.untested.build());
  }

  public static GrangerTests join(List<GrangerTests> parts) {
    return new GrangerTests(
        Graph.join(parts.stream().map(GrangerTests::candidates).toList()),
        parts.stream().flatMapToDouble(part -> Arrays.stream(part.statistics)).toArray(),
        parts.stream().flatMapToDouble(part -> Arrays.stream(part.pValues)).toArray(),
        parts.stream().mapToLong(GrangerTests::tests).sum(),
        Graph.join(parts.stream().map(GrangerTests::untested).toList()));
  }

  /** The obstacle of an untested pair. */
  public Granger.Obstacle obstacle(int pair) {
    return OBSTACLES.get((int) untested.weights()[pair] - 1);
  }

  private static final class Collector implements Granger.Outcomes {
    private final int lags;
    private final double rate;
    private final Graph.Builder candidates;
    private final Graph.Builder untested;
    private final DoubleStream.Builder statistics = DoubleStream.builder();
    private final DoubleStream.Builder pValues = DoubleStream.builder();
    private long tests;
    private int target;

    Collector(int nodes, int lags, double rate) {
      this.lags = lags;
      this.rate = rate;
      candidates = new Graph.Builder(nodes, true);
      untested = new Graph.Builder(nodes, true);
    }

    @Override
    public void tested(int source, double gain, double freedom) {
      tests++;
      double pValue = Granger.pValue(gain, lags, freedom);
      if (gain > 0 && pValue <= rate) {
        candidates.add(source, target, Math.log1p(gain));
        statistics.add(gain * freedom / lags);
        pValues.add(pValue);
      }
    }

    @Override
    public void untested(int source, Granger.Obstacle obstacle) {
      untested.add(source, target, 1 + OBSTACLES.indexOf(obstacle));
    }
  }
}
