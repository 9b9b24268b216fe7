package dev.edgewise.jobs.statistics.moments;

import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.signals.Signals;
import dev.edgewise.moments.Moments;
import dev.edgewise.moments.PairwiseDeletion;
import dev.edgewise.moments.Repair;
import dev.edgewise.selection.Resampling;
import dev.edgewise.selection.Split;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Resamples rows, in one more pass over them.
 *
 * @param pairwise if given, the rows are its longer ones
 * @param inTime whether they are windows of a series, whose folds must follow time
 */
record RowResampler(
    Signals signals,
    int width,
    Plan plan,
    long[] starts,
    @Nullable PairwiseDeletion pairwise,
    boolean inTime)
    implements Resampler {
  @Override
  public Partitions<Split> split(Resampling draws) {
    int count = draws.count();
    long rows = starts[starts.length - 1];
    if (inTime && draws.kind() == Resampling.Kind.FOLDS) {
      List<Moments> blocks =
          MomentsPass.subsets(
                  signals,
                  width,
                  plan,
                  starts,
                  Resampling.consecutive(rows, count + 1),
                  count + 1,
                  1)
              .collect("summing blocks");
      return Resampler.ofBlocks(signals.engine(), blocks, true).split(draws);
    }
    Partitions<Moments> subsets =
        MomentsPass.subsets(
            signals,
            width,
            plan,
            starts,
            draws.over(rows, (double) rows),
            count,
            draws.share((double) rows));
    Partitions<Split> splits =
        draws.kind() != Resampling.Kind.FOLDS
            ? subsets.map((index, moments) -> Split.of(moments))
            : subsets
                .shuffle(
                    count,
                    (index, fold) ->
                        IntStream.range(0, count)
                            .boxed()
                            .collect(Collectors.toMap(k -> k, k -> fold)))
                .map((index, folds) -> Split.without(folds, index));
    PairwiseDeletion deletion = pairwise;
    boolean tall = plan.shape() == Plan.Shape.TALL;
    return splits.map(
        (index, split) -> {
          if (deletion == null) {
            return tall ? new Split(split.trained().tall(), split.held()) : split;
          }
          Moments trained = Repair.of(deletion.finish(split.trained()).tempered()).moments();
          return split.held().count() == 0
              ? Split.of(trained)
              : new Split(trained, deletion.finish(split.held()).moments());
        });
  }
}
