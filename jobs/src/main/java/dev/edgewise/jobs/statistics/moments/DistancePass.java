package dev.edgewise.jobs.statistics.moments;

import dev.edgewise.jobs.context.Context;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.signals.Signals;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.moments.Centre;
import dev.edgewise.moments.Distances;
import dev.edgewise.moments.Moments;
import dev.edgewise.pairs.Pairs;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Set;

/**
 * The distances between nodes. Those that nearly coincide get a further pass over the rows, which
 * sums their differences.
 */
public final class DistancePass {
  /**
   * Each pass gains at least three digits of the nodes' difference, so these reach the last bit.
   */
  private static final int MOST_PASSES = 5;

  private DistancePass() {}

  /** The distances under any plan. */
  public static Pairs pairs(Context context, SampleMoments samples, boolean standardize)
      throws IOException {
    DistributedMoments spread = samples.spread();
    if (spread == null) {
      return of(context, samples, standardize).pairs();
    }
    if (spread.shape() == Plan.Shape.WIDE) {
      return context.stage("distances", () -> spread.distances(standardize));
    }
    Panels panels =
        context.stage("tiles", () -> spread.scaled(samples.moments().scales(standardize)));
    Distances coarse =
        Distances.of(panels.diagonal(), Distances.centre(samples.moments(), standardize));
    return refine(context, samples, coarse, panels.pairs(), standardize).over(panels.pairs());
  }

  /** The distances of moments that the driver holds. */
  public static Distances of(Context context, SampleMoments samples, boolean standardize)
      throws IOException {
    Distances coarse = Distances.of(samples.moments(), standardize);
    return refine(context, samples, coarse, coarse.sums(), standardize);
  }

  private static Distances refine(
      Context context, SampleMoments samples, Distances distances, Pairs sums, boolean standardize)
      throws IOException {
    SampleRows rows = samples.summed();
    if (rows != null) {
      Signals signals = standardize ? scaled(rows.signals(), samples.moments()) : rows.signals();
      return context.stage("distances", () -> refined(distances, sums, signals, MOST_PASSES));
    }
    List<int[]> close = distances.unresolved(sums);
    if (!close.isEmpty()) {
      context
          .journal()
          .warn(
              "the moments cannot tell how close some nodes are, such as "
                  + Words.names(Arrays.stream(close.get(0)).mapToObj(samples.nodes()::get).toList())
                  + ". Unless they are the same, give the signals themselves, without --missing"
                  + " pairwise.");
    }
    return distances;
  }

  /** The signals with mean 0 and variance 1. */
  public static Signals scaled(Signals signals, Moments moments) {
    Centre centre = moments.centre();
    double[] scales = moments.scales(true);
    return signals.rewrite(
        scales.length,
        (row, target) ->
            Arrays.setAll(
                target, i -> (row[i] - centre.origin()[i] - centre.offset()[i]) / scales[i]));
  }

  private static Distances refined(Distances coarse, Pairs sums, Signals signals, int passes) {
    List<int[]> groups = passes == 0 ? List.of() : coarse.unresolved(sums);
    if (groups.isEmpty()) {
      return coarse;
    }
    int[] members = groups.stream().flatMapToInt(Arrays::stream).toArray();
    int[] leaders =
        groups.stream()
            .flatMapToInt(group -> Arrays.stream(group).map(member -> group[0]))
            .toArray();
    // A row with a gap anywhere was left out of the moments, and must be here too.
    Signals.Rewrite differences =
        (row, target) -> {
          double gap = Vectors.isFinite(row, row.length) ? 0 : Double.NaN;
          Arrays.setAll(target, k -> row[members[k]] - row[leaders[k]] + gap);
        };
    Signals finer = signals.rewrite(members.length, differences);
    Plan plan =
        Plan.choose(
            Plan.Shape.TALL,
            new Plan.Size(members.length, 1, 0, 0, Set.of()),
            signals.engine().resources());
    Distances within = Distances.of(MomentsPass.run(finer, members.length, plan).moments(), false);
    return coarse.refined(groups, refined(within, within.sums(), finer, passes - 1));
  }
}
