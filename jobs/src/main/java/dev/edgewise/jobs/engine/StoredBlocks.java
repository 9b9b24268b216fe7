package dev.edgewise.jobs.engine;

import java.io.Serializable;
import org.apache.spark.SparkEnv;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.storage.BlockManager;
import org.apache.spark.storage.RDDBlockId;
import org.apache.spark.storage.StorageLevel;
import scala.Option;
import scala.reflect.ClassTag;

/**
 * The stored partitions of an RDD, which have one element each. Spark fetches such a block anew at
 * each read, so an executor that will read them often takes copies, as it would of a broadcast.
 * Spark spills those, and drops them with the originals.
 */
record StoredBlocks<T>(int rdd, int count, StorageLevel level, ClassTag<T> type)
    implements Serializable {
  /** The tasks of an executor wait for the one that is copying. */
  private static final Object COPYING = new Object();

  /** There are none unless the RDD is persisted. */
  static <T> StoredBlocks<T> of(JavaRDD<T> values) {
    StorageLevel level = values.getStorageLevel();
    return new StoredBlocks<>(
        values.id(), level.isValid() ? values.getNumPartitions() : 0, level, values.classTag());
  }

  /** Copies those that this executor lacks. One that is lost is made again when it is read. */
  void copyHere() {
    BlockManager blocks = SparkEnv.get().blockManager();
    // Executors start at different places, so that they do not all ask the same one.
    int first = (SparkEnv.get().executorId().hashCode() * 0x9E3779B9) >>> 2;
    for (int k = 0; k < count; k++) {
      RDDBlockId block = new RDDBlockId(rdd, (first + k) % count);
      synchronized (COPYING) {
        Option<T> fetched =
            blocks.getStatus(block).isEmpty() ? blocks.getSingle(block, type) : Option.empty();
        if (fetched.isDefined()) {
          blocks.putSingle(block, fetched.get(), level, true, type);
        }
      }
    }
  }
}
