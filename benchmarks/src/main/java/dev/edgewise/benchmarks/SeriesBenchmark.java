package dev.edgewise.benchmarks;

import dev.edgewise.directed.GrangerTests;
import dev.edgewise.directed.Svarm;
import dev.edgewise.graph.EdgePrior;
import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.engine.Shared;
import dev.edgewise.jobs.fit.SolverOptions;
import dev.edgewise.jobs.fit.problems.FanOut;
import dev.edgewise.jobs.methods.directed.GrangerScan;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.statistics.moments.NodeMoments;
import dev.edgewise.jobs.statistics.moments.SampleMoments;
import dev.edgewise.jobs.statistics.series.SeriesMoments;
import dev.edgewise.lasso.Fit;
import dev.edgewise.lasso.Regression;
import dev.edgewise.linalg.Backend;
import dev.edgewise.linalg.Gram;
import dev.edgewise.moments.LaggedAccumulator;
import dev.edgewise.moments.Moments;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Lagged models from a series in memory, the lagged moments included. */
final class SeriesBenchmark {
  private static final int LAGS = 3;
  private static final double PENALTY = 0.02;

  private SeriesBenchmark() {}

  private record Solved(Gram gram, Fit fit) {}

  static void svarm(Bench bench) throws Exception {
    String file = simulate(bench, 500, 20_000);
    double[][] series = bench.load(file);
    List<Regression> regressions = new Svarm(500, LAGS, false, false).regressions();
    Bench.Timed<Solved> ours =
        Bench.time(
            Bench.REPEATS,
            () -> {
              Gram gram = windows(bench, series).gram(true);
              try (FanOut lassos =
                  new FanOut(bench.threads, gram, regressions, SolverOptions.usual().stopping())) {
                return new Solved(gram, lassos.solve(new double[] {PENALTY}, null).get(0));
              }
            });
    Bench.Measure peer =
        bench.peer(
            "series.py",
            List.of(
                "svarm",
                file,
                Integer.toString(LAGS),
                Integer.toString(Bench.PEER_REPEATS),
                Double.toString(PENALTY)));
    Bench.report(
        "svarm lasso, N = 500, L = 3, P = 20000",
        new Bench.Measure(
            ours.seconds(),
            NeighborhoodBenchmark.residual(ours.value().gram(), ours.value().fit(), 500)),
        "scikit-learn",
        peer);
  }

  /** The peer's error is the largest relative difference of the two sides' p-values. */
  static void granger(Bench bench) throws Exception {
    String file = simulate(bench, 100, 5000);
    double[][] series = bench.load(file);
    List<String> nodes = bench.table(file).columns().stream().map(Column::name).toList();
    Bench.Timed<GrangerTests> ours =
        Bench.time(
            Bench.REPEATS,
            () -> {
              Moments windows = windows(bench, series);
              try (GrangerScan scan =
                  GrangerScan.of(
                      bench.threads,
                      SeriesMoments.of(SampleMoments.of(new NodeMoments(nodes, windows, 0))),
                      true,
                      EdgePrior.NONE)) {
                return scan.collect(1, Integer.MAX_VALUE);
              }
            });
    Graph pairs = ours.value().candidates();
    Path found =
        Files.write(
            Path.of(bench.file("p-values.csv")),
            IntStream.range(0, pairs.edgeCount())
                .mapToObj(
                    e ->
                        pairs.sources()[e]
                            + ","
                            + pairs.targets()[e]
                            + ","
                            + ours.value().pValues()[e])
                .toList());
    Bench.report(
        "pairwise Granger, N = 100, L = 3, P = 5000",
        new Bench.Measure(ours.seconds(), Double.NaN),
        "statsmodels",
        bench.peer(
            "series.py", List.of("granger", file, Integer.toString(LAGS), "1", found.toString())));
  }

  private static String simulate(Bench bench, int nodes, int samples) {
    String folder = bench.file("series-" + nodes);
    Bench.edgewise(
        "simulate",
        "--model",
        "var",
        "--lags",
        Integer.toString(LAGS),
        "--nodes",
        Integer.toString(nodes),
        "--samples",
        Integer.toString(samples),
        "--output",
        folder);
    return folder + "/signals.csv";
  }

  /** Each core sums a stretch, as in a scan. */
  private static Moments windows(Bench bench, double[][] series) {
    int parts = bench.threads.resources().slots();
    try (Shared<double[][]> rows = bench.threads.share(series)) {
      return bench
          .threads
          .numbers(parts)
          .map(
              (index, part) -> {
                double[][] all = rows.get();
                try (LaggedAccumulator accumulator =
                    LaggedAccumulator.tall(all[0].length, LAGS, Backend.get())) {
                  Arrays.stream(
                          all,
                          Math.max(0, part * all.length / parts - LAGS),
                          (part + 1) * all.length / parts)
                      .forEach(accumulator::accept);
                  return accumulator.moments();
                }
              })
          .reduce("summing windows", Moments::merge, 1);
    }
  }
}
