package dev.edgewise.jobs.methods.statistical;

import dev.edgewise.jobs.diagnostics.Finding;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.fit.ChanceCheck;
import dev.edgewise.jobs.fit.CoupledMethod;
import dev.edgewise.jobs.fit.DataProfile;
import dev.edgewise.jobs.fit.EdgePenalties;
import dev.edgewise.jobs.fit.FitContext;
import dev.edgewise.jobs.fit.GraphResult;
import dev.edgewise.jobs.fit.Method;
import dev.edgewise.jobs.fit.PenalizedCoupling;
import dev.edgewise.jobs.fit.PenalizedFit;
import dev.edgewise.jobs.fit.PenaltyOptions;
import dev.edgewise.jobs.fit.Scaling;
import dev.edgewise.jobs.fit.problems.GramData;
import dev.edgewise.jobs.fit.problems.PrecisionProblem;
import dev.edgewise.jobs.options.Command;
import dev.edgewise.jobs.options.Group;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.statistics.Statistic;
import dev.edgewise.jobs.statistics.moments.NodeMoments;
import dev.edgewise.jobs.statistics.moments.SampleMoments;
import dev.edgewise.jobs.table.GraphTables;
import dev.edgewise.linalg.Gram;
import dev.edgewise.moments.Moments;
import dev.edgewise.precision.LaplacianGmrf;
import dev.edgewise.precision.LaplacianLayer;
import dev.edgewise.precision.Precision;
import dev.edgewise.solving.Layer;
import java.io.IOException;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.apache.spark.ml.Model;
import org.jspecify.annotations.Nullable;

/** A Gaussian model with a Laplacian or an M-matrix as its precision. */
@Command(
    name = "laplacian-gmrf",
    help =
        "Positive weights, from a Gaussian model whose precision matrix is a graph Laplacian."
            + " Undirected.",
    examples = "--input signals.csv --output result --model generalized")
