package dev.edgewise.spark;

import dev.edgewise.jobs.storage.Storage;
import dev.edgewise.jobs.workflows.library.Failures;
import java.io.File;
import java.io.IOException;
import java.util.Optional;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/** Finds folders by a session's own Hadoop settings. */
final class Folders {
  private Folders() {}

  static Storage storage(SparkSession spark) {
    return new Storage(spark.sparkContext().hadoopConfiguration());
  }

  static Path resolve(SparkSession spark, String path) throws IOException {
    return Failures.translated(() -> storage(spark).resolve("the path", path));
  }

  /** The given folder, or else one that the driver and all executors reach, if one is known. */
  static Optional<Path> scratch(SparkSession spark, @Nullable String given) throws IOException {
    SparkContext context = spark.sparkContext();
    if (given != null) {
      return Optional.of(resolve(spark, given));
    }
    if (context.getCheckpointDir().isDefined()) {
      return Optional.of(resolve(spark, context.getCheckpointDir().get()));
    }
    if (context.isLocal()) {
      return Optional.of(
          resolve(
              spark, "file:" + new File(System.getProperty("java.io.tmpdir")).getAbsolutePath()));
    }
    return Optional.of(FileSystem.get(storage(spark).configuration()).getHomeDirectory())
        .filter(home -> !Storage.isLocal(home));
  }
}
