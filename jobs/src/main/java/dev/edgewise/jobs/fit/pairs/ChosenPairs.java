package dev.edgewise.jobs.fit.pairs;

import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.pairs.PairList;
import java.io.Serializable;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The pairs that will be edges. */
public sealed interface ChosenPairs {
  /** So many pairs that pass a bound, or more, do not come to the driver. */
  int BATCH = 1 << 20;

  /** Pairs on the driver, in order. */
  record Few(PairList pairs) implements ChosenPairs {}

  /** Pairs in batches that tasks read, in no order. */
  record Many(Engine engine, Partitions<PairList> batches, long count) implements ChosenPairs {
    /** The number of a pair's group. */
    @FunctionalInterface
    public interface Grouping extends Serializable {
      int of(int node, int earlier, double value);
    }

    /** The pairs in so many groups, each in order. */
    public Partitions<PairList> grouped(int groups, Grouping grouping) {
      return batches
          .shuffle(
              groups,
              (index, batch) -> {
                PairList[] packets =
                    Stream.generate(PairList::new).limit(groups).toArray(PairList[]::new);
                for (int at = 0; at < batch.size(); at++) {
                  packets[grouping.of(batch.higher(at), batch.lower(at), batch.value(at))].add(
                      batch.lower(at), batch.higher(at), batch.value(at));
                }
                return IntStream.range(0, groups)
                    .filter(group -> packets[group].size() > 0)
                    .boxed()
                    .collect(Collectors.toMap(group -> group, group -> packets[group]));
              })
          .map(
              (group, packets) -> {
                PairList joined = new PairList();
                packets.forEach(joined::addAll);
                return joined.sorted();
              })
          .spilled();
    }

    /** How many groups have about a batch each. */
    public int groups() {
      return Math.toIntExact(count / BATCH + 1);
    }

    /** In groups of about a batch that do not depend on how the pairs were found. */
    public Partitions<PairList> dealt() {
      int groups = groups();
      return grouped(groups, (node, earlier, value) -> earlier % groups);
    }
  }
}
