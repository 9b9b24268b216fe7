package dev.edgewise.jobs.fit.problems;

import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.engine.Shared;
import dev.edgewise.selection.Ensemble;
import dev.edgewise.selection.Trial;
import java.util.List;

/**
 * Solves each resample in a task of its own.
 *
 * @param release frees what the trials rest on
 */
public record Trials<F>(Engine engine, Partitions<Trial<F>> trials, Runnable release)
    implements Ensemble<F> {
  @Override
  public List<Trial.Outcome<F>> solve(double[] penalties, List<F> starts) {
    try (Shared<List<F>> shared = engine.share(starts)) {
      return trials
          .map(
              (index, trial) ->
                  trial.run(penalties, shared.get().isEmpty() ? null : shared.get().get(index)))
          .collect("resamples: " + FanOut.activity(penalties));
    }
  }

  @Override
  public void close() {
    release.run();
  }
}
