package dev.edgewise.directed;

import dev.edgewise.graph.Graph;
import dev.edgewise.linalg.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The outcomes of some of Granger's tests. Once they are joined, pairs are in the order of their
 * targets, and then of their sources.
 *
 * @param candidates the pairs that were kept, weighted by the log ratio of the residual variances
 * @param tests how many pairs were tested
 * @param untested the pairs without a test, weighted by 1 plus the ordinal of their obstacle
 */
public record GrangerTests(
    Graph candidates, double[] statistics, double[] pValues, long tests, Graph untested)
    implements Serializable {
  private static final List<Granger.Obstacle> OBSTACLES = List.of(Granger.Obstacle.values());

  /** Keeps the pairs with a p-value up to a level, and at most so many of largest weight. */
  public static GrangerTests of(Granger.Share share, int nodes, int lags, double level, int most) {
    Collector collector = new Collector(nodes, lags, level, most);
    share.test(collector::turnTo);
    return collector.flush();
  }

  public static GrangerTests join(List<GrangerTests> parts) {
    Graph untested = Graph.join(parts.stream().map(GrangerTests::untested).toList());
    GrangerTests all =
        new GrangerTests(
            Graph.join(parts.stream().map(GrangerTests::candidates).toList()),
            parts.stream().flatMapToDouble(part -> Arrays.stream(part.statistics)).toArray(),
            parts.stream().flatMapToDouble(part -> Arrays.stream(part.pValues)).toArray(),
            parts.stream().mapToLong(GrangerTests::tests).sum(),
            untested.select(order(untested)));
    return all.select(order(all.candidates));
  }

  /** With at most so many candidates, of largest weight. Among equals, earlier ones stay. */
  public GrangerTests strongest(int most) {
    return candidates.edgeCount() <= most ? this : select(candidates.strongest(most));
  }

  /** With the candidates at some positions. */
  private GrangerTests select(int[] kept) {
    return new GrangerTests(
        candidates.select(kept),
        Vectors.gather(statistics, kept),
        Vectors.gather(pValues, kept),
        tests,
        untested);
  }

  private static int[] order(Graph pairs) {
    return Vectors.order(
        IntStream.range(0, pairs.edgeCount())
            .mapToDouble(e -> (double) pairs.targets()[e] * pairs.nodes() + pairs.sources()[e])
            .toArray());
  }

  /** The obstacle of an untested pair. */
  public Granger.Obstacle obstacle(int pair) {
    return OBSTACLES.get((int) untested.weights()[pair] - 1);
  }

  private static final class Collector implements Granger.Outcomes {
    /** At least so many pairs wait before the weaker ones are dropped. */
    private static final int BATCH = 4096;

    private final int nodes;
    private final int lags;
    private final double level;
    private final int most;
    private final PValues tails;
    private List<GrangerTests> earlier = List.of();
    private Graph.Builder candidates;
    private Graph.Builder untested;
    private DoubleStream.Builder statistics = DoubleStream.builder();
    private DoubleStream.Builder pValues = DoubleStream.builder();
    private long tests;
    private int waiting;
    private int target;

    /** No smaller weight is among the largest. */
    private double floor;

    Collector(int nodes, int lags, double level, int most) {
      this.nodes = nodes;
      this.lags = lags;
      this.level = level;
      this.most = most;
      tails = new PValues(lags, level);
      candidates = new Graph.Builder(nodes, true);
      untested = new Graph.Builder(nodes, true);
    }

    Collector turnTo(int next) {
      target = next;
      if (waiting > Math.max(BATCH, most)) {
        floor = Arrays.stream(flush().candidates.weights()).min().orElseThrow();
      }
      return this;
    }

    /** Joins the waiting pairs to the earlier ones, and returns the strongest. */
    GrangerTests flush() {
      GrangerTests added =
          new GrangerTests(
              candidates.build(),
              statistics.build().toArray(),
              pValues.build().toArray(),
              tests,
              untested.build());
      earlier =
          List.of(join(Stream.concat(earlier.stream(), Stream.of(added)).toList()).strongest(most));
      candidates = new Graph.Builder(nodes, true);
      untested = new Graph.Builder(nodes, true);
      statistics = DoubleStream.builder();
      pValues = DoubleStream.builder();
      tests = 0;
      waiting = 0;
      return earlier.get(0);
    }

    @Override
    public void tested(int source, double gain, double freedom) {
      tests++;
      // A weight is below its gain.
      if (gain > 0 && gain >= floor) {
        double pValue = tails.of(gain, freedom);
        if (pValue <= level) {
          candidates.add(source, target, Math.log1p(gain));
          statistics.add(gain * freedom / lags);
          pValues.add(pValue);
          waiting++;
        }
      }
    }

    @Override
    public void untested(int source, Granger.Obstacle obstacle) {
      untested.add(source, target, 1 + OBSTACLES.indexOf(obstacle));
    }
  }
}
