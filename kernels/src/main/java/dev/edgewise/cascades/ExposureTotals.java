package dev.edgewise.cascades;

import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import java.util.function.IntToDoubleFunction;

/**
 * By period and node, the exposure that the node gives to one that no cascade reaches. This is all
 * that a node's likelihood needs of the cascades that did not reach it.
 *
 * @param periods the rising steps of those that have samples
 * @param counts how many samples each sum has
 */
public record ExposureTotals(int[] periods, double[][] sums, int[][] counts)
    implements Serializable {
  public static ExposureTotals of(
      Iterator<Cascades> parts, CascadeLikelihood model, int[] periods) {
    double[][] sums = new double[periods.length][model.nodes()];
    int[][] counts = new int[periods.length][model.nodes()];
    parts.forEachRemaining(
        part -> {
          for (int sample = 0; sample < part.size(); sample++) {
            int period = Arrays.binarySearch(periods, part.periods()[sample]);
            Exposures.addToHorizon(model, part, sample, 1, sums[period], counts[period]);
          }
        });
    return new ExposureTotals(periods, sums, counts);
  }

  /** Takes in those of other samples, and returns this. */
  public ExposureTotals plus(ExposureTotals other) {
    Matrices.addScaled(1, other.sums, sums);
    for (int period = 0; period < periods.length; period++) {
      add(other.counts[period], counts[period]);
    }
    return this;
  }

  /** Writes the weighted sums over all periods. A weight of 0 leaves a period's samples out. */
  void weigh(IntToDoubleFunction weights, double[] totals, int[] totalCounts) {
    Arrays.fill(totals, 0);
    Arrays.fill(totalCounts, 0);
    for (int period = 0; period < periods.length; period++) {
      double weight = weights.applyAsDouble(periods[period]);
      if (weight > 0) {
        Vectors.addScaled(weight, sums[period], totals, 0, totals.length);
        add(counts[period], totalCounts);
      }
    }
  }

  private static void add(int[] more, int[] sum) {
    Arrays.setAll(sum, node -> Math.addExact(sum[node], more[node]));
  }
}
