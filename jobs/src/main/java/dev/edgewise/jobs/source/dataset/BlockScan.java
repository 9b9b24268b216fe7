package dev.edgewise.jobs.source.dataset;

import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.engine.Shared;
import dev.edgewise.jobs.engine.SparkEngine;
import dev.edgewise.jobs.source.Part;
import dev.edgewise.jobs.source.Projection;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.jobs.source.Scan;
import java.io.Serializable;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.types.StructType;

/** Ranges of a Dataset's stored rows. Several tasks may read one partition, each its own blocks. */
record BlockScan(
    String name, StructType schema, JavaRDD<byte[]> blocks, List<BlockIndex.Range> ranges)
    implements Scan {
  /** The driver fetches one block at first, and then twice as many each time, up to these. */
  private static final int MOST_FETCHED = 16;

  private record Task(
      String name, StructType schema, Projection projection, List<BlockIndex.Range> ranges)
      implements Serializable {
    /** The partitions are those of the part's range. */
    Rows open(int part, List<Iterator<byte[]>> partitions) {
      BlockIndex.Range range = ranges.get(part);
      int[] numbers = range.partitions();
      int[] passed = new int[numbers.length];
      return new BlockRows(
          name,
          schema,
          projection,
          range,
          entry -> {
            int own = Arrays.binarySearch(numbers, entry.partition());
            List<byte[]> one = take(partitions.get(own), entry.position() - passed[own], 1);
            passed[own] = entry.position() + 1;
            return one.stream().findFirst();
          });
    }
  }

  /** Each partition's blocks, as a cursor within the task that reads them. */
  static Partitions<Iterator<byte[]>> partitions(Engine engine, JavaRDD<byte[]> blocks) {
    if (!(engine instanceof SparkEngine spark)) {
      throw new IllegalArgumentException("a Dataset can be read only on Spark");
    }
    return spark.partitions(blocks.mapPartitions(own -> List.of(own).iterator()));
  }

  @Override
  public int parts() {
    return ranges.size();
  }

  @Override
  public Partitions<Part> open(Engine engine, Projection projection) {
    Shared<Task> task = engine.share(new Task(name, schema, projection, ranges));
    return partitions(engine, blocks)
        .grouped(ranges.stream().map(BlockIndex.Range::partitions).toList())
        .<Part>map((part, partitions) -> () -> task.get().open(part, partitions));
  }

  @Override
  public Rows read(int part, Projection projection) {
    Deque<byte[]> fetched = new ArrayDeque<>();
    int[] count = {1};
    return new BlockRows(
        name,
        schema,
        projection,
        ranges.get(part),
        entry -> {
          if (fetched.isEmpty()) {
            fetched.addAll(fetch(entry, count[0]));
            count[0] = Math.min(MOST_FETCHED, 2 * count[0]);
          }
          return Optional.ofNullable(fetched.poll());
        });
  }

  /** A block and those that follow it in its partition, at most so many. */
  private List<byte[]> fetch(BlockIndex.Entry first, int count) {
    return blocks.mapPartitions(own -> take(own, first.position(), count).iterator())
        .collectPartitions(new int[] {first.partition()})[0];
  }

  private static List<byte[]> take(Iterator<byte[]> stored, int skipped, int count) {
    List<byte[]> taken = new ArrayList<>();
    for (int k = 0; k < skipped + count && stored.hasNext(); k++) {
      byte[] block = stored.next();
      if (k >= skipped) {
        taken.add(block);
      }
    }
    return taken;
  }
}
