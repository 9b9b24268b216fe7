package dev.edgewise.jobs.statistics.moments;

import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.engine.Shared;
import dev.edgewise.pairs.Covariances;
import dev.edgewise.pairs.PairCollector;
import dev.edgewise.pairs.Pairs;
import dev.edgewise.pairs.Partners;
import dev.edgewise.panels.Cut;
import dev.edgewise.panels.PanelView;
import dev.edgewise.panels.StripPanel;
import dev.edgewise.panels.VectorPanel;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A Gram matrix in panels on the executors. A task that needs all of it streams the panels past,
 * one at a time.
 */
public sealed interface Panels extends Covariances, AutoCloseable {
  Engine engine();

  /** A view of all panels for each of so many tasks. */
  Partitions<PanelView> views(int tasks);

  /**
   * Each variable's strongest pairs, where finding them spares lassos at a penalty more than it
   * costs.
   */
  default @Nullable Shared<Partners> partners(double penalty) {
    return null;
  }

  /** How many regressions one task can hold the working sets of. */
  int batch();

  @Override
  void close();

  @Override
  default List<double[][]> submatrices(List<int[]> sets) {
    int tasks = Math.min(sets.size(), engine().resources().slots());
    if (tasks == 0) {
      return List.of();
    }
    try (Shared<List<int[]>> shared = engine().share(sets)) {
      List<List<double[][]>> found =
          views(tasks)
              .map(
                  (task, view) ->
                      view.submatrices(
                          IntStream.iterate(task, k -> k < shared.get().size(), k -> k + tasks)
                              .mapToObj(shared.get()::get)
                              .toList()))
              .collect("gathering components");
      return IntStream.range(0, sets.size())
          .mapToObj(k -> found.get(k % tasks).get(k / tasks))
          .toList();
    }
  }

  /** What a collector is given of two panels. */
  @FunctionalInterface
  interface Pairing extends Serializable {
    void scan(VectorPanel one, VectorPanel other, PairCollector<?> collector);
  }

  /**
   * The pairs of vectors. There is a task and a collector per slot, each with an equal share of the
   * pairs of panels.
   */
  static Pairs paired(Engine engine, Partitions<VectorPanel> panels, int nodes, Pairing pairing) {
    int tasks = Math.min(panels.count(), engine.resources().slots());
    return new DistributedPairs<>(
        engine,
        nodes,
        panels.everywhere(tasks).zip(panels.everywhere(tasks), List::of),
        (task, streams, collector) -> {
          for (VectorPanel own : streams.get(0)) {
            // Going back and forth evens out the panels that have one pairing more.
            int turn = own.index() % (2 * tasks);
            for (VectorPanel other :
                Math.min(turn, 2 * tasks - 1 - turn) == task
                    ? streams.get(1)
                    : List.<VectorPanel>of()) {
              if (own.takes(other)) {
                pairing.scan(own, other, collector);
              }
            }
          }
        });
  }

  /** The wide plan's: each node's vector of about P numbers. */
  record OfVectors(
      Engine engine,
      Partitions<VectorPanel> panels,
      double[] diagonal,
      Cut cut,
      int depth,
      AtomicReference<@Nullable Shared<Partners>> found)
      implements Panels {
    /** About how many vectors a regression holds: its working set, and its residual. */
    private static final int HELD_VECTORS = 40;

    /** Few sparse regressions have coefficients whose sizes, with 1, sum to more. */
    private static final double USUAL_RESIDUAL = 1.75;

    @Override
    public Pairs pairs() {
      return new InnerProducts(engine, panels, diagonal.length, 0);
    }

    @Override
    public @Nullable Shared<Partners> partners(double penalty) {
      int places =
          Partners.places(
              cut.nodes(), depth, penalty / USUAL_RESIDUAL, engine.resources().taskHeap() / 6);
      Shared<Partners> earlier = found.get();
      if (places > (earlier == null ? 0 : 2 * earlier.get().places())
          && cut.layers() == 1
          && Arrays.stream(diagonal).allMatch(entry -> entry == 0 || Math.abs(entry - 1) < 1e-6)) {
        Optional.ofNullable(earlier).ifPresent(Shared::close);
        found.set(engine.share(Partners.of(pairs(), depth, places)));
      }
      return found.get();
    }

    @Override
    public Partitions<PanelView> views(int tasks) {
      int variables = diagonal.length;
      return panels.everywhere(tasks).map((task, all) -> PanelView.ofVectors(all, variables));
    }

    @Override
    public int batch() {
      return (int)
          Math.min(
              Integer.MAX_VALUE,
              engine.resources().taskHeap() / 4 / (HELD_VECTORS * (long) Double.BYTES * depth));
    }

    @Override
    public void close() {
      Optional.ofNullable(found.get()).ifPresent(Shared::close);
      panels.close();
    }
  }

  /** The tiled plan's: strips of the matrix itself. */
  record OfStrips(Engine engine, Partitions<StripPanel> panels, double[] diagonal)
      implements Panels {
    @Override
    public Pairs pairs() {
      return new DistributedPairs<>(
          engine,
          diagonal.length,
          panels.dealt(engine.resources().slots()),
          (task, strips, collector) -> strips.forEachRemaining(strip -> strip.products(collector)));
    }

    @Override
    public Partitions<PanelView> views(int tasks) {
      return panels.everywhere(tasks).map((task, all) -> PanelView.ofStrips(all));
    }

    @Override
    public int batch() {
      return Integer.MAX_VALUE;
    }

    @Override
    public void close() {
      panels.close();
    }
  }
}
