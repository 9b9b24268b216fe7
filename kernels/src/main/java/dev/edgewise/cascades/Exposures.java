package dev.edgewise.cascades;

import dev.edgewise.linalg.SparseRows;
import dev.edgewise.linalg.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Sets up the likelihood of each of some nodes, from the cascades that reached it alone.
 *
 * <p>Its exposure to a source in all the other cascades is that source's total less its part in
 * these.
 */
final class Exposures {
  private final List<Cascades> parts;
  private final CascadeLikelihood model;

  /** Each node's position among the targets, or -1. */
  private final int[] positions;

  /**
   * For each target, the samples that reached it in time: the part in the high half, and the sample
   * in the low.
   */
  private final long[][] reached;

  private final double[] totals;
  private final int[] totalCounts;
  private IntToDoubleFunction weightOfPeriod = period -> 0;

  /**
   * One node's likelihood.
   *
   * @param sources the nodes that could have caused one of its events, rising
   * @param hazards for each of them and each such event, the hazard divided by the source's
   *     exposure
   * @param weights those events' weights
   */
  record Problem(int[] sources, double[] exposures, SparseRows hazards, double[] weights) {}

  Exposures(List<Cascades> parts, CascadeLikelihood model, int[] targets) {
    this.parts = parts;
    this.model = model;
    positions =
        IntStream.range(0, model.nodes())
            .map(node -> Math.max(-1, Arrays.binarySearch(targets, node)))
            .toArray();
    totals = new double[model.nodes()];
    totalCounts = new int[model.nodes()];
    List<LongStream.Builder> samples =
        Stream.generate(LongStream::builder).limit(targets.length).toList();
    for (int part = 0; part < parts.size(); part++) {
      Cascades cascades = parts.get(part);
      for (int sample = 0; sample < cascades.size(); sample++) {
        for (int event = cascades.starts()[sample], end = cascades.end(sample, model.horizon());
            event < end;
            event++) {
          int node = cascades.nodes()[event];
          if (positions[node] >= 0) {
            samples.get(positions[node]).add((long) part << Integer.SIZE | sample);
          }
        }
      }
    }
    reached = samples.stream().map(builder -> builder.build().toArray()).toArray(long[][]::new);
  }

  /** Sets each period's weight; 0 leaves its samples out. */
  void weigh(IntToDoubleFunction weights, ExposureTotals all) {
    weightOfPeriod = weights;
    all.weigh(weights, totals, totalCounts);
  }

  Problem of(int target) {
    int nodes = model.nodes();
    double[] shared = new double[nodes];
    int[] sharedCounts = new int[nodes];
    double[] before = new double[nodes];
    long[] samples = reached[positions[target]];
    int[] starts = new int[samples.length + 1];
    double[] weights = new double[samples.length];
    int[] causes = new int[1024];
    double[] hazards = new double[causes.length];
    double[] factors = model.prior().row(target, 0, new double[nodes]);
    int rows = 0;
    int size = 0;
    for (long key : samples) {
      Cascades cascades = parts.get((int) (key >>> Integer.SIZE));
      int sample = (int) key;
      double weight = weightOfPeriod.applyAsDouble(cascades.periods()[sample]);
      if (weight == 0) {
        continue;
      }
      addToHorizon(model, cascades, sample, weight, shared, sharedCounts);
      int first = cascades.starts()[sample];
      int own = first;
      while (cascades.nodes()[own] != target) {
        own++;
      }
      if (size + own - first > causes.length) {
        causes = Arrays.copyOf(causes, Math.multiplyExact(2, size + own - first));
        hazards = Arrays.copyOf(hazards, causes.length);
      }
      for (int event = first; event < own; event++) {
        double gap = cascades.delays()[own] - cascades.delays()[event];
        before[cascades.nodes()[event]] += weight * model.delay().exposure(gap);
        causes[size] = cascades.nodes()[event];
        hazards[size] = model.delay().hazard(gap);
        size += hazards[size] > 0 && factors[causes[size]] < Double.POSITIVE_INFINITY ? 1 : 0;
      }
      if (size > starts[rows]) {
        weights[rows++] = weight;
        starts[rows] = size;
      }
    }
    double[] exposures = new double[nodes];
    Arrays.setAll(
        exposures,
        j ->
            before[j]
                + (sharedCounts[j] == totalCounts[j] ? 0 : Math.max(0, totals[j] - shared[j])));
    SparseRows bySource =
        new SparseRows(
                Arrays.copyOf(starts, rows + 1),
                Arrays.copyOf(causes, size),
                Arrays.copyOf(hazards, size))
            .transposed(nodes);
    return compact(bySource, exposures, Arrays.copyOf(weights, rows));
  }

  /** Drops the nodes that caused nothing, and divides the others' hazards by their exposures. */
  private static Problem compact(SparseRows bySource, double[] exposures, double[] weights) {
    int[] sources =
        IntStream.range(0, exposures.length).filter(j -> bySource.rowSize(j) > 0).toArray();
    for (int j : sources) {
      for (int at = bySource.starts()[j]; at < bySource.starts()[j + 1]; at++) {
        bySource.values()[at] /= exposures[j];
      }
    }
    int[] starts =
        IntStream.concat(
                Arrays.stream(sources).map(j -> bySource.starts()[j]),
                IntStream.of(bySource.size()))
            .toArray();
    return new Problem(
        sources,
        Vectors.gather(exposures, sources),
        new SparseRows(starts, bySource.columns(), bySource.values()),
        weights);
  }

  /** Adds the exposure that each node of a sample gives to one that it never reaches. */
  static void addToHorizon(
      CascadeLikelihood model,
      Cascades cascades,
      int sample,
      double weight,
      double[] sums,
      int[] counts) {
    int end = cascades.end(sample, model.horizon());
    for (int event = cascades.starts()[sample]; event < end; event++) {
      sums[cascades.nodes()[event]] +=
          weight * model.delay().exposure(model.horizon() - cascades.delays()[event]);
      counts[cascades.nodes()[event]]++;
    }
  }
}
