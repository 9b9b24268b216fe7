package dev.edgewise.benchmarks;

import dev.edgewise.graph.EdgePrior;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.fit.SolverOptions;
import dev.edgewise.linalg.Gram;
import dev.edgewise.precision.Glasso;
import dev.edgewise.precision.Precision;
import dev.edgewise.solving.Stopping;
import java.util.List;

/**
 * The graphical lasso on a correlation matrix in memory, certificate included, at the default
 * tolerance and at one near the peers' accuracy.
 */
final class GlassoBenchmark {
  private static final double PEERS_TOLERANCE = 1e-4;

  private GlassoBenchmark() {}

  static void stocks(Bench bench) throws Exception {
    String file = NeighborhoodBenchmark.stockReturns(bench);
    run(bench, "S&P 500", file, 0.1);
    run(bench, "S&P 500", file, 0.03);
  }

  static void random(Bench bench) throws Exception {
    run(bench, "random model, N = 2000", NeighborhoodBenchmark.randomSignals(bench), 0.1);
  }

  private static void run(Bench bench, String data, String file, double penalty) throws Exception {
    Gram gram = NeighborhoodBenchmark.correlations(bench.load(file));
    Bench.Measure peer =
        bench.peer(
            "glasso.R",
            List.of(file, Integer.toString(Bench.PEER_REPEATS), Double.toString(penalty)));
    Stopping usual = SolverOptions.usual().stopping();
    for (double tolerance : new double[] {usual.tolerance(), PEERS_TOLERANCE}) {
      Glasso glasso =
          new Glasso(
              EdgePrior.NONE,
              false,
              false,
              new Stopping(tolerance, usual.maxIterations()),
              gram.size());
      Bench.Timed<Precision> ours =
          Bench.time(
              Bench.REPEATS,
              () ->
                  glasso
                      .solver(gram, bench.engine.workers("solving"))
                      .solve(new double[] {penalty}, null)
                      .get(0));
      Bench.report(
          "glasso, " + data + ", lambda " + penalty + ", --tol " + Words.number(tolerance),
          new Bench.Measure(ours.seconds(), ours.value().certificate().residual()),
          "R glassoFast",
          peer);
    }
  }
}
