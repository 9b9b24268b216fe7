package dev.edgewise.jobs.engine;

import java.io.Serializable;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.function.Function;
import org.apache.spark.api.java.function.Function2;
import org.apache.spark.storage.StorageLevel;
import scala.Tuple2;

/**
 * Values that stay on the executors, one per partition, in order. Closing frees any that were kept.
 */
public final class Partitions<T> implements AutoCloseable {
  private final Engine engine;
  private final JavaRDD<Parcel<T>> values;

  Partitions(Engine engine, JavaRDD<Parcel<T>> values) {
    this.engine = engine;
    this.values = values;
  }

  public int count() {
    return values.getNumPartitions();
  }

  /** A function of each partition's number and value. It runs whenever the result is used. */
  public <R> Partitions<R> map(Function2<Integer, T, R> function) {
    return new Partitions<>(
        engine,
        values.mapPartitionsWithIndex(
            (index, one) -> List.of(Parcel.of(function.call(index, one.next().open()))).iterator(),
            false));
  }

  /** The same values, computed once. */
  public Partitions<T> kept() {
    return new Partitions<>(engine, packed().persist(StorageLevel.MEMORY_AND_DISK()));
  }

  /** The same, for values that may have to wait on disk in local mode too. */
  public Partitions<T> spilled() {
    return engine.own(
        new Partitions<>(
            engine,
            values.map(value -> Parcel.of(value.open())).persist(StorageLevel.MEMORY_AND_DISK())));
  }

  /** The same, computed now. {@code activity} names the work in progress lines. */
  public Partitions<T> held(String activity) {
    Partitions<T> held = spilled();
    held.map((index, value) -> index).collect(activity);
    return held;
  }

  /**
   * Lets each of so many tasks go through all the values, as often as it likes, and in any order.
   * It must finish each pass.
   *
   * <p>They are fetched one at a time from wherever they are stored, so they need not fit on one
   * executor. Spark still knows how to make them again.
   */
  public Partitions<Iterable<T>> everywhere(int tasks) {
    int count = count();
    // A Cartesian product reads its second side anew for each element of its first, which here has
    // no end.
    JavaRDD<Parcel<T>> passes =
        engine
            .numbers(tasks)
            .values
            .flatMap(task -> Stream.generate(() -> true).iterator())
            .cartesian(values.coalesce(1))
            .values();
    return new Partitions<>(
        engine,
        passes.mapPartitions(
            all ->
                List.of(
                        Parcel.<Iterable<T>>of(
                            () -> Stream.generate(() -> all.next().open()).limit(count).iterator()))
                    .iterator()));
  }

  /**
   * The values dealt to at most so many tasks, in any order, each of which reads its own one at a
   * time.
   */
  public Partitions<Iterator<T>> dealt(int tasks) {
    return new Partitions<>(
        engine,
        values
            .coalesce(tasks)
            .map(Parcel::open)
            .mapPartitions(own -> List.of(Parcel.of(own)).iterator()));
  }

  /** A function of each value and of the other's with the same number. */
  public <U, R> Partitions<R> zip(Partitions<U> other, Function2<T, U, R> function) {
    return new Partitions<>(
        engine,
        values
            .zip(other.values)
            .map(pair -> Parcel.of(function.call(pair._1().open(), pair._2().open()))));
  }

  /** The values of each group of partitions, in order. */
  public Partitions<List<T>> grouped(List<int[]> groups) {
    return new Partitions<>(
        engine,
        new GroupedRdd<>(values, groups)
            .toJavaRDD()
            .glom()
            .map(parcels -> Parcel.of(parcels.stream().map(Parcel::open).toList())));
  }

  /** The values in at most so many lists, without moving them. */
  public Partitions<List<T>> bundled(int count) {
    return new Partitions<>(
        engine,
        values
            .coalesce(count)
            .glom()
            .map(parcels -> Parcel.of(parcels.stream().map(Parcel::open).toList())));
  }

