package dev.edgewise.jobs.engine;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Partitions in this JVM's memory, as a function from a partition's number to its value. */
final class ThreadPartitions<T> implements Partitions<T> {
  private final ThreadEngine engine;
  private final int count;

  /** Runs the exchanges that the values depend on. The driver calls it, with the activity. */
  private final Consumer<String> prepare;

  private final IntFunction<T> values;
  private Runnable release = () -> {};

  ThreadPartitions(
      ThreadEngine engine, int count, Consumer<String> prepare, IntFunction<T> values) {
    this.engine = engine;
    this.count = count;
    this.prepare = prepare;
    this.values = values;
  }

  @Override
  public int count() {
    return count;
  }

  @Override
  public <R> Partitions<R> map(TaskBiFunction<Integer, T, R> function) {
    return derived(count, index -> unchecked(() -> function.call(index, value(index))));
  }

  @Override
  public Partitions<T> kept() {
    List<Once<T>> slots = Stream.generate(Once<T>::new).limit(count).toList();
    ThreadPartitions<T> kept = derived(count, index -> slots.get(index).get(() -> value(index)));
    kept.release = engine.own(() -> slots.forEach(Once::clear));
    return kept;
  }

  @Override
  public Partitions<T> spilled() {
    return kept();
  }

  @Override
  public Partitions<Iterable<T>> everywhere(int tasks) {
    return derived(tasks, task -> () -> IntStream.range(0, count).mapToObj(this::value).iterator());
  }

  @Override
  public Partitions<Iterator<T>> dealt(int tasks) {
    List<int[]> shares = shares(tasks);
    return derived(shares.size(), task -> values(shares.get(task)).iterator());
  }

  @Override
  public <U, R> Partitions<R> zip(Partitions<U> other, TaskBiFunction<T, U, R> function) {
    ThreadPartitions<U> second = (ThreadPartitions<U>) other;
    if (second.count != count) {
      throw new IllegalArgumentException(
          "cannot zip " + count + " partitions with " + second.count);
    }
    return new ThreadPartitions<>(
        engine,
        count,
        prepare.andThen(second.prepare),
        index -> unchecked(() -> function.call(value(index), second.value(index))));
  }

  @Override
  public Partitions<List<T>> bundled(int bundles) {
    return grouped(shares(bundles));
  }

  @Override
  public Partitions<List<T>> grouped(List<int[]> groups) {
    return derived(groups.size(), group -> values(groups.get(group)).toList());
  }

  @Override
  public <R> Partitions<List<R>> exchange(
      int receivers, TaskBiFunction<Integer, T, Map<Integer, R>> packets) {
    return send(receivers, packets, true);
  }

  @Override
  public <R> Partitions<List<R>> shuffle(
      int receivers, TaskBiFunction<Integer, T, Map<Integer, R>> packets) {
    return send(receivers, packets, false);
  }

  /** If they are read only {@code once}, packets are let go as they are read. */
  private <R> Partitions<List<R>> send(
      int receivers, TaskBiFunction<Integer, T, Map<Integer, R>> packets, boolean once) {
    Map<Integer, List<R>> received = new ConcurrentHashMap<>();
    Once<Boolean> sent = new Once<>();
    return new ThreadPartitions<>(
        engine,
        receivers,
        activity ->
            sent.get(
                () -> {
                  List<Map<Integer, R>> all = map(packets).collect(activity);
                  IntStream.range(0, receivers).forEach(k -> received.put(k, new ArrayList<>()));
                  for (Map<Integer, R> own : all) {
                    own.forEach((k, one) -> Objects.requireNonNull(received.get(k)).add(one));
                  }
                  return true;
                }),
        index ->
            Collections.unmodifiableList(
                Objects.requireNonNull(
                    once ? received.remove(index) : received.get(index),
                    "an exchange was used twice")));
  }

  @Override
  public Partitions<Iterator<byte[]>> sort(
      TaskFunction<T, Iterator<byte[]>> records, List<byte[]> bounds) {
    return this.<List<byte[]>>shuffle(
            bounds.size() + 1, (index, value) -> byRange(records.call(value), bounds))
        .map(
            (range, parts) ->
                parts.stream().flatMap(List::stream).sorted(Arrays::compareUnsigned).iterator());
  }

  private static Map<Integer, List<byte[]>> byRange(Iterator<byte[]> records, List<byte[]> bounds) {
    Map<Integer, List<byte[]>> ranges = new HashMap<>();
    records.forEachRemaining(
        record -> {
          int found = Collections.binarySearch(bounds, record, Arrays::compareUnsigned);
          ranges.computeIfAbsent(Math.abs(found + 1), range -> new ArrayList<>()).add(record);
        });
    return ranges;
  }

  @Override
  public List<T> collect(String activity) {
    prepare.accept(activity);
    return engine.run(activity, count, values);
  }

  @Override
  public T reduce(String activity, BinaryMerge<T> merge, long bytes) {
    return collect(activity).stream().reduce(merge).orElseThrow();
  }

  @Override
  public void close() {
    release.run();
  }

  private <R> ThreadPartitions<R> derived(int partitions, IntFunction<R> function) {
    return new ThreadPartitions<>(engine, partitions, prepare, function);
  }

  /** A task that goes through many values ends here once it is stopped. */
  private T value(int index) {
    if (Thread.currentThread().isInterrupted()) {
      throw new CancellationException("the task was stopped");
    }
    return values.apply(index);
  }

  private Stream<T> values(int[] indices) {
    return Arrays.stream(indices).mapToObj(this::value);
  }

  /** At most so many runs of neighbours, cut where Spark cuts them so that sums round alike. */
  private List<int[]> shares(int most) {
    int shares = Math.min(most, count);
    return IntStream.range(0, shares)
        .mapToObj(
            k ->
                IntStream.range(
                        (int) ((long) k * count / shares), (int) ((k + 1L) * count / shares))
                    .toArray())
        .toList();
  }

  private static <R> R unchecked(Callable<R> work) {
    try {
      return work.call();
    } catch (RuntimeException e) {
      throw e;
    } catch (Exception e) {
      throw new CompletionException(e);
    }
  }

  /** A value that the first thread to ask computes, while any others wait. */
  private static final class Once<V> {
    private volatile @Nullable V value;

    synchronized V get(Supplier<V> work) {
      V known = value;
      if (known == null) {
        known = work.get();
        value = known;
      }
      return known;
    }

    /** It takes no lock, which a task that ignores its interrupt may hold. */
    void clear() {
      value = null;
    }
  }
}
