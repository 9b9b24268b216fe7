package dev.edgewise.jobs.engine;

import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;

/**
 * Values that stay on the executors, one per partition, in order. Closing frees any that were kept.
 * Only Spark has a disk to fall back on.
 */
public interface Partitions<T> extends AutoCloseable {
  int count();

  /** A function of each partition's number and value. It runs whenever the result is used. */
  <R> Partitions<R> map(TaskBiFunction<Integer, T, R> function);

  /** The same values, computed once. Nothing may change them, even after collecting them. */
  Partitions<T> kept();

  /** The same, for values that may have to wait on disk in local mode too. */
  Partitions<T> spilled();

  /** The same, computed now. {@code activity} names the work in progress lines. */
  default Partitions<T> held(String activity) {
    Partitions<T> held = spilled();
    held.map((index, value) -> index).collect(activity);
    return held;
  }

  /**
   * Lets each of so many tasks go through all the values, as often as it likes, and in any order.
   * It must finish each pass.
   *
   * <p>They are read one at a time, so they need not fit in memory. Each executor fetches those
   * that are {@link #kept} once, and may spill them. Spark still knows how to make them again.
   */
  Partitions<Iterable<T>> everywhere(int tasks);

  /**
   * The values dealt to at most so many tasks, in any order, each of which reads its own one at a
   * time.
   */
  Partitions<Iterator<T>> dealt(int tasks);

  /** A function of each value and of the other's with the same number. */
  <U, R> Partitions<R> zip(Partitions<U> other, TaskBiFunction<T, U, R> function);

  /** The values in at most so many lists, without moving them. */
  Partitions<List<T>> bundled(int count);

  /**
   * Partition g of the result has the values of the partitions {@code groups.get(g)}, in that
   * order. Others are never computed. Nothing moves, so the values need not be serialisable.
   */
  Partitions<List<T>> grouped(List<int[]> groups);

  /**
   * Sends packets between partitions. Partition k of the result has, in the senders' order, the
   * packets that were addressed to k. It may be used once.
   *
   * @param packets what a value sends, by the receiver's number
   */
  <R> Partitions<List<R>> exchange(int count, TaskBiFunction<Integer, T, Map<Integer, R>> packets);

  /**
   * Like {@link #exchange}, but through the executors' disks in local mode too. The packets need
   * not fit in memory together, and the result may be used many times.
   */
  <R> Partitions<List<R>> shuffle(int count, TaskBiFunction<Integer, T, Map<Integer, R>> packets);

  /**
   * Sorts the records of all partitions as unsigned bytes, spilling to disk as needed.
   *
   * @param bounds the rising records at which the second and later partitions of the result begin
   */
  Partitions<Iterator<byte[]>> sort(TaskFunction<T, Iterator<byte[]>> records, List<byte[]> bounds);

  /** Brings the values to the driver. {@code activity} names the work in progress lines. */
  List<T> collect(String activity);

  /**
   * Merges neighbouring values until one is left.
   *
   * @param bytes the rough size of one value, which sets how many meet in one place
   */
  T reduce(String activity, BinaryMerge<T> merge, long bytes);

  /** Joins a value with the one that follows it. */
  @FunctionalInterface
  interface BinaryMerge<T> extends BinaryOperator<T>, Serializable {}

  @Override
  void close();
}
