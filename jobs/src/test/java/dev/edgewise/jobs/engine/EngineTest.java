package dev.edgewise.jobs.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(120)
class EngineTest {
  private final Journal journal = new Journal(new PrintWriter(new StringWriter()));

  private Engine engine(String kind) {
    System.setProperty(Engine.AS_CLUSTER, String.valueOf(kind.equals("cluster")));
    try {
      return kind.equals("threads") ? Engine.threads(journal) : Engine.spark(null, journal);
    } finally {
      System.clearProperty(Engine.AS_CLUSTER);
    }
  }

  private static <T> List<T> drained(Iterator<T> values) {
    List<T> all = new ArrayList<>();
    values.forEachRemaining(all::add);
    return all;
  }

  private static String shown(Partitions<?> values) {
    return values.map((index, value) -> value.toString()).collect("showing").toString();
  }

  @ParameterizedTest
  @ValueSource(strings = {"threads", "spark", "cluster"})
  void everyOperationGivesTheSameOnEachEngine(String kind) {
    try (Engine engine = engine(kind);
        Shared<Integer> ten = engine.share(10)) {
      assertThat(engine.name()).isEqualTo(kind.replace("cluster", "spark"));
      assertThat(engine.map("adding", List.of(2, 1), k -> k + ten.get())).containsExactly(12, 11);
      assertThat(engine.workers("negating").map(List.of(2, 1), k -> -k)).containsExactly(-2, -1);
      Partitions<Integer> five = engine.numbers(5);
      assertThat(shown(five.kept().zip(five.held("holding"), (a, b) -> a * b)))
          .isEqualTo("[0, 1, 4, 9, 16]");
      assertThat(shown(five.bundled(2))).isEqualTo("[[0, 1], [2, 3, 4]]");
      assertThat(shown(five.dealt(2).map((k, own) -> drained(own))))
          .isEqualTo("[[0, 1], [2, 3, 4]]");
      assertThat(
              five.spilled()
                  .everywhere(3)
                  .map((k, all) -> drained(all.iterator()) + "" + drained(all.iterator()))
                  .collect("passing"))
          .hasSize(3)
          .containsOnly("[0, 1, 2, 3, 4][0, 1, 2, 3, 4]");
      // An Optional cannot be serialised, and partition 2 would divide by zero.
      assertThat(
              shown(
                  five.map((k, value) -> Optional.of(2 / (value - 2)))
                      .grouped(List.of(new int[] {4, 0}, new int[0], new int[] {3}))))
          .isEqualTo("[[Optional[1], Optional[-1]], [], [Optional[2]]]");
      Partitions<List<Integer>> once = five.exchange(3, (k, value) -> Map.of(k % 2, value)).kept();
      Partitions<List<Integer>> often = five.shuffle(3, (k, value) -> Map.of(k % 2, value));
      assertThat(List.of(shown(once), shown(once), shown(often), shown(often)))
          .containsOnly("[[0, 2, 4], [1, 3], []]");
      assertThat(
              shown(
                  five.sort(
                          k -> List.of(new byte[] {(byte) (2 - k)}).iterator(),
                          List.of(new byte[] {1}))
                      .map((k, range) -> drained(range).stream().map(one -> one[0]).toList())))
          .isEqualTo("[[0], [1, 2, -2, -1]]");
      // On a cluster, large partial results meet on the executors.
      for (long bytes :
          new long[] {1, SparkEngine.COLLECTED_BYTES / 3, SparkEngine.COLLECTED_BYTES}) {
        assertThat(
                engine
                    .numbers(11)
                    .map((k, item) -> item + ";")
                    .reduce("joining", String::concat, bytes))
            .isEqualTo("0;1;2;3;4;5;6;7;8;9;10;");
      }
    }
  }

  @Test
  void aFailureReachesTheCallerAndStopsTheOtherTasks() {
    try (Engine engine = engine("threads")) {
      for (Throwable failure :
          List.of(new Refusal("no"), new IOException(), new OutOfMemoryError())) {
        AtomicInteger running = new AtomicInteger();
        Partitions<Integer> failing =
            engine.numbers(50).map((k, item) -> k == 0 ? thrown(failure) : sleep(running));
        Throwable caught = catchThrowable(() -> failing.collect("failing"));
        assertThat(caught instanceof Refusal ? caught : caught.getCause()).isSameAs(failure);
        assertThat(running).hasValue(0);
      }
    }
  }

  @Test
  void anInterruptStopsTheTasks() {
    Thread caller = Thread.currentThread();
    AtomicInteger running = new AtomicInteger();
    try (Engine engine = engine("threads")) {
      Partitions<Integer> endless =
          engine
              .numbers(50)
              .map(
                  (k, item) -> {
                    if (k == 0) {
                      caller.interrupt();
                    }
                    return sleep(running);
                  });
      assertThatThrownBy(() -> endless.collect("sleeping"))
          .isInstanceOf(CancellationException.class);
      assertThat(Thread.interrupted()).isTrue();
      assertThat(running).hasValue(0);
    }
  }

  private static int thrown(Throwable failure) throws Exception {
    if (failure instanceof Error error) {
      throw error;
    }
    throw (Exception) failure;
  }

  private static int sleep(AtomicInteger running) throws InterruptedException {
    try {
      running.incrementAndGet();
      Thread.sleep(600_000);
      return 0;
    } finally {
      running.decrementAndGet();
    }
  }

  @Test
  void keptValuesAreComputedOnceUntilTheyAreClosed() {
    AtomicInteger calls = new AtomicInteger();
    try (Engine engine = engine("threads")) {
      Partitions<Integer> kept = engine.numbers(4).map((k, item) -> calls.incrementAndGet()).kept();
      kept.everywhere(9).map((k, all) -> drained(all.iterator())).collect("passing");
      assertThat(calls).hasValue(4);
      kept.close();
      kept.collect("computing again");
      assertThat(calls).hasValue(8);
    }
  }

  @Test
  void sparkStartsAtFirstUse() {
    try (Engine engine = engine("spark")) {
      assertThat(journal.stageSeconds()).isEmpty();
      engine.resources();
      assertThat(journal.stageSeconds()).containsKey("start");
    }
  }

  @Test
  void aProgramsContextIsLeftAsItWas() {
    JavaSparkContext spark = SparkStart.context(null);
    List<Integer> before = List.copyOf(spark.getPersistentRDDs().keySet());
    Shared<String> shared;
    try (SparkEngine engine = SparkEngine.on(spark.sc(), journal)) {
      shared = engine.share("x");
      assertThat(shown(engine.partitions(spark.parallelize(List.of(7, 8), 2)).kept()))
          .isEqualTo("[7, 8]");
    }
    assertThat(spark.getPersistentRDDs().keySet()).isSubsetOf(before);
    assertThatThrownBy(shared::get).hasMessageContaining("destroyed");
  }

  @Test
  void onlyContainersLimitWhatIsBesideTheHeap() {
    SparkConf settings = new SparkConf(false).set("spark.executor.memory", "20g");
    assertThat(Resources.ofCluster(settings.setMaster("spark://master:7077"), 8).offHeap())
        .isEqualTo(Long.MAX_VALUE);
    assertThat(Resources.ofCluster(settings.setMaster("yarn"), 8).offHeap() >> 20)
        .isEqualTo(2048 - 200);
    assertThat(
            Resources.ofCluster(settings.set("spark.executor.memoryOverhead", "1200"), 8).offHeap()
                >> 20)
        .isEqualTo(1000);
  }
}
