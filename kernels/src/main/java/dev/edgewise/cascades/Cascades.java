package dev.edgewise.cascades;

import dev.edgewise.linalg.SparseRows;
import dev.edgewise.linalg.SparseVector;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.moments.Moments;
import dev.edgewise.moments.SparseMoments;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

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
  public int size() {
    return periods.length;
  }

  /** The samples whose key passes. */
  public Cascades only(IntPredicate key) {
    int[] kept = IntStream.range(0, size()).filter(sample -> key.test(keys[sample])).toArray();
    int[] keptStarts = new int[kept.length + 1];
    for (int k = 0; k < kept.length; k++) {
      keptStarts[k + 1] = keptStarts[k] + starts[kept[k] + 1] - starts[kept[k]];
    }
    int[] events =
        Arrays.stream(kept)
            .flatMap(sample -> IntStream.range(starts[sample], starts[sample + 1]))
            .toArray();
    return new Cascades(
        Vectors.gather(keys, kept),
        Vectors.gather(periods, kept),
        keptStarts,
        Vectors.gather(nodes, events),
        Vectors.gather(delays, events),
        SparseRows.of(Arrays.stream(kept).mapToObj(inputs::row).toList()));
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
    List<SparseVector> samples =
        IntStream.range(0, size())
            .filter(sample -> periods[sample] == period && wanted.test(keys[sample]))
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
            .toList();
    return SparseMoments.of(SparseRows.of(samples), withInputs ? 2 * nodeCount : nodeCount);
  }
}
