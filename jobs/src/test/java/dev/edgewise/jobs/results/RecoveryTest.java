package dev.edgewise.jobs.results;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgewise.jobs.Cli;
import dev.edgewise.jobs.FaultyFileSystem;
import dev.edgewise.jobs.Tables;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Secrets;
import dev.edgewise.jobs.options.OptionSchema;
import dev.edgewise.jobs.options.OptionValues;
import dev.edgewise.jobs.storage.Storage;
import dev.edgewise.jobs.workflows.publish.PublishWorkflow;
import dev.edgewise.jobs.workflows.run.Run;
import dev.edgewise.jobs.workflows.run.Session;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RecoveryTest {
  private static final Path STORED = Path.of("src/test/resources/stored").toAbsolutePath();
  private static final Path EARLIER = STORED.resolve("graph-1-parquet");
  private static final Path LATER = STORED.resolve("graph-1-csv");
  private static final PrintWriter SILENT = new PrintWriter(Writer.nullWriter());

  @TempDir Path folder;
  private Cli cli;
  private AutoCloseable installed;

  @BeforeEach
  void prepare() {
    cli = new Cli(folder);
    installed = FaultyFileSystem.install();
  }

  @AfterEach
  void restore() throws Exception {
    installed.close();
    System.clearProperty(Lease.PROPERTY);
  }

  /** Both schemes are local files here. Only {@code hdfs} renames a folder at once. */
  private static Storage mocks() {
    Configuration settings = new Configuration(false);
    for (String scheme : List.of("hdfs", "store")) {
      settings.set("fs." + scheme + ".impl", FaultyFileSystem.class.getName());
      settings.set("fs." + scheme + ".impl.disable.cache", "true");
    }
    return new Storage(settings);
  }

  private static void publish(Path input, String output) throws IOException {
    OptionValues values =
        OptionValues.parse(
            new OptionSchema("edgewise publish", List.of(PublishWorkflow.class), List.of()),
            List.of(
                Map.of(
                    "overwrite",
                    List.of("true"),
                    "input",
                    List.of(input.toString()),
                    "output",
                    List.of(output))));
    Run.execute(
        values.bind(PublishWorkflow.class),
        values,
        new Session(mocks(), SILENT, SILENT, null, null));
  }

  private static void recover(String output) throws IOException {
    Replacement.recover(mocks(), new org.apache.hadoop.fs.Path(output), new Journal(SILENT));
  }

  private interface Work {
    void run() throws IOException;
  }

  /**
   * Lets so many changes through and none after them, as when a process dies. Returns whether that
   * came to pass. The renewals of the lease come by the clock and on a thread of their own. They
   * are not counted, since that would skip some steps by chance.
   */
  private static boolean killed(int changes, Work work) {
    AtomicInteger made = new AtomicInteger();
    Thread worker = Thread.currentThread();
    FaultyFileSystem.fault =
        (change, path) -> {
          if (made.addAndGet(Thread.currentThread().equals(worker) ? 1 : 0) > changes) {
            throw new IOException("killed");
          }
        };
    try {
      work.run();
    } catch (IOException | Refusal e) {
      assertThat(made).hasValueGreaterThan(changes);
    } finally {
      FaultyFileSystem.heal();
    }
    return made.get() > changes;
  }

  private static void assertWholeOrUnfinished(Path output) throws IOException {
    if (Files.exists(output.resolve("manifest.json"))) {
      assertThat(Tables.contents(output)).isIn(Tables.contents(EARLIER), Tables.contents(LATER));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"hdfs", "store"})
  void aKillAtAnyStepOfAnOverwriteOrOfItsRecoveryLosesNothing(String scheme) throws IOException {
    System.setProperty(Lease.PROPERTY, "8");
    int unfinished = 0;
    boolean cut = true;
    for (int changes = 0; cut; changes++) {
      Path output = Files.createDirectory(cli.fresh("")).resolve("out");
      String url = scheme + "://mock" + output;
      publish(EARLIER, url);
      cut = killed(changes, () -> publish(LATER, url));
      assertWholeOrUnfinished(output);
      unfinished += Files.exists(output.resolve("manifest.json")) ? 0 : 1;
      for (int more = changes % 3; killed(more, () -> recover(url)); more += 3) {
        assertWholeOrUnfinished(output);
      }
      assertThat(output.resolve("manifest.json")).as("after %d changes", changes).exists();
      assertWholeOrUnfinished(output);
      publish(LATER, url);
      assertThat(Tables.contents(output)).isEqualTo(Tables.contents(LATER));
    }
    assertThat(unfinished).isPositive();
  }

  @Test
  void aKilledFirstWriteLeavesNothingThatLooksFinishedOrStopsTheRetry() throws IOException {
    System.setProperty(Lease.PROPERTY, "8");
    boolean cut = true;
    for (int changes = 0; cut; changes++) {
      Path output = Files.createDirectory(cli.fresh("")).resolve("out");
      cut = killed(changes, () -> publish(EARLIER, "store://mock" + output));
      assertWholeOrUnfinished(output);
      publish(LATER, "store://mock" + output);
      assertThat(Tables.contents(output)).isEqualTo(Tables.contents(LATER));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"edges.csv", "manifest.json", ".incoming"})
  void aFullDiskLeavesEverythingAsItWas(String file) throws IOException {
    Path output = cli.fresh("");
    publish(EARLIER, output.toString());
    Map<Path, String> before = Tables.contents(folder);
    FaultyFileSystem.fault =
        (change, path) -> {
          if (change.equals("create") && path.getName().equals(file)) {
            throw new IOException("No space left on device");
          }
        };
    Cli.Outcome outcome =
        Cli.execute(
            "learn neighborhood --lambda 0.5 --overwrite --input",
            Cli.DIGITS,
            "--output",
            "store://mock" + output);
    assertThat(outcome.status()).isEqualTo(1);
    assertThat(outcome.err()).contains("the disk or a quota is full");
    assertThat(Tables.contents(folder)).isEqualTo(before);
  }

  @Test
  void ofTwoRunsOnOneOutputTheFirstToFinishStandsWhole() throws Exception {
    for (int round = 0; round < 10; round++) {
      Path output = cli.fresh("");
      CountDownLatch written = new CountDownLatch(2);
      FaultyFileSystem.fault =
          (change, path) -> {
            if (change.equals("create") && path.getName().equals("manifest.json")) {
              written.countDown();
              while (written.getCount() > 0) {
                Thread.onSpinWait();
              }
            }
          };
      System.setProperty(Lease.PROPERTY, "2000");
      List<CompletableFuture<Cli.Outcome>> runs =
          Stream.of(EARLIER, LATER)
              .map(
                  input ->
                      CompletableFuture.supplyAsync(
                          () ->
                              Cli.execute(
                                  "publish --overwrite --input",
                                  input,
                                  "--output",
                                  "store://mock" + output),
                          work -> new Thread(work).start()))
              .toList();
      List<Cli.Outcome> outcomes =
          List.of(runs.get(0).get(1, TimeUnit.MINUTES), runs.get(1).get(1, TimeUnit.MINUTES));
      assertThat(outcomes).extracting(Cli.Outcome::status).containsExactlyInAnyOrder(0, 2);
      boolean first = outcomes.get(0).status() == 0;
      assertThat(outcomes.get(first ? 1 : 0).err()).contains("another run changed");
      assertThat(Tables.contents(output)).isEqualTo(Tables.contents(first ? EARLIER : LATER));
    }
    assertThat(folder.toFile().list()).noneMatch(name -> name.startsWith("."));
  }

  @Test
  void publishingRefusesWhatIsUnfinishedAndRepeatsNothing() throws IOException {
    assertThat(cli.refusal("publish --input", Files.createDirectory(cli.fresh(""))))
        .contains("no manifest.json");
    Path copy = cli.run("publish --input", LATER).folder();
    assertThat(Cli.into(copy, "publish --resume --input", LATER).outcome().out())
        .contains("already finished");
    assertThat(Cli.execute("publish --resume --input", EARLIER, "--output", copy).err())
        .contains("--overwrite");
    assertThat(Cli.execute("publish --overwrite --input", copy, "--output", copy).err())
        .contains("holds the input");
  }

  @Test
  void credentialsReachNeitherManifestNorMessages() throws IOException {
    String site = "store://ada:hunter2@mock";
    Path output = cli.fresh("");
    Cli.Outcome done = Cli.execute("moments --input", site + Cli.DIGITS, "--output", site + output);
    assertThat(done.status()).as(done.err()).isZero();
    assertThat(done.out() + done.err() + Tables.contents(output))
        .contains("***@mock")
        .doesNotContain("hunter2");
    assertThat(cli.refusal("moments --input", site + "/absent.csv?sig=hunter2"))
        .doesNotContain("hunter2");
    System.setProperty("spark.hadoop.fs.s3a.secret.key", "hunter2hunter2");
    try {
      assertThat(Secrets.hide("denied for hunter2hunter2 at hdfs://host:8020/a@b"))
          .isEqualTo("denied for *** at hdfs://host:8020/a@b");
    } finally {
      System.clearProperty("spark.hadoop.fs.s3a.secret.key");
    }
  }
}
