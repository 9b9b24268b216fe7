package dev.edgewise.jobs.methods.directed;

import dev.edgewise.directed.Granger;
import dev.edgewise.directed.GrangerCounts;
import dev.edgewise.directed.GrangerTests;
import dev.edgewise.directed.PanelGranger;
import dev.edgewise.graph.EdgePrior;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.engine.Shared;
import dev.edgewise.jobs.statistics.moments.DistributedMoments;
import dev.edgewise.jobs.statistics.moments.Panels;
import dev.edgewise.jobs.statistics.series.SeriesMoments;
import dev.edgewise.linalg.Backend;
import dev.edgewise.moments.Moments;
import dev.edgewise.pairs.Histogram;
import java.util.Arrays;

/**
 * Granger's tests of all pairs, as a share for each task. They are made anew in each scan.
 *
 * @param release frees what the shares read
 */
public record GrangerScan(Partitions<Granger.Share> shares, int nodes, int lags, Runnable release)
    implements AutoCloseable {
  private static final int PAIRS_PER_TASK = 20_000;

  /** Moments that stay on the executors serve only the pairwise tests. */
  public static GrangerScan of(
      Engine engine, SeriesMoments series, boolean pairwise, EdgePrior prior) {
    int nodes = series.nodes().size();
    int lags = series.lags();
    long least =
        Math.min(series.count(), Granger.leastRows(nodes, lags, pairwise || !prior.isEmpty()));
    // Rows that hold less evidence leave fewer degrees of freedom.
    long worth =
        least
            + Math.round(
                (double) (series.count() - least) / series.windows().evidence().worstInflation());
    DistributedMoments spread = series.windows().spread();
    if (spread != null) {
      return onPanels(spread.gram(true), lags, worth, prior);
    }
    Moments moments = series.windows().moments();
    Shared<Granger> granger =
        engine.share(
            Backend.get()
                .onAllCores(
                    () -> Granger.of(moments.gram(true), nodes, lags, worth, pairwise, prior)));
    int batch = Math.max(1 + PAIRS_PER_TASK / nodes, nodes / (4 * engine.resources().slots()));
    return new GrangerScan(
        engine
            .numbers((nodes + batch - 1) / batch)
            .map(
                (index, task) ->
                    granger.get().share(task * batch, Math.min(nodes, (task + 1) * batch))),
        nodes,
        lags,
        granger::close);
  }

  /** Counts the p-values up to a level. */
  GrangerCounts count(double level) {
    int depth = lags;
    return shares
        .map((index, share) -> GrangerCounts.of(share, depth, level))
        .reduce("counting pairs", GrangerCounts::plus, (long) Long.BYTES * Histogram.BINS);
  }

  /** Collects the pairs with a p-value up to a level, and at most so many of largest weight. */
  public GrangerTests collect(double level, int most) {
    int count = nodes;
    int depth = lags;
    return GrangerTests.join(
            shares
                .map((index, share) -> GrangerTests.of(share, count, depth, level, most))
                .collect("testing pairs"))
        .strongest(most);
  }

  @Override
  public void close() {
    release.run();
  }

  private static GrangerScan onPanels(Panels panels, int lags, long samples, EdgePrior prior) {
    Partitions<double[][][]> parts =
        panels instanceof Panels.OfVectors wide
            ? wide.panels().map((index, panel) -> PanelGranger.own(panel))
            : ((Panels.OfStrips) panels).panels().map((index, strip) -> PanelGranger.own(strip));
    double[][][] own =
        parts.collect("gathering own lags").stream()
            .flatMap(Arrays::stream)
            .toArray(double[][][]::new);
    Shared<PanelGranger> granger = panels.engine().share(new PanelGranger(own, samples, prior));
    return new GrangerScan(
        panels instanceof Panels.OfVectors wide
            ? wide.panels()
                .zip(
                    wide.panels().everywhere(parts.count()),
                    (targets, all) -> granger.get().share(targets, all))
            : ((Panels.OfStrips) panels).panels().map((index, strip) -> granger.get().share(strip)),
        own.length,
        lags,
        () -> {
          granger.close();
          panels.close();
        });
  }
}
