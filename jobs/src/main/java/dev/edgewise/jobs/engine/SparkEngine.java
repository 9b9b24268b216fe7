package dev.edgewise.jobs.engine;

import dev.edgewise.jobs.diagnostics.Journal;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;

/** The engine on Spark. */
public final class SparkEngine extends Engine {
  public SparkEngine(@Nullable String master, Journal journal) {
    super(master, journal);
  }

  public <T> Partitions<T> partitions(JavaRDD<T> onePerPartition) {
    return new Partitions<>(this, onePerPartition.map(Parcel::of));
  }
}
