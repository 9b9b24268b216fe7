package dev.edgewise.jobs.fit.problems;

import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.engine.Shared;
import dev.edgewise.jobs.fit.FitContext;
import dev.edgewise.jobs.fit.Scaling;
import dev.edgewise.jobs.statistics.moments.Evidence;
import dev.edgewise.jobs.statistics.moments.SampleMoments;
import dev.edgewise.linalg.Gram;
import dev.edgewise.moments.Moments;
import dev.edgewise.selection.Ensemble;
import dev.edgewise.selection.GramMethod;
import dev.edgewise.selection.Pruning;
import dev.edgewise.selection.Resampling;
import dev.edgewise.selection.Split;
import java.io.Serializable;
import java.util.stream.IntStream;

/** The moments that a problem is fitted to, as a Gram matrix of covariances or correlations. */
public record GramData(Engine engine, SampleMoments signals, boolean standardize) {
  public static GramData of(SampleMoments signals, Scaling scaling, FitContext context) {
    return new GramData(context.engine(), signals, scaling.standardize());
  }

  public Gram gram() {
    return signals.moments().gram(standardize);
  }

  /** The smallest positive entry on the Gram matrix's diagonal, or 1 if there is none. */
  double smallestVariance() {
    Moments moments = signals.moments();
    return standardize
        ? 1
        : IntStream.range(0, moments.size())
            .mapToDouble(moments::variance)
            .filter(variance -> variance > 0)
            .min()
            .orElse(1);
  }

  /** The tests of regressions on so many predictors, by what their samples are worth. */
  static Pruning pruning(Evidence evidence, int predictors, double gamma) {

    return new Pruning(
        evidence.samples(), evidence.inflation(), evidence.pairInflations(), predictors, gamma);
  }

  /** A method on each resample, as a task of its own. */
  public <F> Ensemble<F> ensemble(GramMethod<F> method, Resampling draws) {
    record Work<F>(GramMethod<F> method, boolean standardize, double[] deviations)
        implements Serializable {}
    Shared<Work<F>> work =
        engine.share(new Work<>(method, standardize, signals.moments().deviations()));
    Partitions<Split> splits = signals.resampler().split(draws).spilled();
    return new Trials<>(
        engine,
        splits.map(
            (index, split) ->
                split.trial(
                    work.get().method(), work.get().standardize(), work.get().deviations())),
        () -> {
          splits.close();
          work.close();
        });
  }
}
