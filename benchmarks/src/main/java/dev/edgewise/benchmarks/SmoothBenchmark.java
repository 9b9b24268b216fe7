package dev.edgewise.benchmarks;

import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.fit.SolverOptions;
import dev.edgewise.linalg.Backend;
import dev.edgewise.linalg.DenseGram;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.moments.Distances;
import dev.edgewise.moments.MomentsAccumulator;
import dev.edgewise.pairs.Pairs;
import dev.edgewise.smooth.Smooth;
import dev.edgewise.smooth.SmoothModel;
import dev.edgewise.solving.Stopping;
import java.util.Arrays;
import java.util.List;

/**
 * The log-degree model from distances in memory, at the alpha and beta that give degree 10. The
 * search for them is timed apart.
 */
final class SmoothBenchmark {
  private SmoothBenchmark() {}

  static void run(Bench bench) throws Exception {
    String folder = bench.file("smooth");
    Bench.edgewise(
        "simulate",
        "--model",
        "smooth",
        "--degree",
        "10",
        "--nodes",
        "2000",
        "--samples",
        "200",
        "--output",
        folder);
    String file = folder + "/signals.csv";
    Pairs distances;
    try (MomentsAccumulator accumulator = MomentsAccumulator.tall(2000, Backend.get())) {
      Arrays.stream(bench.load(file)).forEach(accumulator::accept);
      distances =
          Pairs.of(new DenseGram(Distances.of(accumulator.moments(), false).pairs().dense()));
    }
    Stopping stopping = SolverOptions.usual().stopping();
    Bench.Timed<Smooth.Solution> tuned =
        Bench.time(
            Bench.REPEATS,
            () ->
                new Smooth(SmoothModel.LOG_DEGREE, Double.NaN, Double.NaN, 10, stopping)
                    .learn(distances));
    double beta = tuned.value().beta();
    Bench.Timed<Smooth.Solution> fixed =
        Bench.time(
            Bench.REPEATS,
            () ->
                new Smooth(SmoothModel.LOG_DEGREE, beta, beta, Double.NaN, stopping)
                    .learn(distances));
    Graph graph = fixed.value().graph();
    double[] weights = graph.weights();
    double objective =
        2 * Vectors.dot(weights, fixed.value().distances(), 0, weights.length) / beta
            - Arrays.stream(graph.strengths()).map(Math::log).sum()
            + Vectors.dot(weights, weights, 0, weights.length);
    Bench.Measure peer =
        bench.peer("smooth.py", List.of(file, Double.toString(beta), Double.toString(objective)));
    Bench.report(
        "log-degree, N = 2000, degree 10",
        new Bench.Measure(fixed.seconds(), fixed.value().certificate().residual()),
        "primal-dual in NumPy",
        peer);
    Bench.report(
        "the same with the search for the degree",
        new Bench.Measure(tuned.seconds(), tuned.value().certificate().residual()),
        "the same, given beta",
        peer);
  }
}
