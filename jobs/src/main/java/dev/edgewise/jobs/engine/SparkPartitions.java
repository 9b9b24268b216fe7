package dev.edgewise.jobs.engine;

import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.storage.StorageLevel;
import scala.Tuple2;

/** Partitions as an RDD with one element in each. */
final class SparkPartitions<T> implements Partitions<T> {
  private final SparkEngine engine;
  private final JavaRDD<TaskPayload<T>> values;

  SparkPartitions(SparkEngine engine, JavaRDD<TaskPayload<T>> values) {
    this.engine = engine;
    this.values = values;
  }

  JavaRDD<T> rdd() {
    return values.map(TaskPayload::open);
  }

  @Override
  public int count() {
    return values.getNumPartitions();
  }

  @Override
  public <R> Partitions<R> map(TaskBiFunction<Integer, T, R> function) {
    return new SparkPartitions<>(
        engine,
        values.mapPartitionsWithIndex(
            (index, one) ->
                List.of(TaskPayload.of(function.call(index, one.next().open()))).iterator(),
            false));
  }

  @Override
  public Partitions<T> kept() {
    return stored(packed());
  }

  @Override
  public Partitions<T> spilled() {
    return stored(values.map(value -> TaskPayload.of(value.open())));
  }

  @Override
  public Partitions<Iterable<T>> everywhere(int tasks) {
    int count = count();
    StoredBlocks<?> stored = StoredBlocks.of(values);
    // A Cartesian product reads its second side anew for each element of its first, which here has
    // no end.
    JavaRDD<TaskPayload<T>> passes =
        ((SparkPartitions<Integer>) engine.numbers(tasks))
            .values
            .flatMap(
                task -> {
                  stored.copyHere();
                  return Stream.generate(() -> true).iterator();
                })
            .cartesian(values.coalesce(1))
            .values();
    return new SparkPartitions<>(
        engine,
        passes.mapPartitions(
            all ->
                List.of(
                        TaskPayload.<Iterable<T>>of(
                            () -> Stream.generate(() -> all.next().open()).limit(count).iterator()))
                    .iterator()));
  }

  @Override
  public Partitions<Iterator<T>> dealt(int tasks) {
    return new SparkPartitions<>(
        engine,
        values
            .coalesce(tasks)
            .map(TaskPayload::open)
            .mapPartitions(own -> List.of(TaskPayload.of(own)).iterator()));
  }

  @Override
  public <U, R> Partitions<R> zip(Partitions<U> other, TaskBiFunction<T, U, R> function) {
    return new SparkPartitions<>(
        engine,
        values
            .zip(((SparkPartitions<U>) other).values)
            .map(pair -> TaskPayload.of(function.call(pair._1().open(), pair._2().open()))));
  }

  @Override
  public Partitions<List<T>> bundled(int count) {
    return lists(values.coalesce(count));
  }

  @Override
  public Partitions<List<T>> grouped(List<int[]> groups) {
    return lists(new GroupedRdd<>(values, groups).toJavaRDD());
  }

  private Partitions<List<T>> lists(JavaRDD<TaskPayload<T>> joined) {
    return new SparkPartitions<>(
        engine,
        joined
            .glom()
            .map(payloads -> TaskPayload.of(payloads.stream().map(TaskPayload::open).toList())));
  }

  @Override
  public <R> Partitions<List<R>> exchange(
      int count, TaskBiFunction<Integer, T, Map<Integer, R>> packets) {
    return send(count, packets, engine.route());
  }

  @Override
  public <R> Partitions<List<R>> shuffle(
      int count, TaskBiFunction<Integer, T, Map<Integer, R>> packets) {
    return send(count, packets, TaskPayload.Route.SERIALISED);
  }

  private <R> Partitions<List<R>> send(
      int count, TaskBiFunction<Integer, T, Map<Integer, R>> packets, TaskPayload.Route route) {
    JavaRDD<Tuple2<Integer, Tuple2<Integer, TaskPayload<R>>>> addressed =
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
    return new SparkPartitions<>(
        engine,
        JavaPairRDD.fromJavaRDD(addressed)
            .partitionBy(new org.apache.spark.HashPartitioner(count))
            .values()
            .glom()
            .map(
                received ->
                    TaskPayload.of(
                        received.stream()
                            .sorted(Comparator.comparing(Tuple2::_1))
                            .map(packet -> packet._2().take())
                            .toList())));
  }

  @Override
  public Partitions<Iterator<byte[]>> sort(
      TaskFunction<T, Iterator<byte[]>> records, List<byte[]> bounds) {
    JavaPairRDD<byte[], Boolean> keyed =
        values
            .flatMap(value -> records.call(value.open()))
            .mapToPair(record -> new Tuple2<>(record, true));
    return new SparkPartitions<>(
        engine,
        keyed
            .repartitionAndSortWithinPartitions(
                new ByteRanges(bounds.toArray(byte[][]::new)), ByteRanges.ORDER)
            .keys()
            .mapPartitions(sorted -> List.of(TaskPayload.of(sorted)).iterator()));
  }

  @Override
  public List<T> collect(String activity) {
    return engine.collect(activity, packed());
  }

  @Override
  public T reduce(String activity, BinaryMerge<T> merge, long bytes) {
    long affordable = Math.max(1, SparkEngine.COLLECTED_BYTES / Math.max(1, bytes));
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

  @Override
  public void close() {
    values.unpersist(false);
    engine.owned().remove(this);
  }

  private Partitions<T> stored(JavaRDD<TaskPayload<T>> payloads) {
    SparkPartitions<T> stored =
        new SparkPartitions<>(engine, payloads.persist(StorageLevel.MEMORY_AND_DISK()));
    engine.owned().add(stored);
    return stored;
  }

  private JavaRDD<TaskPayload<T>> packed() {
    TaskPayload.Route route = engine.route();
    return values.map(value -> route.pack(value.open()));
  }
}
