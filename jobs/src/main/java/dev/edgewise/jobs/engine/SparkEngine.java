package dev.edgewise.jobs.engine;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.linalg.Backend;
import dev.edgewise.solving.Workers;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerStageSubmitted;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.jspecify.annotations.Nullable;

/** Runs tasks on Spark. */
public final class SparkEngine implements Engine {
  /** Partial results are merged on the executors until no more than this is left for the driver. */
  static final long COLLECTED_BYTES = 256L << 20;

  private final Journal.Work<JavaSparkContext> start;
  private final Journal journal;

  /** Without them, values travel and merge as on a cluster even in local mode. */
  private final boolean localShortcuts = !Boolean.getBoolean(AS_CLUSTER);

  private final Set<Partitions<?>> owned = ConcurrentHashMap.newKeySet();
  private final Set<Shared<?>> shared = ConcurrentHashMap.newKeySet();
  private @Nullable Started started;

  private record Started(JavaSparkContext spark, TaskPayload.Route route) {}

  private SparkEngine(Journal.Work<JavaSparkContext> start, Journal journal) {
    this.start = start;
    this.journal = journal;
  }

  /** On a program's own context, which closing leaves running. */
  public static SparkEngine on(SparkContext running, Journal journal) {
    return new SparkEngine(() -> JavaSparkContext.fromSparkContext(running), journal);
  }

  static Engine at(@Nullable String master, Journal journal) {
    return new SparkEngine(() -> journal.stage("start", () -> SparkStart.context(master)), journal);
  }

  @Override
  public String name() {
    return "spark";
  }

  @Override
  public Resources resources() {
    return route().local()
        ? Resources.ofMachine(spark().defaultParallelism())
        : Resources.ofCluster(spark().getConf(), spark().defaultParallelism());
  }

  @Override
  public <T> Shared<T> share(T value) {
    Shared<T> broadcast = new Broadcasted<>(spark().broadcast(route().pack(value)), shared);
    shared.add(broadcast);
    return broadcast;
  }

  @Override
  public <T> Partitions<T> items(List<T> items) {
    return parallelize(items.stream().map(TaskPayload::of).toList());
  }

  /** The elements of an RDD that has exactly one in each partition. */
  public <T> Partitions<T> partitions(JavaRDD<T> onePerPartition) {
    return new SparkPartitions<>(this, onePerPartition.map(TaskPayload::of));
  }

  /** The values of partitions that are on Spark, as an RDD. */
  public static <T> JavaRDD<T> rdd(Partitions<T> partitions) {
    return ((SparkPartitions<T>) partitions).rdd();
  }

  @Override
  public <T, R> List<R> map(String activity, List<T> items, TaskFunction<T, R> task) {
    List<TaskPayload<T>> payloads = items.stream().map(route()::pack).toList();
    try {
      return parallelize(payloads).map((index, item) -> task.call(item)).collect(activity);
    } finally {
      payloads.forEach(TaskPayload::take);
    }
  }

  @Override
  public Workers workers(String activity) {
    return new EngineWorkers(this, journal, activity);
  }

  @Override
  public synchronized void close() {
    if (started == null) {
      return;
    }
    try {
      if (!started.spark.sc().isStopped()) {
        owned.forEach(Partitions::close);
        shared.forEach(Shared::close);
      }
    } finally {
      started.route.close();
    }
  }

  /** The stored values that are freed at the end of the run, if not before. */
  Set<Partitions<?>> owned() {
    return owned;
  }

  TaskPayload.Route route() {
    return started().route;
  }

  private JavaSparkContext spark() {
    return started().spark;
  }

  private synchronized Started started() {
    if (started == null) {
      try {
        JavaSparkContext spark = start.run();
        started = new Started(spark, TaskPayload.Route.open(localShortcuts && spark.isLocal()));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    return started;
  }

  private <T> Partitions<T> parallelize(List<TaskPayload<T>> payloads) {
    return new SparkPartitions<>(
        this,
        payloads.isEmpty() ? spark().emptyRDD() : spark().parallelize(payloads, payloads.size()));
  }

  <R> List<R> collect(String activity, JavaRDD<TaskPayload<R>> results) {
    journal.progress(activity);
    SparkListener listener = new Progress(journal, activity);
    spark().sc().addSparkListener(listener);
    try {
      return Backend.get().onOwnThreads(results::collect).stream().map(TaskPayload::take).toList();
    } finally {
      spark().sc().removeSparkListener(listener);
    }
  }

  /** A shared value as a broadcast, which may be closed more than once. */
  private static final class Broadcasted<T> implements Shared<T> {
    private static final long serialVersionUID = 1;

    private final Broadcast<TaskPayload<T>> broadcast;
    private final transient Set<Shared<?>> open;

    Broadcasted(Broadcast<TaskPayload<T>> broadcast, Set<Shared<?>> open) {
      this.broadcast = broadcast;
      this.open = open;
    }

    @Override
    public T get() {
      return broadcast.value().open();
    }

    @Override
    public void close() {
      if (open.remove(this)) {
        broadcast.value().take();
        broadcast.destroy();
      }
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
      journal.progress(ThreadEngine.progress(activity, done, tasks));
    }
  }
}
