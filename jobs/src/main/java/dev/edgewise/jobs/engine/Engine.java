package dev.edgewise.jobs.engine;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.solving.Workers;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Runs one job's tasks. Results keep the order of their inputs, so no answer depends on scheduling.
 *
 * <p>A task may get a copy of what it captures or receives, or the very object that other tasks
 * have, so it must change neither. What a task throws reaches the caller as it is or as a cause.
 */
public interface Engine extends AutoCloseable {
  /**
   * The system property under which Spark's local mode serialises and merges all values as a
   * cluster does.
   */
  String AS_CLUSTER = "edgewise.asCluster";

  /** A thread per core of this machine, with all values in memory. It loads nothing of Spark. */
  static Engine threads(Journal journal) {
    return new ThreadEngine(journal);
  }

  /**
   * Spark, which starts at first use unless it is running. A null master means spark-submit's, or
   * else all local cores. {@link SparkEngine#on} takes a program's own context.
   */
  static Engine spark(@Nullable String master, Journal journal) {
    return SparkEngine.at(master, journal);
  }

  /** Either "threads" or "spark". */
  String name();

  Resources resources();

  <T> Shared<T> share(T value);

  /** The numbers from 0 up, one per partition: where distributed work starts. */
  default Partitions<Integer> numbers(int count) {
    return items(IntStream.range(0, count).boxed().toList());
  }

  /** A partition per item. They travel with their tasks. */
  <T> Partitions<T> items(List<T> items);

  /** Runs a task per item. {@code activity} names the work in progress lines. */
  <T, R> List<R> map(String activity, List<T> items, TaskFunction<T, R> task);

  /**
   * Hands pieces of work to tasks. On one machine a single piece stays on the driver, where its
   * products get all cores.
   */
  Workers workers(String activity);

  /** Frees all that was shared or kept. Spark stays up. */
  @Override
  void close();
}