public record LaplacianGmrfMethod(
    @Option(
            label = "MODEL",
            usual = "combinatorial",
            help =
                "combinatorial: a Laplacian. loaded: plus a multiple of the identity. generalized:"
                    + " any M-matrix.")
        LaplacianGmrf.Model model,
    @Option(
            name = "penalty",
            label = "FORM",
            help =
                "none, l1, or mcp, which spares strong edges. Default: mcp for a combinatorial"
                    + " model, else l1.")
        LaplacianGmrf.@Nullable Penalty form,
    @Group Scaling scaling,
    @Group EdgePenalties priors,
    @Group PenaltyOptions penalty)
    implements Method<SampleMoments>, Method.Penalized, Method.Compared, CoupledMethod {
  /** The covariance twice, the inverse, two for products, and room to spare. */
  private static final int MATRICES = 8;

  private static final double WIDEST_UNITS = 1e4;
  private static final String PENALIZED = "--penalty l1 or mcp";

  public LaplacianGmrfMethod {
    boolean combinatorial = model == LaplacianGmrf.Model.COMBINATORIAL;
    if (form == LaplacianGmrf.Penalty.NONE) {
      Refusal.checkApplies(
          penalty.isOpen() && priors.penaltyWeights() == null,
          "--lambda, --edges or --penalty-weights",
          PENALIZED);
      penalty = new PenaltyOptions(0.0, penalty.count(), penalty.ebicGamma(), penalty.solver());
    }
    if (form == LaplacianGmrf.Penalty.L1 && combinatorial && penalty.lambda() == null) {
      throw new Refusal(
          "a larger l1 penalty makes a combinatorial Laplacian denser, not sparser, so there is"
              + " none to choose. Use --penalty mcp, or give --lambda.");
    }
  }

  @Override
  public Statistic<SampleMoments> statistic() {
    return Statistic.moments(penalty.needs().withDense(MATRICES));
  }

  @Override
  public Set<Finding.Code> tolerates() {
    return model == LaplacianGmrf.Model.GENERALIZED ? Set.of() : COMMON_MODE;
  }

  @Override
  public GraphResult fit(SampleMoments signals, FitContext context) throws IOException {
    List<String> nodes = signals.nodes();
    PenalizedFit<Precision> fitted =
        penalty.fit(problem(signals, method(nodes, context), context), nodes, context);
    ChanceCheck.check(signals, fitted.graph(), context.journal());
    return fitted.result(
        nodes,
        signals.moments().count(),
        GraphTables.coefficients(nodes, fitted.fit().lower()),
        context.journal());
  }

  @Override
  public boolean suits(DataProfile data) {
    return false;
  }

  @Override
  public Model couple(List<NodeMoments> periods, FitContext context) throws IOException {
    NodeMoments pooled = CoupledMethod.pooled(periods, scaling.standardize());
    LaplacianGmrf method = method(pooled.nodes(), context);
    return new PenalizedCoupling<>(
        penalty,
        problem(SampleMoments.of(pooled), method, context),
        periods.size(),
        scaling.standardize(),
        context) {
      @Override
      public double[] start() {
        return LaplacianLayer.start(together, pooled.moments());
      }

      @Override
      protected Layer layer(Gram gram, Moments whole, double lambda) {
        return LaplacianLayer.of(method, gram.dense(), whole, pooled.moments(), lambda);
      }

      @Override
      public GraphResult result(
          NodeMoments period, double[] solution, double floor, boolean trimmed) {
        Precision fit =
            LaplacianLayer.precision(
                CoupledMethod.cleared(solution, node -> floor), pooled.moments());
        return result(period, fit.weights(), fit.lower(), trimmed);
      }
    };
  }

  private LaplacianGmrf method(List<String> nodes, FitContext context) throws IOException {
    Refusal.checkApplies(
        form != LaplacianGmrf.Penalty.NONE || context.selection().select() == null,
        "--select",
        PENALIZED);
    LaplacianGmrf.Penalty used =
        Objects.requireNonNullElse(
            form,
            model == LaplacianGmrf.Model.COMBINATORIAL
                ? LaplacianGmrf.Penalty.MCP
                : LaplacianGmrf.Penalty.L1);
    context.journal().resolved("penalty", used);
    if (used == LaplacianGmrf.Penalty.MCP
        && model != LaplacianGmrf.Model.GENERALIZED
        && Objects.requireNonNullElse(penalty.lambda(), 0.0) > 1) {
      context
          .journal()
          .warn(
              "above 1, mcp shrinks all weights alike and gives more edges, not fewer. Use a"
                  + " --lambda below 1.");
    }
    return new LaplacianGmrf(model, used, priors.prior(nodes, false, context), penalty.stopping());
  }

  private PrecisionProblem problem(
      SampleMoments signals, LaplacianGmrf method, FitContext context) {
    GramData data = GramData.of(signals, scaling, context);
    Gram gram = data.gram();
    int[] twins = method.twins(gram, !penalty.isZero());
    if (twins.length > 0) {
      throw new Refusal(
          Words.quote(signals.nodes().get(twins[0]))
              + " and "
              + Words.quote(signals.nodes().get(twins[1]))
              + " carry the same signal, so the weight between them would be infinite. Leave one"
              + " out with --exclude, or use --penalty l1 with a --lambda above 0.");
    }
    DoubleSummaryStatistics deviations =
        Arrays.stream(gram.deviations()).filter(deviation -> deviation > 0).summaryStatistics();
    if (model != LaplacianGmrf.Model.GENERALIZED
        && deviations.getMax() > WIDEST_UNITS * deviations.getMin()) {
      context
          .journal()
          .warn(
              "the nodes' deviations differ over ten-thousandfold. A Laplacian compares nodes in"
                  + " one unit, and may be beyond double precision here: use --standardize true.");
    }
    return PrecisionProblem.of(
        data, gram, method, Precision::weights, method.penalty() == LaplacianGmrf.Penalty.L1);
  }
}
