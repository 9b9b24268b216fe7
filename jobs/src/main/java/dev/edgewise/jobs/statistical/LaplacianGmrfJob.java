package dev.edgewise.jobs.statistical;

import dev.edgewise.graph.EdgePrior;
import dev.edgewise.jobs.cli.Run;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.learning.Evidence;
import dev.edgewise.jobs.learning.FitOptions;
import dev.edgewise.jobs.learning.Fitted;
import dev.edgewise.jobs.learning.Fitter;
import dev.edgewise.jobs.learning.ResultOptions;
import dev.edgewise.jobs.learning.Scaling;
import dev.edgewise.jobs.moments.SignalOptions;
import dev.edgewise.jobs.moments.Summary;
import dev.edgewise.jobs.output.Destination;
import dev.edgewise.jobs.output.GraphTables;
import dev.edgewise.jobs.periods.Method;
import dev.edgewise.linalg.Gram;
import dev.edgewise.pairs.PairList;
import dev.edgewise.precision.LaplacianGmrf;
import dev.edgewise.precision.Precision;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** A Gaussian model with a Laplacian or an M-matrix as its precision. */
@Command(
    name = "laplacian-gmrf",
    description =
        "Positive weights, from a Gaussian model whose precision matrix is a graph Laplacian."
            + " Undirected.",
    footer =
        "  edgewise learn laplacian-gmrf --input signals.csv --output result --model generalized")
public final class LaplacianGmrfJob implements Method {
  /** The covariance twice, the inverse, two for products, and room to spare. */
  private static final int MATRICES = 8;

  private static final double WIDEST_UNITS = 1e4;

  @Mixin private SignalOptions input = new SignalOptions();
  @Mixin private ResultOptions result = new ResultOptions();

  @Option(
      names = "--model",
      paramLabel = "MODEL",
      description =
          "combinatorial: a Laplacian. loaded: plus a multiple of the identity. generalized: any"
              + " M-matrix. Default: combinatorial.")
  private LaplacianGmrf.Model model = LaplacianGmrf.Model.COMBINATORIAL;

  @Option(
      names = "--penalty",
      paramLabel = "FORM",
      description =
          "none, l1, or mcp, which spares strong edges. Default: mcp for a combinatorial model,"
              + " else l1.")
  private LaplacianGmrf.@Nullable Penalty penalty;

  @Option(
      names = "--allowed-edges",
      paramLabel = "PATH",
      description =
          "The only pairs that may be edges: a table of src and dst, a result, or a matrix.")
  private @Nullable String allowedFile;

  @Mixin private Scaling scaling = new Scaling();
  @Mixin private FitOptions fitting = new FitOptions();

  @Override
  public void run(Run run) throws IOException {
    if (penalty == LaplacianGmrf.Penalty.NONE) {
      Refusal.checkApplies(
          !fitting.isGiven(), "--lambda, --edges or --select", "--penalty l1 or mcp");
      fitting.withoutPenalty();
    }
    Fitter fitter = fitting.check(2);
    LaplacianGmrf.Penalty form = form(fitter.choice() == Fitter.Choice.LAMBDA);
    run.resolved("penalty", form);
    Destination destination = result.claim(run, input.path(), allowedFile);
    Summary summary = input.summarise(run, fitter.needs().withDense(MATRICES));
    List<String> nodes = summary.nodes();
    Evidence evidence = Evidence.of(run, summary, scaling);
    Gram gram = evidence.gram();
    LaplacianGmrf method = new LaplacianGmrf(model, form, allowed(run, nodes), fitting.stopping());
    int[] twins = method.twins(gram, fitter.choice() != Fitter.Choice.LAMBDA || fitter.value() > 0);
    if (twins.length > 0) {
      throw new Refusal(
          Words.quote(nodes.get(twins[0]))
              + " and "
              + Words.quote(nodes.get(twins[1]))
              + " carry the same signal, so the weight between them would be infinite. Leave one"
              + " out with --exclude, or use --penalty l1 with a --lambda above 0.");
    }
    double[] deviations =
        Arrays.stream(gram.deviations()).filter(deviation -> deviation > 0).sorted().toArray();
    if (model != LaplacianGmrf.Model.GENERALIZED
        && deviations.length > 0
        && deviations[deviations.length - 1] > WIDEST_UNITS * deviations[0]) {
      run.journal()
          .warn(
              "the nodes' deviations differ over ten-thousandfold. A Laplacian compares nodes in"
                  + " one unit, and may be beyond double precision here: use --standardize true.");
    }
    if (form == LaplacianGmrf.Penalty.MCP
        && model != LaplacianGmrf.Model.GENERALIZED
        && fitter.choice() == Fitter.Choice.LAMBDA
        && fitter.value() > 1) {
      run.journal()
          .warn(
              "above 1, mcp shrinks all weights alike and gives more edges, not fewer. Use a"
                  + " --lambda below 1.");
    }
    PrecisionProblem problem =
        PrecisionProblem.of(
            evidence, gram, method, Precision::weights, form == LaplacianGmrf.Penalty.L1);
    Fitted<Precision> fitted =
        run.journal()
            .stage("solve", () -> result.continuing(run, fitter, nodes).fit(problem, null));
    String remark = fitting.report(run, fitted);
    result.write(
        run,
        destination,
        summary.usualFormat(),
        fitted.learned(
            nodes,
            summary.moments().count(),
            GraphTables.coefficients(nodes, fitted.fit().lower()),
            form == LaplacianGmrf.Penalty.NONE ? "penalty: none" : remark));
  }

  private LaplacianGmrf.Penalty form(boolean fixed) {
    boolean combinatorial = model == LaplacianGmrf.Model.COMBINATORIAL;
    if (penalty == LaplacianGmrf.Penalty.L1 && combinatorial && !fixed) {
      throw new Refusal(
          "a larger l1 penalty makes a combinatorial Laplacian denser, not sparser, so there is"
              + " none to choose. Use --penalty mcp, or give --lambda.");
    }
    return Objects.requireNonNullElse(
        penalty, combinatorial ? LaplacianGmrf.Penalty.MCP : LaplacianGmrf.Penalty.L1);
  }

  private EdgePrior allowed(Run run, List<String> nodes) throws IOException {
    if (allowedFile == null) {
      return EdgePrior.NONE;
    }
    PairList listed = PairFile.read(run, "--allowed-edges", allowedFile, nodes);
    PairList pairs =
        listed.select(
            IntStream.range(0, listed.size()).filter(at -> listed.value(at) != 0).toArray());
    if (pairs.size() == 0) {
      throw new Refusal("--allowed-edges allows no pair of nodes. List those that may be edges.");
    }
    return pairs.prior(nodes.size(), Double.POSITIVE_INFINITY);
  }
}
