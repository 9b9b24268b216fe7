package dev.edgewise.jobs.engine;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.linalg.Backend;
import dev.edgewise.solving.Workers;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.function.Function;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerStageSubmitted;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.jspecify.annotations.Nullable;

/**
 * Runs one job's tasks on Spark. Results keep the order of their inputs, so no answer depends on
 * scheduling.
 */
public class Engine implements AutoCloseable {
  /** Partial results are merged on the executors until no more than this is left for the driver. */
  static final long COLLECTED_BYTES = 256L << 20;

  /**
   * The system property under which local mode serialises and merges all values as a cluster does.
   */
  public static final String AS_CLUSTER = "edgewise.asCluster";

  private final JavaSparkContext spark;
  private final Journal journal;
  private final Parcel.Route route;
  private final List<Partitions<?>> stored = new ArrayList<>();

  /**
   * Starts Spark unless it is running. A null master means spark-submit's, or else all local cores.
   */
  public Engine(@Nullable String master, Journal journal) {
    this(SparkStart.context(master), !Boolean.getBoolean(AS_CLUSTER), journal);
  }

  /** Without {@code localShortcuts}, values travel and merge as on a cluster even in local mode. */
  Engine(JavaSparkContext spark, boolean localShortcuts, Journal journal) {
    this.spark = spark;
    this.journal = journal;
    route = Parcel.Route.open(localShortcuts && spark.isLocal());
  }

  public static Engine spark(@Nullable String master, Journal journal) {
    return new SparkEngine(master, journal);
  }

  public Resources resources() {
    return route.local()
        ? Resources.ofMachine(spark.defaultParallelism())
        : Resources.ofCluster(spark.getConf(), spark.defaultParallelism());
  }

  public <T> Shared<T> share(T value) {
    return new Shared<>(spark.broadcast(route.pack(value)));
  }

  /** The numbers from 0 up, one per partition: where distributed work starts. */
  public Partitions<Integer> numbers(int count) {
    return items(IntStream.range(0, count).boxed().toList());
  }

  /** A partition per item. They travel with their tasks. */
  public <T> Partitions<T> items(List<T> items) {
    return partitions(items.stream().map(Parcel::of).toList());
  }

  /** Runs a task per item. {@code activity} names the work in progress lines. */
  public <T, R> List<R> map(String activity, List<T> items, Function<T, R> task) {
    List<Parcel<T>> parcels = items.stream().map(route::pack).toList();
    try {
      return partitions(parcels).map((index, item) -> task.call(item)).collect(activity);
    } finally {
      parcels.forEach(Parcel::take);
    }
  }

  /**
   * Hands pieces of work to tasks. In local mode a single piece stays on the driver, where its
   * products get all cores.
   */
  public Workers workers(String activity) {
    return new Workers() {
      @Override
      public <T, R> List<R> map(List<T> pieces, Task<T, R> task) {
        if (pieces.isEmpty() || (pieces.size() == 1 && route.local())) {
          journal.progress(activity);
          return Backend.get().onAllCores(() -> SERIAL.map(pieces, task));
        }
        return Engine.this.map(activity, pieces, task::apply);
      }
    };
  }

  @Override
  public void close() {
    stored.forEach(Partitions::close);
    route.close();
  }

  /** Frees some stored values at the end of the run, if not before. */
  <T> Partitions<T> own(Partitions<T> partitions) {
    stored.add(partitions);
    return partitions;
  }

  Parcel.Route route() {
    return route;
  }

  private <T> Partitions<T> partitions(List<Parcel<T>> parcels) {
    return new Partitions<>(this, spark.parallelize(parcels, parcels.size()));
  }

  <R> List<R> collect(String activity, JavaRDD<Parcel<R>> results) {
    journal.progress(activity);
    SparkListener listener = new Progress(journal, activity);
    spark.sc().addSparkListener(listener);
    try {
      return Backend.get().onOwnThreads(results::collect).stream().map(Parcel::take).toList();
    } finally {
      spark.sc().removeSparkListener(listener);
    }
  }

  /** Reports the tasks of the stage that is running. */
  private static final class Progress extends SparkListener {
    private final Journal journal;
    private final String activity;
    private int tasks;
    private int done;

    Progress(Journal journal, String activity) {
      this.journal = journal;
      this.activity = activity;
    }

    @Override
    public void onStageSubmitted(SparkListenerStageSubmitted stage) {
      tasks = stage.stageInfo().numTasks();
      done = 0;
      report();
    }

    @Override
    public void onTaskEnd(SparkListenerTaskEnd end) {
      done = Math.min(tasks, done + (end.taskInfo().successful() ? 1 : 0));
      report();
    }

    private void report() {
      journal.progress(activity + ", " + done + " of " + Words.count(tasks, "task") + " done");
    }
  }
}
