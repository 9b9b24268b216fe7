package dev.edgewise.simulation;

import dev.edgewise.cascades.Delay;
import dev.edgewise.linalg.SparseRows;
import java.util.BitSet;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.SplittableRandom;
import java.util.function.Consumer;

/**
 * Cascades that start at a random node and cross each edge after an independent delay, until the
 * horizon. A row is an event: its cascade, node and time.
 *
 * @param timeline the graphs, weighted by rates
 */
public record CascadeModel(Timeline timeline, Delay delay, double horizon, long seed)
    implements SignalModel {
  /** The cascades of period t start between t and t + 1 times this. */
  public static final double PERIOD_LENGTH = 1000;

  private record Arrival(double time, int node) {}

  /** The planted weights' sizes become rates from 2/3 to 4/3. */
  public static CascadeModel on(Timeline planted, Delay delay, double horizon, long seed) {
    return new CascadeModel(
        planted.reweighted(weight -> Math.abs(weight) / 0.45), delay, horizon, seed);
  }

  @Override
  public void generate(long first, long count, Consumer<double[]> sink) {
    for (long cascade = first; cascade < first + count; ) {
      int period = timeline.periodOf(cascade);
      SparseRows leaving = timeline.graphs().get(period).adjacency().transposed(timeline.nodes());
      for (; cascade < first + count && timeline.periodOf(cascade) == period; cascade++) {
        spread(cascade, period, leaving, sink);
      }
    }
  }

  private void spread(long cascade, int period, SparseRows leaving, Consumer<double[]> sink) {
    SplittableRandom random = Seeds.at(seed, cascade);
    double start = PERIOD_LENGTH * (period + random.nextDouble());
    BitSet reached = new BitSet();
    PriorityQueue<Arrival> arrivals =
        new PriorityQueue<>(Comparator.comparingDouble(Arrival::time));
    arrivals.add(new Arrival(0, random.nextInt(timeline.nodes())));
    while (!arrivals.isEmpty() && arrivals.element().time() <= horizon) {
      Arrival arrival = arrivals.remove();
      int node = arrival.node();
      if (!reached.get(node)) {
        reached.set(node);
        sink.accept(new double[] {(double) cascade, node, start + arrival.time()});
        for (int at = leaving.starts()[node]; at < leaving.starts()[node + 1]; at++) {
          arrivals.add(
              new Arrival(
                  arrival.time() + delay.gap(random.nextExponential() / leaving.values()[at]),
                  leaving.columns()[at]));
        }
      }
    }
  }
}
