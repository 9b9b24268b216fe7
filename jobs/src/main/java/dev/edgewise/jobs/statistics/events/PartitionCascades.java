package dev.edgewise.jobs.statistics.events;

import dev.edgewise.cascades.Cascades;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.source.Names;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.linalg.SparseVector;
import dev.edgewise.linalg.Vectors;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One partition's cascades, with nodes and periods numbered as this partition met them.
 *
 * @param periods the labels of the period column, or the numbers of the windows of time
 * @param inputNodes the names of the inputs' columns
 * @param repeats how many events were a node's second or later in their sample
 * @param tally of the whole input, in the first partition
 */
record PartitionCascades(
    Cascades cascades,
    List<String> nodes,
    List<String> periods,
    List<String> inputNodes,
    long repeats,
    @Nullable EventsSeen tally)
    implements Serializable {
  /**
   * Groups packets into samples. With a period length above 0, a sample's period is the window of
   * its first event.
   */
  static PartitionCascades of(List<EventReader.Packet> packets, double periodLength) {
    Entries events = EventReader.Packet.join(packets, false);
    Entries values = EventReader.Packet.join(packets, true);
    SparseRows bySample = events.byKey();
    SparseRows byCascade = values.byKey();
    int samples = bySample.rowCount();
    Names periods = new Names();
    int[] periodOf = new int[samples];
    int[] starts = new int[samples + 1];
    int[] nodes = new int[events.size];
    double[] delays = new double[events.size];
    int[] lastSample = new int[events.nodes.list().size()];
    List<SparseVector> inputs = new ArrayList<>();
    int size = 0;
    for (int sample = 0; sample < samples; sample++) {
      SparseVector row = bySample.row(sample);
      int[] order = Vectors.order(row.values());
      double first = row.values()[order[0]];
      for (int event : order) {
        if (lastSample[row.indices()[event]] <= sample) {
          lastSample[row.indices()[event]] = sample + 1;
          nodes[size] = row.indices()[event];
          delays[size++] = row.values()[event] - first;
        }
      }
      starts[sample + 1] = size;
      String key = events.keys.list().get(sample);
      int cut = key.indexOf(EventReader.SEPARATOR);
      periodOf[sample] =
          periods.numberOf(
              periodLength > 0
                  ? Long.toString(window(first, periodLength))
                  : key.substring(0, cut));
      inputs.add(inputsOf(key.substring(cut + 1), values, byCascade));
    }

    return new PartitionCascades(
        new Cascades(
            events.keys.list().stream().mapToInt(String::hashCode).toArray(),
            periodOf,
            starts,
            Arrays.copyOf(nodes, size),
            Arrays.copyOf(delays, size),
            SparseRows.of(inputs)),
        List.copyOf(events.nodes.list()),
        List.copyOf(periods.list()),
        List.copyOf(values.nodes.list()),
        events.size - size,
        EventReader.Packet.tally(packets));
  }

  /**
   * The cascades with the numbers that all partitions share. Inputs of unknown nodes are left out.
   */
  Cascades renumbered(Names allNodes, ToIntFunction<String> stepOfPeriod) {
    int[] inputNumbers = inputNodes.stream().mapToInt(allNodes::find).toArray();
    List<SparseVector> inputs =
        IntStream.range(0, cascades.size())
            .mapToObj(cascades.inputs()::row)
            .map(
                row -> {
                  int[] known =
                      IntStream.range(0, row.size())
                          .filter(k -> inputNumbers[row.indices()[k]] >= 0)
                          .toArray();
                  return new SparseVector(
                      Vectors.gather(inputNumbers, Vectors.gather(row.indices(), known)),
                      Vectors.gather(row.values(), known));
                })
            .toList();
    return new Cascades(
        cascades.keys(),
        Vectors.gather(periods.stream().mapToInt(stepOfPeriod).toArray(), cascades.periods()),
        cascades.starts(),
        Vectors.gather(nodes.stream().mapToInt(allNodes::find).toArray(), cascades.nodes()),
        cascades.delays(),
        SparseRows.of(inputs));
  }

  /**
   * A time that is a multiple of the length in decimals begins its window, though 0.3 / 0.1 is
   * below 3 in binary.
   */
  private static long window(double time, double length) {
    double quotient = time / length;
    return (long) Math.floor(quotient + 2 * Math.ulp(quotient));
  }

  private static SparseVector inputsOf(String cascade, Entries values, SparseRows byCascade) {
    int number = values.keys.find(cascade);
    SparseVector row = number < 0 ? SparseVector.EMPTY : byCascade.row(number);
    BitSet seen = new BitSet();
    for (int node : row.indices()) {
      if (seen.get(node)) {
        throw new Refusal(
            "--exogenous has two values for the node "
                + Words.quote(values.nodes.list().get(node))
                + " in the cascade "
                + Words.quote(cascade)
                + ". Keep one.");
      }
      seen.set(node);
    }
    return row;
  }
}
