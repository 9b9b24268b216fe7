package dev.edgewise.jobs.smooth;

import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.cli.Run;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.learning.SolverOptions;
import dev.edgewise.jobs.moments.Summary;
import dev.edgewise.jobs.periods.Coupled;
import dev.edgewise.linalg.Backend;
import dev.edgewise.linalg.Packed;
import dev.edgewise.smooth.AllPairs;
import dev.edgewise.smooth.Alternated;
import dev.edgewise.smooth.FactorAnalysis;
import dev.edgewise.smooth.FactorLayer;
import java.io.IOException;
import java.util.List;
import org.apache.spark.ml.Model;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** A graph and denoised signals in turn, from the distances alone. */
@Command(
    name = "factor-analysis",
    description =
        "A graph on which noisy signals are smooth once denoised, with those signals. Undirected.",
    footer = "  edgewise learn factor-analysis --input sensors.csv --output result --write-signals")
public final class FactorAnalysisJob implements Coupled {
  /** The moments, two sets of distances, the filter and its products. */
  static final int MATRICES = 8;

  @Mixin private DistanceOptions options = new DistanceOptions();

  @Option(
      names = "--alpha",
      paramLabel = "X",
      description = "How strongly the signals are smoothed. Default: 0.1.")
  private double alpha = 0.1;

  @Mixin private DensityOptions density = new DensityOptions();

  @Option(names = "--write-signals", description = "Also write the denoised signals.")
  private boolean writeSignals;

  @Mixin private SolverOptions solver = new SolverOptions();

  @Override
  public void run(Run run) throws IOException {
    check();
    if (writeSignals) {
      options.checkSignalsWritable(run);
    }
    DistanceOptions.Measured measured =
        options.measure(run, writeSignals ? "--write-signals" : "", MATRICES);
    double degree = density.degree(run, measured.nodes().size());
    FactorAnalysis model = new FactorAnalysis(alpha, solver.stopping());
    double[][] distances = measured.distances().dense();
    double beta =
        Double.isNaN(degree)
            ? density.beta()
            : run.journal()
                .stage(
                    "tune", () -> Backend.get().onAllCores(() -> model.betaFor(distances, degree)));
    Alternated found =
        run.journal()
            .stage("solve", () -> Backend.get().onAllCores(() -> model.learn(distances, beta)));
    solver.judge(found.certificate(), run.journal());
    options.write(
        run, measured, found, alpha, writeSignals, density.report(run, found.graph(), beta));
  }

  /** Beyond this range the denoised distances would have few correct digits. */
  static void checkAlpha(double alpha) {
    Refusal.checkRange(alpha >= 1e-12 && alpha <= 1e4, "--alpha", "from 1e-12 to 10000", alpha);
  }

  @Override
  public void check() {
    density.check();
    solver.check();
    checkAlpha(alpha);
  }

  @Override
  public boolean usesDistances() {
    return true;
  }

  /** Beta is that for the periods' mean distances. */
  @Override
  public Model couple(Run run, List<Summary> periods) {
    Refusal.checkWithout(!writeSignals, "--write-signals", "periods");
    double[][] mean = options.meanDistances(periods);
    FactorAnalysis model = new FactorAnalysis(alpha, solver.stopping());
    double degree = density.degree(run, mean.length);
    double beta = Double.isNaN(degree) ? density.beta() : model.betaFor(mean, degree);
    Refusal.checkRange(beta > 0, "--beta", "above 0 with coupled periods", 0);
    Graph together = model.learn(mean, beta).graph();
    return options.coupled(
        AllPairs.laplacian(Packed.of(together.adjacency().dense())),
        density.mostEdges(together),
        distances -> FactorLayer.of(distances, alpha, beta),
        () -> density.report(run, together, beta));
  }
}
