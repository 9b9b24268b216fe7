package dev.edgewise.jobs.engine;

import java.util.List;
import org.apache.spark.Partition;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.rdd.CoalescedRDD;
import org.apache.spark.rdd.CoalescedRDDPartition;
import scala.Option;

/**
 * Joins given groups of partitions. Spark's own way to do so, a {@code PartitionCoalescer}, must
 * fill a Scala collection.
 */
final class GroupedRdd<T> extends CoalescedRDD<T> {
  private static final long serialVersionUID = 1;

  /** Only the driver lists partitions. */
  private final transient Partition[] grouped;

  GroupedRdd(JavaRDD<T> parent, List<int[]> groups) {
    super(parent.rdd(), Math.max(1, groups.size()), Option.empty(), parent.classTag());
    grouped = new Partition[groups.size()];
    for (int g = 0; g < grouped.length; g++) {
      grouped[g] = new CoalescedRDDPartition(g, parent.rdd(), groups.get(g), Option.empty());
    }
  }

  @Override
  public Partition[] getPartitions() {
    return grouped;
  }
}
