package dev.edgewise.jobs.fit.problems;

import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.engine.Shared;
import dev.edgewise.jobs.fit.Resumable;
import dev.edgewise.jobs.statistics.moments.Panels;
import dev.edgewise.jobs.storage.Checkpoint;
import dev.edgewise.jobs.storage.Codec;
import dev.edgewise.lasso.Fit;
import dev.edgewise.lasso.Regression;
import dev.edgewise.pairs.Partners;
import dev.edgewise.panels.Cut;
import dev.edgewise.panels.StreamedLasso;
import dev.edgewise.solving.Stopping;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Solves regressions on a Gram matrix in panels, a large batch of nodes per task, since each batch
 * streams the whole matrix past.
 */
public record PanelFanOut(Panels panels, List<Regression> regressions, Stopping stopping)
    implements Resumable<Fit> {
  private static final int LARGEST_BATCH = 4096;

  @Override
  public List<Fit> solve(double[] penalties, @Nullable Fit start, Checkpoint checkpoint) {
    Engine engine = panels.engine();
    int slots = engine.resources().slots();
    int size = Math.max(16, Math.min(LARGEST_BATCH, panels.batch()));
    int tasks =
        Math.min(
            regressions.size(), (regressions.size() + size * slots - 1) / (size * slots) * slots);
    Cut cut = new Cut(regressions.size(), 1, tasks);
    List<FanOut.Batch> batches =
        IntStream.range(0, tasks)
            .mapToObj(
                task -> FanOut.Batch.of(regressions, cut.first(task), cut.first(task + 1), start))
            .toList();
    StreamedLasso lasso =
        new StreamedLasso(
            Math.sqrt(Arrays.stream(panels.diagonal()).max().orElseThrow()), stopping);
    Shared<Partners> partners =
        2L * regressions.size() > panels.diagonal().length
                && regressions.stream().noneMatch(Regression::isRestricted)
            ? panels.partners(penalties[penalties.length - 1])
            : null;
    return Fit.stackPaths(
        engine
            .items(batches)
            .zip(
                panels.views(tasks),
                (batch, view) ->
                    checkpoint.recall(
                        batch.regressions().size()
                            + " nodes from "
                            + batch.regressions().get(0).target()
                            + " at "
                            + Arrays.toString(penalties),
                        Codec.of(Fit.class).list(),
                        () ->
                            lasso.path(
                                view,
                                partners == null ? null : partners.get(),
                                batch.regressions(),
                                penalties,
                                batch.start())))
            .collect(FanOut.activity(penalties)));
  }
}
