package dev.edgewise.benchmarks;

/** The graphical lasso on one component that no dense solver could hold, beside the lassos. */
final class WideGlassoBenchmark {
  private static final int NODES = 100_000;
  private static final int SAMPLES = 500;

  private WideGlassoBenchmark() {}

  static void run(Bench bench) throws Exception {
    compare(bench, "lattice", 0.25, ScaleBenchmark.write(bench, NODES, SAMPLES));
    String planted = bench.file("planted");
    Bench.edgewise(
        "simulate", "--overwrite", "--nodes=" + NODES, "--samples=" + SAMPLES, "--output", planted);
    compare(bench, "random graph", 0.2, planted);
  }

  private static void compare(Bench bench, String graph, double penalty, String file)
      throws Exception {
    Launch glasso = Launch.run(bench, "8g", "learn glasso --strict --lambda " + penalty, file);
    Launch lassos = Launch.run(bench, "8g", "learn neighborhood --lambda " + penalty, file);
    Bench.report(
        "glasso, " + graph + ", N = 100,000, P = 500" + glasso.memory(),
        new Bench.Measure(glasso.seconds(), glasso.residual()),
        "neighborhood" + lassos.memory(),
        new Bench.Measure(lassos.seconds(), lassos.residual()));
  }
}
