package dev.edgewise.benchmarks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * The bytes that the wide plan moves on a cluster. Its executors are processes of this machine, so
 * Linux counts them on the loopback device, where nothing else may be busy.
 */
final class TrafficBenchmark {
  private static final int SAMPLES = 100;

  private TrafficBenchmark() {}

  static void run(Bench bench) throws Exception {
    Path jars = Files.createDirectories(Path.of(bench.file("spark/jars")));
    Files.createFile(jars.resolveSibling("RELEASE"));
    for (String jar :
        Files.readString(Path.of("jobs/target/spark.classpath")).strip().split(":", -1)) {
      // Two libraries' jars may have one name.
      Files.createSymbolicLink(
          jars.resolve(jar.hashCode() + "-" + Path.of(jar).getFileName()), Path.of(jar));
    }
    String few = ScaleBenchmark.write(bench, 1000, SAMPLES);
    int nodes = 80_000;
    String many = ScaleBenchmark.write(bench, nodes, SAMPLES);
    System.out.println("\n| work | executors | bytes for each node |\n| --- | --- | --- |");
    for (int executors : new int[] {2, 4}) {
      long start = moved(bench, jars, executors, "correlation --top-k 10", few);
      for (String method : List.of("correlation --top-k 10", "neighborhood --lambda 0.55")) {
        System.out.printf(
            Locale.ROOT,
            "| `%s`, P = %d | %d | %d |%n",
            method,
            SAMPLES,
            executors,
            (moved(bench, jars, executors, method, many) - start) / (nodes - 1000));
      }
    }
  }

  private static long moved(Bench bench, Path jars, int executors, String method, String file)
      throws Exception {
    ProcessBuilder submit = Bench.java();
    submit.environment().put("SPARK_HOME", jars.resolve("..").toString());
    submit.environment().put("SPARK_SCALA_VERSION", "2.13");
    List<String> words =
        new ArrayList<>(List.of("-cp", jars + "/*", "org.apache.spark.deploy.SparkSubmit"));
    words.addAll(
        List.of("--master", "local-cluster[" + executors + ",1,2048]", "--executor-memory", "2g"));
    for (String setting :
        List.of(
            "ui.enabled=false",
            "scheduler.minRegisteredResourcesRatio=1",
            "cores.max=" + executors)) {
      words.addAll(List.of("--conf", "spark." + setting));
    }
    words.addAll(
        List.of(
            ("jobs/target/edgewise.jar learn " + method + " --plan wide --overwrite --no-report")
                .split(" ")));
    words.addAll(List.of("--input", file, "--output", bench.file("result")));
    long before = sent();
    Bench.printed(submit, words);
    return sent() - before;
  }

  private static long sent() throws IOException {
    return Long.parseLong(
        Files.readString(Path.of("/sys/class/net/lo/statistics/tx_bytes")).strip());
  }
}
