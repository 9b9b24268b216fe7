package dev.edgewise.jobs.statistics.moments;

import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.engine.Shared;
import dev.edgewise.pairs.PairCollector;
import dev.edgewise.pairs.Pairs;
import java.io.Serializable;

/** Pairs that tasks scan, each into a collector of its own. */
record DistributedPairs<T>(
    Engine engine, int nodes, Partitions<T> shares, DistributedPairs.Scanner<T> scanner)
    implements Pairs {
  /** About what a collector holds for a node, to plan their merging. */
  private static final long BYTES_PER_NODE = 600;

  /** Passes one task's pairs to its collector. */
  @FunctionalInterface
  interface Scanner<T> extends Serializable {
    void scan(int task, T share, PairCollector<?> collector);
  }

  @Override
  public <S extends PairCollector<S>> S scan(PairCollector.Factory<S> collectors) {
    Scanner<T> work = scanner;
    try (Shared<PairCollector.Factory<S>> shared = engine.share(collectors)) {
      return shares
          .map(
              (task, share) -> {
                S collector = shared.get().create();
                work.scan(task, share, collector);
                return collector;
              })
          .reduce("scanning pairs", (one, other) -> one.plus(other), BYTES_PER_NODE * nodes);
    }
  }
}
