package dev.edgewise.jobs.statistics.moments;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.engine.Shared;
import dev.edgewise.moments.Moments;
import dev.edgewise.selection.Resampling;
import dev.edgewise.selection.Split;
import dev.edgewise.solving.Workers;
import java.util.List;
import java.util.stream.IntStream;

/** Makes the moments of resamples on the executors. */
@FunctionalInterface
public interface Resampler {
  /** For stored moments and matrices. The options refuse those first. */
  Resampler NONE =
      draws -> {
        throw new IllegalStateException("there are no rows to resample");
      };

  /** A partition per resample. */
  Partitions<Split> split(Resampling draws);

  /** The same resamples, of some of the variables. */
  default Resampler select(int[] variables) {
    return map(moments -> moments.select(variables));
  }

  /** The same resamples, with all their moments changed. */
  default Resampler map(Workers.Task<Moments, Moments> change) {
    return draws ->
        split(draws)
            .map(
                (index, split) ->
                    new Split(change.apply(split.trained()), change.apply(split.held())));
  }

  /**
   * How many blocks {@link #ofBlocks} needs: enough to vary subsamples, and a multiple of the
   * groups.
   */
  static int blocks(int groups, boolean subsamples) {
    return subsamples ? groups * ((Resampling.STARS_SUBSAMPLES + groups - 1) / groups) : groups;
  }

  /**
   * Resamples whole blocks of samples, which keeps dependent neighbours together.
   *
   * @param inTime whether the blocks are in order of time. A fold is then predicted from the
   *     earlier ones alone, and the first from none.
   */
  static Resampler ofBlocks(Engine engine, List<Moments> blocks, boolean inTime) {
    return draws -> {
      boolean folds = draws.kind() == Resampling.Kind.FOLDS;
      int size = folds ? blocks.size() / (draws.count() + (inTime ? 1 : 0)) : 1;
      List<Moments> groups =
          IntStream.range(0, blocks.size() / size)
              .mapToObj(group -> merged(blocks.subList(group * size, (group + 1) * size)))
              .filter(group -> group.count() > 0)
              .toList();
      if (groups.size() < 2) {
        throw new Refusal(
            "all usable samples fall in one block"
                + (inTime ? " of time" : "")
                + ", so there is nothing to resample or cross-validate on. Use --select ebic.");
      }
      Shared<List<Moments>> shared = engine.share(groups);
      if (!folds) {
        Resampling.Members members =
            draws.over(groups.size(), (double) groups.stream().mapToLong(Moments::count).sum());
        return engine
            .numbers(draws.count())
            .map(
                (index, subset) ->
                    Split.of(subsample(shared.get(), members, subset, draws.count())));
      }
      return inTime
          ? engine
              .numbers(groups.size() - 1)
              .map(
                  (index, fold) ->
                      new Split(
                          merged(shared.get().subList(0, fold + 1)), shared.get().get(fold + 1)))
          : engine.numbers(groups.size()).map((index, fold) -> Split.without(shared.get(), fold));
    };
  }

  private static Moments subsample(
      List<Moments> blocks, Resampling.Members members, int subset, int count) {
    return merged(
        IntStream.range(0, blocks.size())
            .filter(block -> members.contains(block, subset, count))
            .mapToObj(blocks::get)
            .toList());
  }

  private static Moments merged(List<Moments> blocks) {
    return blocks.stream().reduce(Moments::merge).orElseThrow();
  }
}
