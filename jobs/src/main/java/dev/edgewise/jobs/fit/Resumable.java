package dev.edgewise.jobs.fit;

import dev.edgewise.jobs.storage.Checkpoint;
import dev.edgewise.jobs.storage.Codec;
import dev.edgewise.selection.Ensemble;
import dev.edgewise.selection.Resampling;
import dev.edgewise.selection.Trial;
import dev.edgewise.solving.Estimate;
import dev.edgewise.solving.PathSolver;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A solver whose tasks keep their own results in a checkpoint, because one round of them is long.
 */
public interface Resumable<F> extends PathSolver<F> {
  List<F> solve(double[] penalties, @Nullable F start, Checkpoint checkpoint);

  @Override
  default List<F> solve(double[] penalties, @Nullable F start) {
    return solve(penalties, start, Checkpoint.none());
  }

  /** Any solver with a checkpoint. Other ones keep whole rounds. */
  static <F> PathSolver<F> solver(PathSolver<F> solver, Class<F> type, Checkpoint checkpoint) {
    return (penalties, start) ->
        solver instanceof Resumable<F> own
            ? own.solve(penalties, start, checkpoint)
            : checkpoint.recall(
                Arrays.toString(penalties),
                Codec.of(type).list(),
                () -> solver.solve(penalties, start));
  }

  /** A problem's resamples with a checkpoint. */
  static <F extends Estimate<F>> Ensemble<F> ensemble(
      Problem<F> problem, Checkpoint checkpoint, Resampling draws) {
    Ensemble<F> plain = problem.ensemble(draws);
    return new Ensemble<>() {
      @Override
      public List<Trial.Outcome<F>> solve(double[] penalties, List<F> starts) {
        return checkpoint.recall(
            "resamples from " + draws.first() + " at " + Arrays.toString(penalties),
            Codec.<Trial.Outcome<F>>of(Trial.Outcome.class, Codec.of(problem.type())).list(),
            () -> plain.solve(penalties, starts));
      }

      @Override
      public void close() {
        plain.close();
      }
    };
  }
}
