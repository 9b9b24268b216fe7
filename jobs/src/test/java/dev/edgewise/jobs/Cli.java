package dev.edgewise.jobs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.engine.Engine;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.apache.spark.sql.SparkSession;

/** Runs commands in this JVM, on one shared Spark context, with files in one folder. */
public record Cli(Path folder) {
  public static final Path PROJECT = Path.of("..").toAbsolutePath().normalize();
  public static final Path DIGITS = PROJECT.resolve("notebooks-free-samples/digits.csv");

  private static final AtomicInteger NAMES = new AtomicInteger();

  /** How a command ended. */
  public record Outcome(int status, String out, String err) {}

  /** The words of a command, split at spaces, followed by further words as they are. */
  public static List<String> words(String command, Object... more) {
    return Stream.concat(
            Arrays.stream(command.split(" +")).filter(word -> !word.isEmpty()),
            Arrays.stream(more).map(Object::toString))
        .toList();
  }

  public static Outcome execute(String command, Object... more) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int status = Main.execute(words(command, more), new PrintWriter(out), new PrintWriter(err));
    return new Outcome(status, out.toString(), err.toString());
  }

  /** Spark SQL on the product's own context, to make and check Parquet independently. */
  public static SparkSession sql() {
    Engine.spark(null, new Journal(new PrintWriter(new StringWriter()))).resources();
    return SparkSession.builder().config("spark.sql.session.timeZone", "UTC").getOrCreate();
  }

  /** A public data set, or a skipped test if no folder of them is named. */
  public static Path data(String name) {
    String root = System.getenv("EDGEWISE_DATA");
    org.junit.jupiter.api.Assumptions.assumeTrue(root != null, "EDGEWISE_DATA is not set");
    assertThat(Path.of(root, name)).as("a set under EDGEWISE_DATA").exists();
    return Path.of(root, name);
  }

  public Path fresh(String suffix) {
    return folder.resolve("f" + NAMES.incrementAndGet() + suffix);
  }

  public Path file(String text) throws IOException {
    return Files.writeString(fresh(".csv"), text);
  }

  /** A CSV file with the columns v0, v1 and so on. */
  public Path signals(double[][] x) throws IOException {
    return file(Tables.csv(Tables.names(x[0].length), x));
  }

  /** Runs a command that must succeed, with a new output folder. */
  public Result run(String command, Object... more) {
    return into(fresh(""), command, more);
  }

  public Result learn(String method, Path input, Object... more) {
    return run(
        "learn " + method + " --format csv",
        Stream.concat(Stream.of("--input", input), Arrays.stream(more)).toArray());
  }

  /** Like {@link #learn}, with every value serialised as it would be on a cluster. */
  public Result learnAsOnACluster(String method, Path input, Object... more) {
    System.setProperty(Engine.AS_CLUSTER, "true");
    try {
      return learn(method + " --master local[*]", input, more);
    } finally {
      System.clearProperty(Engine.AS_CLUSTER);
    }
  }

  /** The message of a command that must be refused cleanly. */
  public String refusal(String command, Object... more) {
    Path output = fresh("");
    Outcome outcome =
        execute(
            command, Stream.concat(Arrays.stream(more), Stream.of("--output", output)).toArray());
    assertThat(outcome.status()).as(outcome.err()).isEqualTo(2);
    assertThat(outcome.out()).isEmpty();
    assertThat(outcome.err()).doesNotContain("\tat ", "Exception");
    assertThat(output).doesNotExist();
    return outcome.err();
  }

  /** Runs a command that must succeed, on a given output. */
  public static Result into(Path output, String command, Object... more) {
    Outcome outcome =
        execute(
            command, Stream.concat(Arrays.stream(more), Stream.of("--output", output)).toArray());
    assertThat(outcome.status()).as(outcome.err()).isZero();
    return new Result(output, outcome);
  }

  /** A result's F1 against a truth; with periods, the mean. */
  public double f1(Result found, Path truth) {
    return Arrays.stream(
            run("evaluate --input", found.folder(), "--truth", truth).numbers("metrics", "f1"))
        .average()
        .orElseThrow();
  }

  /** The manual. */
  public static List<Path> pages() throws IOException {
    try (Stream<Path> docs = Files.list(PROJECT.resolve("docs"))) {
      return Stream.concat(
              Stream.of(PROJECT.resolve("README.md"), DIGITS.resolveSibling("README.md")),
              docs.filter(page -> page.toString().endsWith(".md")).sorted())
          .toList();
    }
  }

  /** Learns in a process of its own, with two cores and a heap such as 100m. */
  public Result learnInHeap(String heap, String method, Path input) throws Exception {
    Path output = fresh("");
    List<String> command =
        new ArrayList<>(
            List.of(
                System.getProperty("java.home") + "/bin/java",
                "@" + PROJECT.resolve("conf/jvm.options"),
                "-Xmx" + heap,
                "-XX:ActiveProcessorCount=2",
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName()));
    command.addAll(words("learn " + method + " --input", input, "--output", output));
    return new Result(output, Processes.run(folder, Map.of(), command));
  }
}
