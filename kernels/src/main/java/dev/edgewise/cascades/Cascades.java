package dev.edgewise.cascades;

import dev.edgewise.linalg.SparseRows;
import dev.edgewise.linalg.SparseVector;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.moments.Moments;
import dev.edgewise.moments.SparseMoments;
import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Samples of cascades. Sample s has the events {@code starts[s]} up to {@code starts[s + 1]}, one
 * per node that it reached, by rising delay from its first.
 *
 * @param keys a hash of each sample's name, by which it falls into a resample
 * @param periods each sample's period, as the number of steps since the first
 * @param inputs a row per sample, with its exogenous value for each node that has one
 */
public record Cascades(
    int[] keys, int[] periods, int[] starts, int[] nodes, double[] delays, SparseRows inputs)
    implements Serializable {
  /** What an event takes, and a sample beside its events. */
  private static final long EVENT_BYTES = 12;

  private static final long SAMPLE_BYTES = 24;

  /** The samples of some parts, one after the other. */
  public static Cascades join(List<Cascades> parts) {
    SparseRows events =
        SparseRows.stack(
            parts.stream()
                .map(part -> new SparseRows(part.starts, part.nodes, part.delays))
                .toList());
    return new Cascades(
        parts.stream().flatMapToInt(part -> Arrays.stream(part.keys)).toArray(),
        parts.stream().flatMapToInt(part -> Arrays.stream(part.periods)).toArray(),
        events.starts(),
        events.columns(),
        events.values(),
        SparseRows.stack(parts.stream().map(Cascades::inputs).toList()));
  }

  public int size() {
    return periods.length;
  }

  /** The samples whose key passes. */
  public Cascades only(IntPredicate key) {
    return select(
        IntStream.range(0, size()).filter(sample -> key.test(keys[sample])).toArray(),
        Double.POSITIVE_INFINITY);
  }

  /**
   * For each of some disjoint sets of nodes, the samples that reached one of them, without the
   * events after the horizon.
   */
  public List<Cascades> reaching(List<int[]> sets, int nodeCount, double horizon) {
    int[] setOf = new int[nodeCount];
    Arrays.fill(setOf, -1);
    for (int set = 0; set < sets.size(); set++) {
      for (int node : sets.get(set)) {
        setOf[node] = set;
      }
    }
    List<BitSet> samples = Stream.generate(BitSet::new).limit(sets.size()).toList();
    for (int sample = 0; sample < size(); sample++) {
      for (int event = starts[sample], end = end(sample, horizon); event < end; event++) {
        if (setOf[nodes[event]] >= 0) {
          samples.get(setOf[nodes[event]]).set(sample);
        }
      }
    }
    return samples.stream().map(own -> select(own.stream().toArray(), horizon)).toList();
  }

  /** For each node the size of what {@link #reaching} gives for it alone, and last for all. */
  public long[] bytesByNode(int nodeCount, double horizon) {
    long[] bytes = new long[nodeCount + 1];
    for (int sample = 0; sample < size(); sample++) {
      int end = end(sample, horizon);
      long own = SAMPLE_BYTES + EVENT_BYTES * (end - starts[sample]);
      for (int event = starts[sample]; event < end; event++) {
        bytes[nodes[event]] += own;
      }
      bytes[nodeCount] += own;
    }
    return bytes;
  }

  /** Where a sample's events within a horizon end. */
  int end(int sample, double horizon) {
    int end = starts[sample + 1];
    while (delays[end - 1] > horizon) {
      end--;
    }
    return end;
  }

  private Cascades select(int[] kept, double horizon) {
    int[] keptStarts = new int[kept.length + 1];
    for (int k = 0; k < kept.length; k++) {
      keptStarts[k + 1] = keptStarts[k] + end(kept[k], horizon) - starts[kept[k]];
    }
    int[] keptNodes = new int[keptStarts[kept.length]];
    double[] keptDelays = new double[keptNodes.length];
    for (int k = 0; k < kept.length; k++) {
      int count = keptStarts[k + 1] - keptStarts[k];
      System.arraycopy(nodes, starts[kept[k]], keptNodes, keptStarts[k], count);
      System.arraycopy(delays, starts[kept[k]], keptDelays, keptStarts[k], count);
    }
    return new Cascades(
        Vectors.gather(keys, kept),
        Vectors.gather(periods, kept),
        keptStarts,
        keptNodes,
        keptDelays,
        inputs.size() == 0
            ? new SparseRows(new int[kept.length + 1], new int[0], new double[0])
            : SparseRows.of(Arrays.stream(kept).mapToObj(inputs::row).toList()));
  }

  /**
   * The moments of one period's samples. A node's value is its delay capped at the horizon, which
   * an unreached node gets too, less the horizon: that changes no covariance, and makes most values
   * zero.
   *
   * @param wanted which keys count
   * @param withInputs whether each node's input follows as the variable {@code nodeCount + node}
   */
  public Moments moments(
      int period, IntPredicate wanted, int nodeCount, double horizon, boolean withInputs) {
    IntStream samples =
        IntStream.range(0, size())
            .filter(sample -> periods[sample] == period && wanted.test(keys[sample]));
    return SparseMoments.of(
        values(samples, nodeCount, horizon), withInputs ? 2 * nodeCount : nodeCount);
  }

  /** The same in the wide form, of all periods with their weights. */
  public Moments wideMoments(
      IntToDoubleFunction weightOfPeriod, int nodeCount, double horizon, boolean withInputs) {
    double[] weights = Arrays.stream(periods).mapToDouble(weightOfPeriod).toArray();
    int[] samples = IntStream.range(0, size()).filter(sample -> weights[sample] > 0).toArray();
    return SparseMoments.wide(
        values(Arrays.stream(samples), nodeCount, horizon),
        Vectors.gather(weights, samples),
        withInputs ? 2 * nodeCount : nodeCount);
  }

  /** The samples in at most so many hands, dealt in turn. */
  public List<Cascades> dealt(int hands) {
    return IntStream.range(0, Math.min(hands, size()))
        .mapToObj(
            hand ->
                select(
                    IntStream.iterate(hand, k -> k < size(), k -> k + hands).toArray(),
                    Double.POSITIVE_INFINITY))
        .toList();
  }

  private SparseRows values(IntStream samples, int nodeCount, double horizon) {
    return SparseRows.of(
        samples
            .mapToObj(
                sample -> {
                  int[] events =
                      IntStream.range(starts[sample], starts[sample + 1])
                          .filter(event -> delays[event] < horizon)
                          .toArray();
                  SparseVector input = inputs.row(sample);
                  return new SparseVector(
                      IntStream.concat(
                              Arrays.stream(events).map(event -> nodes[event]),
                              Arrays.stream(input.indices()).map(node -> nodeCount + node))
                          .toArray(),
                      DoubleStream.concat(
                              Arrays.stream(events).mapToDouble(event -> delays[event] - horizon),
                              Arrays.stream(input.values()))
                          .toArray());
                })
            .toList());
  }
}
