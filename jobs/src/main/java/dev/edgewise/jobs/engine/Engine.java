package dev.edgewise.jobs.engine;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.function.Function;
import org.apache.spark.api.java.function.Function2;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * Runs one job's tasks on Spark. Results keep the order of their inputs, so no answer depends on
 * scheduling.
 */
public final class Engine implements AutoCloseable {
  /** Partial results are merged on the executors until no more than this is left for the driver. */
  public static final long COLLECTED_BYTES = 256L << 20;

  private final JavaSparkContext spark;
  private final Journal journal;
  private final Parcel.Route route;

  /**
   * Starts Spark unless it is running. A null master means spark-submit's, or else all local cores.
   */
  public Engine(@Nullable String master, Journal journal) {
    this(SparkStart.context(master), true, journal);
  }

  /** Without {@code localShortcuts}, values travel and merge as on a cluster even in local mode. */
  Engine(JavaSparkContext spark, boolean localShortcuts, Journal journal) {
    this.spark = spark;
    this.journal = journal;
    route = Parcel.Route.open(localShortcuts && spark.isLocal());
  }

  public Resources resources() {
    long heap = Runtime.getRuntime().maxMemory();
    if (route.local()) {
      return new Resources(true, spark.defaultParallelism(), heap, Long.MAX_VALUE);
    }
    SparkConf settings = spark.getConf();
    long limit = settings.getSizeAsMb("spark.driver.maxResultSize", "1g") << 20;
    return new Resources(
        false,
        spark.defaultParallelism(),
        Math.min(heap, settings.getSizeAsMb("spark.executor.memory", "1g") << 20),
        limit > 0 ? limit : Long.MAX_VALUE);
  }

  public <T> Shared<T> share(T value) {
    return new Shared<>(spark.broadcast(route.pack(value)));
  }

  /** Runs a task per item. {@code activity} names the work in progress lines. */
  public <T, R> List<R> map(String activity, List<T> items, Function<T, R> task) {
    return collect(activity, items.size(), tasks(items, task));
  }

  /**
   * Runs a task per item, and merges neighbouring results until one is left.
   *
   * @param resultBytes the rough size of one result, which sets how many meet in one place
   */
  public <T, R> R reduce(
      String activity,
      List<T> items,
      Function<T, R> task,
      Function2<R, R, R> merge,
      long resultBytes) {
    long affordable = Math.max(1, COLLECTED_BYTES / Math.max(1, resultBytes));
    int fanIn = (int) Math.max(2, Math.min(16, affordable));
    JavaRDD<Parcel<R>> results = tasks(items, task);
    int allTasks = items.size();
    while (!route.local() && results.getNumPartitions() > affordable) {
      results = mergeNeighbours(results, fanIn, merge, route);
      allTasks += results.getNumPartitions();
    }
    return fold(collect(activity, allTasks, results), merge);
  }

  @Override
  public void close() {
    route.close();
  }

  private <T, R> JavaRDD<Parcel<R>> tasks(List<T> items, Function<T, R> task) {
    Parcel.Route packing = route;
    List<Parcel<T>> inputs = items.stream().map(new Parcel.Route(false, 0)::pack).toList();
    return spark
        .parallelize(inputs, items.size())
        .map(input -> packing.pack(task.call(input.open())));
  }

  private static <R> JavaRDD<Parcel<R>> mergeNeighbours(
      JavaRDD<Parcel<R>> results, int fanIn, Function2<R, R, R> merge, Parcel.Route route) {
    JavaRDD<Tuple2<Integer, Tuple2<Integer, Parcel<R>>>> keyed =
        results.mapPartitionsWithIndex(
            (index, one) ->
                List.of(new Tuple2<>(index / fanIn, new Tuple2<>(index, one.next()))).iterator(),
            false);
    // The hash of a group's number is that number, so partitions keep the order of the groups.
    return JavaPairRDD.fromJavaRDD(keyed)
        .groupByKey((results.getNumPartitions() + fanIn - 1) / fanIn)
        .map(
            group -> {
              Map<Integer, R> ordered = new TreeMap<>();
              group._2().forEach(member -> ordered.put(member._1(), member._2().open()));
              return route.pack(fold(new ArrayList<>(ordered.values()), merge));
            });
  }

  private static <R> R fold(List<R> parts, Function2<R, R, R> merge) {
    try {
      R sum = parts.get(0);
      for (R part : parts.subList(1, parts.size())) {
        sum = merge.call(sum, part);
      }
      return sum;
    } catch (RuntimeException e) {
      throw e;
    } catch (Exception e) {
      throw new IllegalStateException(e);
    }
  }

  private <R> List<R> collect(String activity, int tasks, JavaRDD<Parcel<R>> results) {
    AtomicInteger done = new AtomicInteger();
    IntConsumer report =
        count ->
            journal.progress(
                activity + ", " + count + " of " + Words.count(tasks, "task") + " done");
    SparkListener listener =
        new SparkListener() {
          @Override
          public void onTaskEnd(SparkListenerTaskEnd end) {
            report.accept(Math.min(tasks, done.addAndGet(end.taskInfo().successful() ? 1 : 0)));
          }
        };
    report.accept(0);
    spark.sc().addSparkListener(listener);
    try {
      return results.collect().stream().map(Parcel::take).toList();
    } finally {
      spark.sc().removeSparkListener(listener);
    }
  }
}
