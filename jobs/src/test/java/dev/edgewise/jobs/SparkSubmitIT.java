package dev.edgewise.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.tngtech.archunit.core.domain.AccessTarget.CodeUnitCallTarget;
import com.tngtech.archunit.core.domain.JavaCall;
import com.tngtech.archunit.core.domain.JavaClass;
import dev.edgewise.linalg.Samples;
import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * The packaged jar under the real SparkSubmit, with two executor processes.
 *
 * <p>It runs on the embedded Spark, and on each that a class-path file in the comma-separated
 * EDGEWISE_TEST_SPARKS lists.
 */
@Tag("deployment")
class SparkSubmitIT {
  @TempDir Path folder;

  static Stream<Path> sparks() {
    Stream<String> others =
        Arrays.stream(System.getenv().getOrDefault("EDGEWISE_TEST_SPARKS", "").split(","))
            .filter(file -> !file.isEmpty());
    return Stream.concat(Stream.of("target/spark.classpath"), others).map(Path::of);
  }

  private Cli.Outcome submit(SparkHome spark, List<String> sparkOptions, List<String> commands)
      throws Exception {
    List<String> words = new ArrayList<>(List.of(Cli.PROJECT.resolve("deploy/submit").toString()));
    words.addAll(sparkOptions);
    words.addAll(
        Cli.words(
            "--master local-cluster[2,1,1024] --conf spark.ui.enabled=false --conf"
                + " spark.scheduler.minRegisteredResourcesRatio=1 --conf spark.cores.max=2 --conf"
                + " spark.serializer=org.apache.spark.serializer.KryoSerializer --conf",
            "spark.executor.extraJavaOptions=" + SparkHome.QUICK_START,
            "--"));
    words.addAll(commands);
    return Processes.run(folder, spark.environment(), words);
  }

  @ParameterizedTest
  @MethodSource("sparks")
  void aRefusalOnAnExecutorIsTheExitStatus(Path classPath) throws Exception {
    Cli cli = new Cli(folder);
    Path broken =
        cli.file(
            Tables.csv(Tables.names(70), Samples.correlated(1, 2000, 70, 0))
                + "oops"
                + ",1".repeat(69));
    Cli.Outcome refused =
        submit(
            SparkHome.install(folder, classPath),
            List.of(),
            Cli.words("learn neighborhood --input", broken, "--output", cli.fresh("")));
    assertThat(refused.status()).as(refused.err()).isEqualTo(2);
    assertThat(refused.err()).contains("line 2002, column 'v0': 'oops'").doesNotContain("\tat ");
  }

  /**
   * Rows are ranked, sorted and resampled, and events grouped and shared, between real processes.
   */
  @ParameterizedTest
  @MethodSource("sparks")
  void twoExecutorsGiveWhatLocalModeGives(Path classPath) throws Exception {
    SparkHome spark = SparkHome.install(folder, classPath);
    Cli cli = new Cli(folder);
    String simulate = "simulate --nodes 40 --samples 2000 --format parquet";
    Path remoteSignals = cli.fresh("");
    Path signals = cli.run(simulate).folder();
    List<String> words = new ArrayList<>(Cli.words(simulate, "--output", remoteSignals, ";"));
    Map<String, Path> runs = runs(cli, signals);
    Map<String, Path> outputs = new HashMap<>();
    runs.forEach(
        (method, input) -> {
          outputs.put(method, cli.fresh(""));
          words.addAll(
              Cli.words(
                  "learn " + method + " --format csv,parquet --input",
                  input.equals(signals) ? remoteSignals : input,
                  "--output",
                  outputs.get(method),
                  ";"));
        });
    Cli.Outcome outcome = submit(spark, Batch.options(folder), words);
    assertThat(outcome.status()).as(outcome.err()).isZero();
    assertThat(outcome.err()).contains("in 2 tasks").doesNotContain("DAGScheduler");
    runs.forEach(
        (method, input) -> {
          Result remote = new Result(outputs.get(method), outcome);
          assertThat(spark.core())
              .endsWith("-" + remote.manifest().at("/versions/spark").asText() + ".jar");
          assertThat(remote.manifest().get("blas").asText()).isEqualTo("openblas");
          assertThat(remote.numbers("edges", "weight"))
              .as(method)
              .isNotEmpty()
              .containsExactly(cli.learn(method, input).numbers("edges", "weight"), within(1e-6));
        });
  }

  private static Map<String, Path> runs(Cli cli, Path signals) throws IOException {
    List<String> lines =
        Files.readAllLines(
            cli.run("simulate --model var --nodes 10 --samples 4000 --lags 2")
                .folder()
                .resolve("signals.csv"));
    Path reversed =
        cli.file(
            IntStream.range(0, lines.size())
                .mapToObj(
                    k -> k == 0 ? "t," + lines.get(0) : -k + "," + lines.get(lines.size() - k))
                .collect(Collectors.joining("\n")));
    Path events =
        cli.run("simulate --model cascade --nodes 40 --samples 3000 --periods 2").folder();
    return Map.of(
        "neighborhood",
        signals,
        "neighborhood --lambda 0.1 --plan tiled",
        signals,
        "smooth --plan wide",
        signals,
        "glasso --transform rank --lambda 0.2 --stability 2",
        signals,
        "mixed --lambda 0.2 --rows distributed",
        signals,
        "granger --time-column t --lags auto",
        reversed,
        "cascade-sem --period-column period --lambda 0.2",
        events,
        "cascade-likelihood --edges 60",
        events);
  }

  /**
   * A signature that differs between versions fails only when it is called, so this looks up every
   * one.
   */
  @ParameterizedTest
  @MethodSource("sparks")
  void everyCallIntoSparksJarsLinks(Path classPath) throws Exception {
    List<URL> jars = new ArrayList<>();
    for (String jar : Files.readString(classPath).strip().split(File.pathSeparator)) {
      jars.add(Path.of(jar).toUri().toURL());
    }
    List<CodeUnitCallTarget> targets =
        ArchitectureTest.PRODUCT.stream()
            .flatMap(type -> type.getCodeUnitCallsFromSelf().stream())
            .<CodeUnitCallTarget>map(JavaCall::getTarget)
            .filter(
                target ->
                    target
                        .getOwner()
                        .getName()
                        .matches("(org\\.apache|com\\.fasterxml|dev\\.ludovic|scala)\\..*"))
            .distinct()
            .toList();
    assertThat(targets).hasSizeGreaterThan(100);
    try (URLClassLoader spark =
        new URLClassLoader(jars.toArray(URL[]::new), ClassLoader.getPlatformClassLoader())) {
      for (CodeUnitCallTarget target : targets) {
        Class<?> owner = Class.forName(target.getOwner().getName(), false, spark);
        Stream<String> offered =
            Stream.concat(
                Arrays.stream(owner.getDeclaredConstructors())
                    .map(
                        made ->
                            "void <init>"
                                + Arrays.stream(made.getParameterTypes())
                                    .map(Class::getName)
                                    .toList()),
                Arrays.stream(owner.getMethods())
                    .map(
                        method ->
                            method.getReturnType().getName()
                                + " "
                                + method.getName()
                                + Arrays.stream(method.getParameterTypes())
                                    .map(Class::getName)
                                    .toList()));
        assertThat(offered)
            .as(owner.getName())
            .contains(
                target.getRawReturnType().getName()
                    + " "
                    + target.getName()
                    + target.getRawParameterTypes().stream().map(JavaClass::getName).toList());
      }
    }
  }
}
