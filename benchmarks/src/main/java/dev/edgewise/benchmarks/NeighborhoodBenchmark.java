package dev.edgewise.benchmarks;

import dev.edgewise.graph.Graph;
import dev.edgewise.graph.Rule;
import dev.edgewise.jobs.fit.SolverOptions;
import dev.edgewise.jobs.fit.problems.FanOut;
import dev.edgewise.lasso.Fit;
import dev.edgewise.linalg.Backend;
import dev.edgewise.linalg.Gram;
import dev.edgewise.linalg.SparseVector;
import dev.edgewise.moments.MomentsAccumulator;
import dev.edgewise.statistical.Neighborhood;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The graphs at 20 penalties, from signals in memory, as huge returns them: correlations, lassos on
 * Spark, and edges.
 */
final class NeighborhoodBenchmark {
  private static final double[] PENALTIES =
      IntStream.range(0, 20).mapToDouble(k -> 0.6 * Math.pow(0.1, k / 19.0)).toArray();

  private NeighborhoodBenchmark() {}

  private record Solved(Gram gram, List<Fit> fits, List<Graph> graphs) {}

  static void stocks(Bench bench) throws Exception {
    run(bench, "neighborhood path, S&P 500 returns, N = 452, P = 1257", stockReturns(bench));
  }

  static void random(Bench bench) throws Exception {
    run(bench, "neighborhood path, random model, N = 2000, P = 1000", randomSignals(bench));
  }

  static String stockReturns(Bench bench) throws Exception {
    String file = bench.file("stocks.csv");
    Bench.script("stocks.R", List.of(file));
    return file;
  }

  static String randomSignals(Bench bench) {
    String folder = bench.file("random");
    Bench.edgewise(
        "simulate", "--nodes", "2000", "--samples", "1000", "--overwrite", "--output", folder);
    return folder + "/signals.csv";
  }

  static Gram correlations(double[][] signals) {
    try (MomentsAccumulator accumulator =
        MomentsAccumulator.tall(signals[0].length, Backend.get())) {
      return Backend.get()
          .onAllCores(
              () -> {
                Arrays.stream(signals).forEach(accumulator::accept);
                return accumulator.moments().gram(true);
              });
    }
  }

  private static void run(Bench bench, String work, String file) throws Exception {
    double[][] signals = bench.load(file);
    Bench.Timed<Solved> ours = Bench.time(Bench.REPEATS, () -> solve(bench, signals));
    double residual =
        ours.value().fits().stream()
            .mapToDouble(fit -> residual(ours.value().gram(), fit, 0))
            .max()
            .orElseThrow();
    List<String> arguments =
        Stream.concat(
                Stream.of(file, Integer.toString(Bench.PEER_REPEATS)),
                Arrays.stream(PENALTIES).mapToObj(Double::toString))
            .toList();
    Bench.report(
        work,
        new Bench.Measure(ours.seconds(), residual),
        "huge",
        bench.peer("neighborhood.R", arguments));
  }

  private static Solved solve(Bench bench, double[][] signals) {
    int nodes = signals[0].length;
    Gram gram = correlations(signals);
    try (FanOut lassos =
        new FanOut(
            bench.engine,
            gram,
            Neighborhood.regressions(nodes),
            SolverOptions.usual().stopping())) {
      List<Fit> fits = lassos.solve(PENALTIES, null);
      return new Solved(
          gram,
          fits,
          fits.stream().map(fit -> Neighborhood.graph(fit.coefficients(), Rule.OR)).toList());
    }
  }

  /**
   * The largest violation of optimality among the predictors from {@code first} on, worked out anew
   * as the peers' is.
   */
  static double residual(Gram gram, Fit fit, int first) {
    double worst = 0;
    for (int i = 0; i < fit.coefficients().rowCount(); i++) {
      SparseVector row = fit.coefficients().row(i);
      for (int j = first; j < gram.size(); j++) {
        double gradient = -gram.entry(i, j);
        for (int k = 0; k < row.size(); k++) {
          gradient += row.values()[k] * gram.entry(row.indices()[k], j);
        }
        double b = fit.coefficients().get(i, j);
        double miss =
            b == 0
                ? Math.abs(gradient) - fit.penalty()
                : Math.abs(gradient + Math.copySign(fit.penalty(), b));
        worst = i == j ? worst : Math.max(worst, miss);
      }
    }
    return worst;
  }
}
