package dev.edgewise.jobs.smooth;

import dev.edgewise.jobs.cli.Run;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.learning.SolverOptions;
import dev.edgewise.jobs.moments.Summary;
import dev.edgewise.jobs.periods.Coupled;
import dev.edgewise.linalg.Backend;
import dev.edgewise.linalg.DenseGram;
import dev.edgewise.linalg.Packed;
import dev.edgewise.pairs.Pairs;
import dev.edgewise.smooth.Smooth;
import dev.edgewise.smooth.SmoothLayer;
import dev.edgewise.smooth.SmoothModel;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import org.apache.spark.ml.Model;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** A smoothness model: moments, distances, then weights on the near pairs. */
@Command(
    name = "smooth",
    description =
        "A weighted graph on which the signals vary little from node to node. Undirected.",
    footer = "  edgewise learn smooth --input temperatures.csv --output result --degree 4")
public final class SmoothJob implements Coupled {
  @Mixin private DistanceOptions options = new DistanceOptions();

  @Option(
      names = "--model",
      paramLabel = "MODEL",
      description = "log-degree, which isolates no node, or l2-degree. Default: log-degree.")
  private SmoothModel model = SmoothModel.LOG_DEGREE;

  @Mixin private DensityOptions density = new DensityOptions();

  @Option(
      names = "--alpha",
      paramLabel = "X",
      description =
          "For log-degree, the weight of the degrees' logarithms. Default: equal to a chosen beta,"
              + " else 1.")
  private @Nullable Double alpha;

  @Mixin private SolverOptions solver = new SolverOptions();

  @Override
  public void check() {
    density.check();
    solver.check();
    Refusal.checkApplies(
        alpha == null || model == SmoothModel.LOG_DEGREE, "--alpha", "--model log-degree");
    Refusal.checkRange(
        alpha == null || (alpha > 0 && Double.isFinite(alpha)),
        "--alpha",
        "finite and above 0",
        String.valueOf(alpha));
  }

  @Override
  public void run(Run run) throws IOException {
    check();
    DistanceOptions.Measured measured = options.measure(run, "", 0);
    Smooth smooth = smooth(run, measured.nodes().size());
    Smooth.Solution found =
        run.journal()
            .stage(
                "solve", () -> Backend.get().onAllCores(() -> smooth.learn(measured.distances())));
    solver.judge(found.certificate(), run.journal());
    if (found.floored()) {
      run.journal()
          .warn(
              "some nodes have the same signal, so with --beta 0 their weight would be infinite."
                  + " Their distance is taken as a thousandth of the smallest other.");
    }
    String remark = report(run, found);
    options.write(
        run,
        measured,
        measured.learned(found.graph(), found.distances(), found.certificate()).withRemark(remark));
  }

  @Override
  public boolean usesDistances() {
    return true;
  }

  @Override
  public boolean isolatesNoNode() {
    return model == SmoothModel.LOG_DEGREE;
  }

  /** Alpha and beta are those for the periods' mean distances. */
  @Override
  public Model couple(Run run, List<Summary> periods) {
    double[][] mean = options.meanDistances(periods);
    Smooth.Solution together = smooth(run, mean.length).learn(Pairs.of(new DenseGram(mean)));
    Refusal.checkRange(together.beta() > 0, "--beta", "above 0 with coupled periods", 0);
    return options.coupled(
        Packed.of(together.graph().adjacency().dense()),
        density.mostEdges(together.graph()),
        distances -> SmoothLayer.of(distances, model, together.alpha(), together.beta()),
        () -> report(run, together));
  }

  private Smooth smooth(Run run, int nodes) {
    return new Smooth(
        model,
        Objects.requireNonNullElse(alpha, Double.isNaN(density.beta()) ? Double.NaN : 1),
        density.beta(),
        density.degree(run, nodes),
        solver.stopping());
  }

  private String report(Run run, Smooth.Solution found) {
    String remark = density.report(run, found.graph(), found.beta());
    if (model != SmoothModel.LOG_DEGREE) {
      return remark;
    }
    run.resolved("alpha", found.alpha());
    return "alpha = " + Words.number(found.alpha()) + ", " + remark;
  }
}
