package dev.edgewise.jobs.engine;

import org.apache.spark.Partition;
import org.apache.spark.SparkEnv;
import org.apache.spark.TaskContext;
import org.apache.spark.rdd.CoalescedRDD;
import org.apache.spark.rdd.RDD;
import org.apache.spark.storage.BlockManager;
import org.apache.spark.storage.RDDBlockId;
import org.apache.spark.storage.StorageLevel;
import scala.Option;

/**
 * All partitions of an RDD as one. If they are stored, the executor that reads it first takes a
 * copy of each, as it would of a broadcast. So the traffic is the data times the executors, however
 * often it is read. Spark spills the copies, and drops them with the originals.
 */
final class ReplicatedRdd<T> extends CoalescedRDD<T> {
  private static final long serialVersionUID = 1;

  /** The tasks of an executor wait for the one that is copying. */
  private static final Object COPYING = new Object();

  private final RDD<T> source;
  private final Partition[] stored;

  /** Each partition must have one element. */
  ReplicatedRdd(RDD<T> source) {
    super(source, 1, Option.empty(), source.elementClassTag());
    this.source = source;
    stored =
        source.getStorageLevel().equals(StorageLevel.NONE())
            ? new Partition[0]
            : source.partitions();
  }

  @Override
  public scala.collection.Iterator<T> compute(Partition all, TaskContext task) {
    BlockManager blocks = SparkEnv.get().blockManager();
    // Executors start at different places, so that they do not all ask the same one.
    int first = SparkEnv.get().executorId().hashCode() * 0x9E3779B9 >>> 2;
    for (int k = 0; k < stored.length; k++) {
      Partition own = stored[(first + k) % stored.length];
      RDDBlockId block = new RDDBlockId(source.id(), own.index());
      synchronized (COPYING) {
        if (blocks.getStatus(block).isEmpty()) {
          scala.collection.Iterator<T> fetched = source.iterator(own, task);
          T value = fetched.next();
          // Reaching the end frees the block. One that was lost has just been made here.
          if (!fetched.hasNext() && blocks.getStatus(block).isEmpty()) {
            blocks.putSingle(
                block, value, source.getStorageLevel(), true, source.elementClassTag());
          }
        }
      }
    }
    return super.compute(all, task);
  }
}
