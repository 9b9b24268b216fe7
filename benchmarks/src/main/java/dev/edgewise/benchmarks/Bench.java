package dev.edgewise.benchmarks;

import dev.edgewise.evaluation.Accuracy;
import dev.edgewise.jobs.Main;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.source.EdgeList;
import dev.edgewise.jobs.source.Names;
import dev.edgewise.jobs.source.Projection;
import dev.edgewise.jobs.source.Reading;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.source.files.FileTable;
import dev.edgewise.jobs.storage.Storage;
import dev.edgewise.linalg.Backend;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.Writer;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;

/** What workloads share: Spark, a scratch folder, timing, and the way to a peer's process. */
final class Bench implements AutoCloseable {
  static final int REPEATS = 5;

  /** A peer that takes seconds or minutes is timed less often. */
  static final int PEER_REPEATS = 3;

  private static final Measure SKIPPED = new Measure(Double.NaN, Double.NaN);

  final Journal journal = new Journal(new PrintWriter(Writer.nullWriter()));
  final Storage storage = new Storage();
  final Engine engine;

  /** What a command uses for data that fits memory. */
  final Engine threads = Engine.threads(journal);

  private final boolean alone;
  private final Path scratch = Files.createTempDirectory("edgewise-benchmark");

  /** A median time, and an error or optimality residual; NaN where there is none. */
  record Measure(double seconds, double error) {}

  /** A median time, and what the last run returned. */
  record Timed<T>(double seconds, T value) {}

  /** With {@code alone}, peers that need a process of their own are skipped. */
  Bench(boolean alone) throws IOException {
    this.alone = alone;
    System.err.println(
        "BLAS: " + Backend.get().name() + "; cores: " + Runtime.getRuntime().availableProcessors());
    engine = Engine.spark(null, journal);
    // Spark starts at first use, and Spark SQL's yardsticks need it running.
    engine.resources();
  }

  String file(String name) {
    return scratch.resolve(name).toString();
  }

  /** Runs work to warm up, for at least three seconds, and then times it. */
  static <T> Timed<T> time(int repeats, Callable<T> work) throws Exception {
    long warm = System.nanoTime() + TimeUnit.SECONDS.toNanos(3);
    T value;
    do {
      value = work.call();
    } while (System.nanoTime() < warm);
    double[] seconds = new double[repeats];
    for (int k = 0; k < repeats; k++) {
      long start = System.nanoTime();
      value = work.call();
      seconds[k] = (System.nanoTime() - start) / 1e9;
    }
    Arrays.sort(seconds);
    return new Timed<>(seconds[repeats / 2], value);
  }

  /** Runs an Edgewise command in this process. */
  static void edgewise(String... words) {
    StringWriter messages = new StringWriter();
    if (Main.execute(List.of(words), new PrintWriter(messages), new PrintWriter(messages)) != 0) {
      throw new IllegalStateException(messages.toString());
    }
  }

  /** Runs a script of benchmarks/peers, and returns what it prints. */
  static String script(String name, List<String> arguments)
      throws IOException, InterruptedException {
    String interpreter =
        name.equals("glasso.R") || name.equals("race.R")
            ? System.getenv().getOrDefault("GLASSOFAST_RSCRIPT", "Rscript")
            : name.endsWith(".R") ? "Rscript" : System.getenv().getOrDefault("PYTHON", "python3");
    return printed(new ProcessBuilder(interpreter, "benchmarks/peers/" + name), arguments);
  }

  /** Runs a script that prints its seconds and its error. */
  Measure peer(String name, List<String> arguments) throws IOException, InterruptedException {
    return alone ? SKIPPED : measure(script(name, arguments));
  }

  /**
   * The same for a class, in a JVM like this one whose tasks get one native thread each, as Spark's
   * guide advises.
   */
  Measure peer(Class<?> main, List<String> arguments) throws IOException, InterruptedException {
    ProcessBuilder java = java();
    java.command().addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
    java.environment().put("OPENBLAS_NUM_THREADS", "1");
    return alone ? SKIPPED : measure(printed(java, arguments));
  }

  /** A JVM with this one's options. */
  static ProcessBuilder java() {
    ProcessBuilder java =
        new ProcessBuilder(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    java.command().addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
    return java;
  }

  static String printed(ProcessBuilder program, List<String> arguments)
      throws IOException, InterruptedException {
    program.command().addAll(arguments);
    Process process = program.redirectError(ProcessBuilder.Redirect.INHERIT).start();
    String printed = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    if (process.waitFor() != 0) {
      throw new IOException(
          "a peer failed. docs/performance.md lists the packages that the peers need.");
    }
    return printed;
  }

  private static Measure measure(String printed) {
    double[] numbers = numbers(printed);
    return new Measure(numbers[0], numbers[1]);
  }

  /** Runs a script that prints so many scores. */
  double[] scores(String name, List<String> arguments, int count)
      throws IOException, InterruptedException {
    return alone
        ? DoubleStream.generate(() -> Double.NaN).limit(count).toArray()
        : numbers(script(name, arguments));
  }

  static double[] numbers(String printed) {
    return Pattern.compile("\\s+")
        .splitAsStream(printed.strip())
        .mapToDouble(Double::parseDouble)
        .toArray();
  }

  static void report(String work, Measure ours, String peer, Measure theirs) {
    System.out.printf(
        Locale.ROOT,
        "| %s | %.3g s | %s | %.3g s | %.3gx | %s | %s |%n",
        work,
        ours.seconds(),
        peer,
        theirs.seconds(),
        theirs.seconds() / ours.seconds(),
        error(ours),
        error(theirs));
  }

  SourceTable table(String file) throws IOException {
    return FileTable.open(
        storage,
        storage.resolve("the benchmark's file", file),
        Reading.DETECTED,
        false,
        new Journal(new PrintWriter(System.err, true, StandardCharsets.UTF_8)));
  }

  /** All rows of a file, so that loading can be left out of a time. */
  double[][] load(String file) throws IOException {
    SourceTable table = table(file);
    List<double[]> all = new ArrayList<>();
    try (Rows rows = table.read(new Projection(table.columns(), List.of()))) {
      while (rows.next()) {
        all.add(rows.numbers().clone());
      }
    }
    return all.toArray(double[][]::new);
  }

  @Override
  public void close() throws IOException {
    engine.close();
    threads.close();
    storage.delete(storage.resolve("the scratch folder", scratch.toString()));
  }

  private static String error(Measure measure) {
    return Double.isNaN(measure.error()) ? "" : String.format(Locale.ROOT, "%.0e", measure.error());
  }

  /**
   * How well a result has the edges of a simulation, whatever their direction. With periods, the
   * first counts.
   */
  Accuracy accuracy(String result, String simulation) throws IOException {
    Names names = new Names();
    EdgeList found = EdgeList.read(table(result + "/edges.csv"), names);
    EdgeList truth = EdgeList.read(table(simulation + "/truth.csv"), names);
    return Accuracy.of(
        found.graph("0", names.list().size(), false), truth.graph("0", names.list().size(), false));
  }
}
