package dev.edgewise.jobs.engine;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;

/**
 * The one Spark context of this process. Under spark-submit the cluster's master and settings
 * stand.
 */
public final class SparkStart {
  private static final String MASTER = "spark.master";
  private static @Nullable JavaSparkContext context;

  private SparkStart() {}

  /**
   * Whether this process runs under spark-submit or has a master set. It loads nothing of Spark.
   */
  public static boolean isSubmitted() {
    return System.getProperty(MASTER) != null || Boolean.getBoolean("SPARK_SUBMIT");
  }

  /** Stops Spark if it was started, and otherwise loads nothing of it. */
  public static synchronized void stop() {
    if (context != null) {
      context.stop();
      context = null;
    }
  }

  static synchronized JavaSparkContext context(@Nullable String master) {
    if (context == null || context.sc().isStopped()) {
      SparkLog.beforeSpark();
      SparkConf settings = settings(master);
      try {
        context = JavaSparkContext.fromSparkContext(SparkContext.getOrCreate(settings));
      } catch (Exception e) {
        // Scala throws the checked SparkException undeclared.
        if (master != null
            && String.valueOf(e.getMessage())
                .matches("(Could not parse Master URL|Asked to run locally with).*")) {
          throw new Refusal(
              "--master "
                  + Words.quote(master)
                  + " is not a master that this Spark knows. Use local[N] or spark://HOST:PORT; for"
                  + " YARN and Kubernetes use spark-submit.",
              e);
        }
        throw e;
      }
    }
    return context;
  }

  private static SparkConf settings(@Nullable String master) {
    SparkConf settings = new SparkConf().setIfMissing("spark.app.name", "edgewise");
    if (settings.contains(MASTER)) {
      if (master != null && !master.equals(settings.get(MASTER))) {
        throw new Refusal(
            "--master "
                + master
                + " differs from spark-submit's master, "
                + settings.get(MASTER)
                + ". Leave it out, or give it to spark-submit.");
      }
      return settings;
    }
    settings
        .setMaster(master == null ? "local[*]" : master)
        .setIfMissing("spark.ui.enabled", "false")
        .setIfMissing("spark.driver.maxResultSize", "0");
    if (settings.get(MASTER).matches("local(\\[.*)?")) {
      return settings
          .setIfMissing("spark.driver.host", "127.0.0.1")
          .setIfMissing("spark.driver.bindAddress", "127.0.0.1");
    }
    return settings.setIfMissing(
        "spark.jars", String.join(",", JavaSparkContext.jarOfClass(SparkStart.class)));
  }
}
