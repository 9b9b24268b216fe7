package dev.edgewise.jobs;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A real standalone master with two workers, on loopback, and drivers that run on them. */
@Tag("deployment")
class StandaloneIT {
  @TempDir static Path folder;
  private static final List<Process> DAEMONS = new ArrayList<>();
  private static SparkHome spark;
  private static String master;

  @BeforeAll
  static void startCluster() throws Exception {
    spark = SparkHome.install(folder, Path.of("target/spark.classpath"));
    int port;
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    }
    master = "spark://127.0.0.1:" + port;
    start(
        "master",
        "-Dspark.master.rest.enabled=false org.apache.spark.deploy.master.Master --host 127.0.0.1"
            + " --webui-port 0 --port "
            + port);
    await("the master", () -> Files.readString(folder.resolve("master.log")).contains("ALIVE"));
    for (String worker : List.of("one", "two")) {
      start(
          worker,
          "org.apache.spark.deploy.worker.Worker --host 127.0.0.1 --webui-port 0 --cores 2 --memory"
              + " 3g --work-dir "
              + worker
              + " "
              + master);
    }
    await(
        "the workers",
        () ->
            Files.readString(folder.resolve("master.log")).split("Registering worker", -1).length
                == 3);
  }

  @AfterAll
  static void stopCluster() throws InterruptedException {
    for (Process daemon : DAEMONS) {
      daemon.descendants().forEach(ProcessHandle::destroyForcibly);
      daemon.destroyForcibly().waitFor();
    }
  }

  private static void start(String name, String words) throws IOException {
    ProcessBuilder builder =
        new ProcessBuilder(spark.java(words))
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(folder.resolve(name + ".log").toFile());
    builder.environment().putAll(spark.environment());
    DAEMONS.add(builder.start());
  }

  private static void await(String what, Callable<Boolean> ready) throws Exception {
    for (long end = System.nanoTime() + TimeUnit.MINUTES.toNanos(3);
        !ready.call();
        Thread.sleep(20)) {
      assertThat(System.nanoTime()).as("waiting for " + what).isLessThan(end);
    }
  }

  /** The workers' own children that run a class. */
  private static List<ProcessHandle> running(String main) {
    return DAEMONS.stream()
        .flatMap(Process::children)
        .filter(child -> child.info().commandLine().orElse("").contains(main))
        .toList();
  }

  private static CompletableFuture<Cli.Outcome> submit(List<String> command) {
    List<String> words = new ArrayList<>(List.of(Cli.PROJECT.resolve("deploy/submit").toString()));
    words.addAll(
        Cli.words(
            "--deploy-mode cluster --driver-memory 1g --executor-memory 1g --executor-cores 1"
                + " --conf spark.rpc.message.maxSize=1"
                + " --conf spark.cores.max=2 --conf spark.ui.enabled=false --conf"
                + " spark.scheduler.minRegisteredResourcesRatio=1 --master "
                + master
                + " --driver-java-options "
                + SparkHome.QUICK_START
                + " --conf spark.executor.extraJavaOptions="
                + SparkHome.QUICK_START
                + " --"));
    words.addAll(command);
    return CompletableFuture.supplyAsync(
        () -> {
          try {
            return Processes.run(folder, spark.environment(), words);
          } catch (IOException | InterruptedException e) {
            throw new IllegalStateException(e);
          }
        },
        work -> new Thread(work).start());
  }

  private static long pieces(Path parent) {
    return Arrays.stream(parent.toFile().listFiles((place, name) -> name.contains("checkpoint")))
        .flatMap(checkpoint -> Arrays.stream(checkpoint.list()))
        .filter(name -> name.endsWith(".piece"))
        .count();
  }

  /** The matrix takes 1.6 MB, and a message may have 1 MB. */
  @ParameterizedTest
  @ValueSource(strings = {"glasso --lambda 0.1", "laplacian-gmrf --model loaded --lambda 0.3"})
  void aComponentMayBeLargerThanAMessage(String method) throws Exception {
    Cli cli = new Cli(folder);
    Path signals = cli.run("simulate --graph grid --nodes 450 --format parquet").folder();
    Path output = cli.fresh("");
    List<String> command =
        Cli.words("learn " + method + " --format csv --input", signals, "--output", output);
    Result result = new Result(output, submit(command).get());
    assertThat(result.outcome().status()).as(result.outcome().err()).isZero();
    result.assertSameGraph(cli.learn(method, signals), 1e-6);
  }

  @Test
  void aLostExecutorChangesNothingAndALostDriverFailsAndIsResumed() throws Exception {
    Cli cli = new Cli(folder);
    Path signals = cli.run("simulate --nodes 400 --samples 400 --format parquet").folder();
    Path parent = Files.createDirectory(cli.fresh(""));
    Path output = parent.resolve("graph");
    Cli.into(output, "learn neighborhood --lambda 0.5 --input", signals);
    Map<Path, String> earlier = Tables.contents(output);
    List<String> command =
        Cli.words(
            "learn neighborhood --plan wide --stability 60 --format csv --overwrite --resume"
                + " --checkpoint-after 0 --input",
            signals,
            "--output",
            output);

    CompletableFuture<Cli.Outcome> first = submit(command);
    await("a first piece", () -> pieces(parent) > 0 || first.isDone());
    assertThat(running("CoarseGrainedExecutorBackend")).hasSize(2);
    running("CoarseGrainedExecutorBackend").get(0).destroyForcibly();
    long saved = pieces(parent);
    await("work after the loss", () -> pieces(parent) > saved + 1 || first.isDone());
    assertThat(running("DriverWrapper")).hasSize(1).allMatch(ProcessHandle::destroyForcibly);
    assertThat(first.get().status()).as(first.get().err()).isEqualTo(1);
    assertThat(first.get().err()).contains("the driver failed");
    assertThat(Tables.contents(output)).isEqualTo(earlier);

    Result resumed = new Result(output, submit(command).get());
    assertThat(resumed.outcome().status()).as(resumed.outcome().err()).isZero();
    assertThat(resumed.manifest().get("notices").toString()).contains("resuming from");
    Result local = cli.learn("neighborhood --stability 60", signals);
    resumed.assertSameGraph(local, 1e-5);
    assertThat(resumed.numbers("edges", "stability"))
        .isEqualTo(local.numbers("edges", "stability"));
  }
}
