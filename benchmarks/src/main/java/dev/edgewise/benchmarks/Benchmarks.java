package dev.edgewise.benchmarks;

import dev.edgewise.jobs.engine.SparkStart;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Runs the named workloads, or all of them, and prints a Markdown table. */
public final class Benchmarks {
  private Benchmarks() {}

  @FunctionalInterface
  private interface Workload {
    void run(Bench bench) throws Exception;
  }

  private static Map<String, Workload> workloads() {
    Map<String, Workload> workloads = new LinkedHashMap<>();
    workloads.put("race-parquet", bench -> RaceBenchmark.files(bench, "parquet", 2000, 100_000));
    workloads.put("race-csv", bench -> RaceBenchmark.files(bench, "csv", 200, 400_000));
    workloads.put("race-methods", RaceBenchmark::methods);
    workloads.put("moments-4000", bench -> MomentsBenchmark.run(bench, 4000, 16_000));
    workloads.put("moments-1000", bench -> MomentsBenchmark.run(bench, 1000, 100_000));
    workloads.put("path-stocks", NeighborhoodBenchmark::stocks);
    workloads.put("path-random", NeighborhoodBenchmark::random);
    workloads.put("glasso-stocks", GlassoBenchmark::stocks);
    workloads.put("glasso-random", GlassoBenchmark::random);
    workloads.put("log-degree", SmoothBenchmark::run);
    workloads.put("svarm", SeriesBenchmark::svarm);
    workloads.put("granger", SeriesBenchmark::granger);
    workloads.put("csv", MomentsBenchmark::csv);
    workloads.put("wide-lasso", ScaleBenchmark::neighborhood);
    workloads.put("wide-glasso", WideGlassoBenchmark::run);
    workloads.put("wide-smooth", bench -> ScaleBenchmark.pairs(bench, "smooth --degree 10"));
    workloads.put("wide-top", bench -> ScaleBenchmark.pairs(bench, "correlation --top-k 10"));
    workloads.put("million-top", bench -> ScaleBenchmark.million(bench, "correlation --top-k 10"));
    workloads.put("million-smooth", bench -> ScaleBenchmark.million(bench, "smooth --degree 10"));
    workloads.put(
        "million-lasso", bench -> ScaleBenchmark.million(bench, "neighborhood --lambda 0.55"));
    workloads.put(
        "python",
        bench ->
            System.out.print(
                Bench.script("notebook.py", List.of(NeighborhoodBenchmark.stockReturns(bench)))));
    workloads.put("traffic", TrafficBenchmark::run);
    workloads.put("growth", ScaleBenchmark::growth);
    workloads.put("many-events", ManyEventsBenchmark::run);
    workloads.put("cores", ScaleBenchmark::executors);
    workloads.put("start", StartBenchmark::run);
    workloads.put(
        "templates",
        bench ->
            PlantedBenchmark.size(
                bench, "--model filtered --nodes 1000 --samples 200000", "spectral-templates"));
    workloads.put(
        "heat",
        bench ->
            PlantedBenchmark.size(
                bench,
                "--model heat --nodes 200 --samples 100000 --tau 2 --noise 0.005",
                "heat-diffusion"));
    workloads.put("periods", PlantedBenchmark::periods);
    workloads.put("kernels", PlantedBenchmark::kernels);
    workloads.put("recovery", PlantedBenchmark::recovery);
    workloads.put("accuracy", AccuracyBenchmark::run);
    workloads.put("calibration", CalibrationBenchmark::careful);
    workloads.put("calibration-defaults", CalibrationBenchmark::defaults);
    return workloads;
  }

  public static void main(String[] words) throws Exception {
    Map<String, Workload> workloads = workloads();
    List<String> chosen = new ArrayList<>(List.of(words));
    boolean alone = chosen.remove("--alone");
    if (chosen.isEmpty()) {
      chosen.addAll(workloads.keySet());
    }
    if (!workloads.keySet().containsAll(chosen)) {
      System.err.println("error: the workloads are " + String.join(", ", workloads.keySet()));
      System.exit(2);
    }
    try (Bench bench = new Bench(alone)) {
      System.out.println(
          "| work | Edgewise | peer | peer's time | ratio | Edgewise's error | peer's error |");
      System.out.println("| --- | --- | --- | --- | --- | --- | --- |");
      for (String name : chosen) {
        Objects.requireNonNull(workloads.get(name)).run(bench);
      }
    } finally {
      SparkStart.stop();
    }
  }
}
