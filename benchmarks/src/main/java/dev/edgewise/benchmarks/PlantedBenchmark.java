package dev.edgewise.benchmarks;

import dev.edgewise.evaluation.Accuracy;
import dev.edgewise.linalg.Vectors;
import java.io.IOException;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Stream;

/** Methods that have no peer here, on signals from {@code simulate}. */
final class PlantedBenchmark {
  private static final int SEEDS = 3;

  private PlantedBenchmark() {}

  /** One whole process in an 8 GB heap. */
  static Launch size(Bench bench, String model, String method) throws Exception {
    String planted = bench.file("planted");
    run("simulate --overwrite --format csv,parquet " + model, "--output", planted);
    Launch ours = Launch.run(bench, "8g", "learn " + method + " --format csv", planted);
    System.out.printf(
        Locale.ROOT,
        "| %s on %s%s, F1 %.2f | %.3g s | | | | %.0e | |%n",
        method,
        model,
        ours.memory(),
        bench.accuracy(bench.file("result"), planted).f1(),
        ours.seconds(),
        ours.residual());
    return ours;
  }

  /** Coupled periods, and how many times as long they take as the same periods fitted alone. */
  static void periods(Bench bench) throws Exception {
    String model = "--nodes 300 --samples 10000 --periods 100 --breaks 3";
    String method = "glasso --period-column period";
    Launch coupled = size(bench, model, method + " --coupling l1");
    Launch alone = size(bench, model, method);
    Bench.report(
        "the periods alone",
        new Bench.Measure(alone.seconds(), alone.residual()),
        "coupled",
        new Bench.Measure(coupled.seconds(), coupled.residual()));
  }

  /** Each method on its own model as the samples grow, beside two statistical ones. */
  static void recovery(Bench bench) throws Exception {
    System.out.println(
        "\n| signals | method | P | its F1 | its AP | correlation's AP | glasso's AP |");
    System.out.println("| --- | --- | --- | --- | --- | --- | --- |");
    String inputs = " --process-column process --input-covariances " + bench.file("planted");
    rows(bench, "stationary", "spectral-templates", 1000, 10_000, 100_000);
    rows(bench, "stationary", "spectral-templates --model eigenvectors", 1000, 10_000, 100_000);
    rows(bench, "smooth", "spectral-templates --shift laplacian", 300, 3000, 30_000);
    rows(bench, "nonstationary", "nonstationary" + inputs, 300, 3000, 30_000);
    rows(
        bench,
        "nonstationary --polynomial 0.2,1,-1",
        "nonstationary --filter symmetric" + inputs,
        1000,
        10_000,
        100_000);
    rows(bench, "filtered --polynomial 1,0.4,0.16", "deconvolution", 300, 3000, 30_000);
    rows(bench, "heat --tau 3 --noise 0.01", "heat-diffusion", 30, 100, 1000);
    rows(bench, "cgp --lags 3", "cgp --lags 3", 100, 300, 3000);
  }

  private static void rows(Bench bench, String model, String method, int... sizes)
      throws Exception {
    String planted = bench.file("planted");
    String other = model.startsWith("nonstationary") ? " --exclude process" : "";
    for (int samples : sizes) {
      double[] means = new double[4];
      for (int seed = 1; seed <= SEEDS; seed++) {
        run(
            "simulate --overwrite --nodes 30 --model "
                + model
                + " --samples "
                + samples
                + " --seed "
                + seed,
            "--output",
            planted);
        Accuracy own = learn(bench, method, planted);
        double[] scores = {
          own.f1(),
          own.averagePrecision(),
          learn(bench, "correlation --fdr 1" + other, planted).averagePrecision(),
          learn(bench, "glasso" + other, planted).averagePrecision()
        };
        Vectors.addScaled(1.0 / SEEDS, scores, means, 0, means.length);
      }
      System.out.printf(
          Locale.ROOT,
          "| `%s` | `%s` | %,d | %.2f | %.2f | %.2f | %.2f |%n",
          model,
          method.replaceFirst(" --process-column.*", ""),
          samples,
          means[0],
          means[1],
          means[2],
          means[3]);
    }
  }

  private static Accuracy learn(Bench bench, String method, String planted) throws IOException {
    run("learn " + method + " --overwrite", "--input", planted, "--output", bench.file("result"));
    return bench.accuracy(bench.file("result"), planted);
  }

  private static void run(String command, String... more) {
    Bench.edgewise(
        Stream.concat(Arrays.stream(command.split(" ")), Arrays.stream(more))
            .toArray(String[]::new));
  }

  static void kernels(Bench bench) throws Exception {
    for (int samples : new int[] {100_000, 1_000_000}) {
      size(
          bench, "--model nonlinear --nodes 50 --samples " + samples, "kernel-partial-correlation");
      size(bench, "--model nonlinear-var --nodes 50 --samples " + samples, "kernel-svarm");
    }
  }
}
