package dev.edgewise.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.tngtech.archunit.core.domain.AccessTarget.CodeUnitCallTarget;
import com.tngtech.archunit.core.domain.JavaCall;
import com.tngtech.archunit.core.domain.JavaClass;
import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * The packaged jar under the real SparkSubmit, with two executor processes.
 *
 * <p>It runs on the embedded Spark, and on each that a class-path file in the comma-separated
 * EDGEWISE_TEST_SPARKS lists.
 */
class SparkSubmitIT {
  /** These JVMs live for seconds, in which the optimising compiler would only take a core. */
  private static final String QUICK_START = "-XX:TieredStopAtLevel=1";

  @TempDir Path folder;

  static Stream<Path> sparks() {
    Stream<String> others =
        Arrays.stream(System.getenv().getOrDefault("EDGEWISE_TEST_SPARKS", "").split(","))
            .filter(file -> !file.isEmpty());
    return Stream.concat(Stream.of("target/spark.classpath"), others).map(Path::of);
  }

  /**
   * A Spark installation is its jars, a file that marks it as a release, and a script. Returns the
   * name of its core jar.
   */
  private String install(Path classPath) throws IOException {
    Path jars = Files.createDirectories(folder.resolve("spark/jars"));
    Files.createFile(jars.resolveSibling("RELEASE"));
    Path script = Files.createDirectory(jars.resolveSibling("bin")).resolve("spark-submit");
    Files.writeString(
        script,
        "#!/bin/sh\nexec '%s/bin/java' '@%s/conf/jvm.options' -Xmx2g %s -cp '%s/*' org.apache.spark.deploy.SparkSubmit \"$@\"\n"
            .formatted(System.getProperty("java.home"), Cli.PROJECT, QUICK_START, jars));
    assertThat(script.toFile().setExecutable(true)).isTrue();
    for (String jar : Files.readString(classPath).strip().split(File.pathSeparator)) {
      Path copy = jars.resolve(Path.of(jar).getFileName());
      if (!Files.exists(copy)) {
        Files.copy(Path.of(jar), copy);
      }
    }
    return Arrays.stream(jars.toFile().list())
        .filter(name -> name.startsWith("spark-core_"))
        .findFirst()
        .orElseThrow();
  }

  private Result submit(String core, String command, Object... more) throws Exception {
    Path output = new Cli(folder).fresh("");
    List<String> words = new ArrayList<>(List.of(Cli.PROJECT.resolve("deploy/submit").toString()));
    words.addAll(
        Cli.words(
            "--master local-cluster[2,1,1024] --conf"
                + " spark.ui.enabled=false --conf spark.scheduler.minRegisteredResourcesRatio=1"
                + " --conf spark.cores.max=2 --conf"
                + " spark.serializer=org.apache.spark.serializer.KryoSerializer --"));
    words.addAll(1, List.of("--conf", "spark.executor.extraJavaOptions=" + QUICK_START));
    words.addAll(Cli.words(command, more));
    words.addAll(List.of("--output", output.toString()));
    return new Result(
        output,
        Processes.run(
            folder,
            Map.of(
                "SPARK_HOME",
                folder.resolve("spark").toString(),
                "SPARK_SCALA_VERSION",
                core.split("[_-]")[2]),
            words));
  }

  @ParameterizedTest
  @MethodSource("sparks")
  void learnsOnTwoExecutors(Path classPath) throws Exception {
    String core = install(classPath);
    Result planted = submit(core, "simulate --nodes 70 --samples 2000 --format csv,parquet");
    assertThat(planted.outcome().status()).as(planted.outcome().err()).isZero();
    double[][] x =
        planted.rows("signals").stream()
            .map(row -> row.values().stream().mapToDouble(Double::parseDouble).toArray())
            .toArray(double[][]::new);

    Result result =
        submit(
            core,
            "learn neighborhood --format csv,parquet --input",
            planted.folder().resolve("signals"));
    assertThat(result.outcome().status()).as(result.outcome().err()).isZero();
    assertThat(result.outcome().err()).contains("in 2 tasks").doesNotContain("DAGScheduler");
    assertThat(core).endsWith("-" + result.manifest().at("/versions/spark").asText() + ".jar");
    assertThat(result.manifest().get("blas").asText()).isEqualTo("openblas");
    assertThat(result.rows("edges")).hasSizeGreaterThan(100);
    assertThat(
            Tables.violation(
                Tables.correlation(x),
                result.matrix("coefficients", "coefficient"),
                result.manifest().at("/parameters/lambda").asDouble()))
        .isLessThan(1e-8);

    Path broken = new Cli(folder).file(Tables.csv(Tables.names(70), x) + "oops" + ",1".repeat(69));
    Cli.Outcome refused = submit(core, "learn neighborhood --input", broken).outcome();
    assertThat(refused.status()).as(refused.err()).isEqualTo(2);
    assertThat(refused.err()).contains("line 2002, column 'v0': 'oops'").doesNotContain("\tat ");
  }

  /** Rows are sorted, and events grouped and shared, between real processes. */
  @ParameterizedTest
  @MethodSource("sparks")
  void directedMethodsGiveWhatTheyGiveLocally(Path classPath) throws Exception {
    String core = install(classPath);
    Cli cli = new Cli(folder);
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
    Map<String, Path> runs =
        Map.of(
            "granger --time-column t --lags auto",
            reversed,
            "cascade-sem --period-column period --lambda 0.2",
            events,
            "cascade-likelihood --edges 60",
            events);
    for (Map.Entry<String, Path> run : runs.entrySet()) {
      Result remote = submit(core, "learn " + run.getKey() + " --input", run.getValue());
      assertThat(remote.outcome().status()).as(remote.outcome().err()).isZero();
      assertThat(remote.numbers("edges", "weight"))
          .isNotEmpty()
          .containsExactly(
              cli.learn(run.getKey(), run.getValue()).numbers("edges", "weight"), within(1e-6));
    }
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