  /**
   * Sends packets between partitions. Partition k of the result has, in the senders' order, the
   * packets that were addressed to k.
   *
   * @param packets what a value sends, by the receiver's number
   */
  public <R> Partitions<List<R>> exchange(
      int count, Function2<Integer, T, Map<Integer, R>> packets) {
    return send(count, packets, engine.route());
  }

  /**
   * Like {@link #exchange}, but through the executors' disks in local mode too. The packets need
   * not fit in memory together, and the result may be used many times.
   */
  public <R> Partitions<List<R>> shuffle(
      int count, Function2<Integer, T, Map<Integer, R>> packets) {
    return send(count, packets, Parcel.Route.SERIALISED);
  }

  private <R> Partitions<List<R>> send(
      int count, Function2<Integer, T, Map<Integer, R>> packets, Parcel.Route route) {
    JavaRDD<Tuple2<Integer, Tuple2<Integer, Parcel<R>>>> addressed =
        values.mapPartitionsWithIndex(
            (sender, one) ->
                packets.call(sender, one.next().open()).entrySet().stream()
                    .map(
                        packet ->
                            new Tuple2<>(
                                packet.getKey(),
                                new Tuple2<>(sender, route.pack(packet.getValue()))))
                    .iterator(),
            false);
    // A receiver's number is its own hash, so it is also the number of its partition.
    return new Partitions<>(
        engine,
        JavaPairRDD.fromJavaRDD(addressed)
            .partitionBy(new org.apache.spark.HashPartitioner(count))
            .values()
            .glom()
            .map(
                received ->
                    Parcel.of(
                        received.stream()
                            .sorted(Comparator.comparing(Tuple2::_1))
                            .map(packet -> packet._2().take())
                            .toList())));
  }

  /**
   * Sorts the records of all partitions as unsigned bytes, spilling to disk as needed.
   *
   * @param bounds the rising records at which the second and later partitions of the result begin
   */
  public Partitions<Iterator<byte[]>> sort(
      Function<T, Iterator<byte[]>> records, List<byte[]> bounds) {
    JavaPairRDD<byte[], Boolean> keyed =
        values
            .flatMap(value -> records.call(value.open()))
            .mapToPair(record -> new Tuple2<>(record, true));
    return new Partitions<>(
        engine,
        keyed
            .repartitionAndSortWithinPartitions(
                new ByteRanges(bounds.toArray(byte[][]::new)), ByteRanges.ORDER)
            .keys()
            .mapPartitions(sorted -> List.of(Parcel.of(sorted)).iterator()));
  }

  /** Brings the values to the driver. {@code activity} names the work in progress lines. */
  public List<T> collect(String activity) {
    return engine.collect(activity, packed());
  }

  /**
   * Merges neighbouring values until one is left.
   *
   * @param bytes the rough size of one value, which sets how many meet in one place
   */
  public T reduce(String activity, BinaryMerge<T> merge, long bytes) {
    long affordable = Math.max(1, Engine.COLLECTED_BYTES / Math.max(1, bytes));
    int fanIn = (int) Math.max(2, Math.min(16, affordable));
    Partitions<T> level = this;
    while (!engine.route().local() && level.count() > affordable) {
      level =
          level
              .exchange(
                  (level.count() + fanIn - 1) / fanIn,
                  (index, value) -> Map.of(index / fanIn, value))
              .map((index, group) -> group.stream().reduce(merge).orElseThrow());
    }
    return level.collect(activity).stream().reduce(merge).orElseThrow();
  }

  /** Joins a value with the one that follows it. */
  @FunctionalInterface
  public interface BinaryMerge<T> extends BinaryOperator<T>, Serializable {}

  @Override
  public void close() {
    values.unpersist(false);
  }

  private JavaRDD<Parcel<T>> packed() {
    Parcel.Route route = engine.route();
    return values.map(value -> route.pack(value.open()));
  }
}
