package dev.edgewise.jobs.statistics.moments;

import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.engine.Shared;
import dev.edgewise.pairs.PairCollector;
import dev.edgewise.pairs.Pairs;
import dev.edgewise.panels.NearPairs;
import dev.edgewise.panels.VectorPanel;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/** The wide plan's distances. A scan passes on at least those that its collector could want. */
record NearDistances(
    Engine engine, Partitions<VectorPanel> panels, Shared<NearPairs> near, int nodes, int depth)
    implements Pairs {
  @Override
  public <S extends PairCollector<S>> S scan(PairCollector.Factory<S> collectors) {
    Shared<NearPairs> shared = near;
    return Panels.paired(
            engine,
            panels,
            nodes,
            (one, other, collector) -> shared.get().scan(one, other, collector))
        .scan(collectors);
  }

  /**
   * Each task gathers its share of the nodes, and streams all panels past them. That costs twice a
   * pair, so it pays for under half the nodes.
   */
  @Override
  public Pairs around(int[] some) {
    int tasks = Math.min(some.length, engine.resources().slots());
    if (2L * some.length > nodes
        || 48.0 * depth * some.length / tasks > engine.resources().taskHeap()) {
      return this;
    }
    Shared<NearPairs> shared = near;
    Shared<int[]> wanted = engine.share(some);
    return new DistributedPairs<>(
        engine,
        nodes,
        panels.everywhere(tasks),
        (task, all, collector) -> {
          BitSet numbers = new BitSet();
          BitSet own = new BitSet();
          for (int k = 0; k < wanted.get().length; k++) {
            numbers.set(wanted.get()[k]);
            own.set(wanted.get()[k], k % tasks == task);
          }
          List<NearPairs.Node> gathered = new ArrayList<>();
          all.forEach(panel -> gathered.addAll(NearPairs.Node.among(panel, own)));
          all.forEach(panel -> shared.get().scan(gathered, numbers, panel, collector));
        });
  }
}
