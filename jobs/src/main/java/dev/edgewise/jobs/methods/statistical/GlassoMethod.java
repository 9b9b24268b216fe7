package dev.edgewise.jobs.methods.statistical;

import dev.edgewise.coupled.Coupling;
import dev.edgewise.inference.EdgeModel;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.engine.Resources;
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
import dev.edgewise.jobs.fit.pairs.EdgeTestOptions;
import dev.edgewise.jobs.fit.pairs.EdgeTests;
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
import dev.edgewise.precision.Glasso;
import dev.edgewise.precision.Precision;
import dev.edgewise.precision.PrecisionLayer;
import dev.edgewise.precision.SparseGlasso;
import dev.edgewise.solving.Layer;
import java.io.IOException;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.apache.spark.ml.Model;

/** The graphical lasso: moments, then a precision matrix, component by component. */
@Command(
    name = "glasso",
    help = "Conditional dependence, by the graphical lasso's sparse precision matrix. Undirected.",
    examples = "--input signals.csv --output result --select stars")
public record GlassoMethod(
    @Option(help = "Penalise the diagonal too, as R's glasso and huge do.")
        boolean penalizeDiagonal,
    @Option(
            label = "true|false",
            usual = "true",
            help =
                "Score a graph by least squares on its edges. With false, by the shrunken matrix,"
                    + " as huge does.")
        boolean ebicRefit,
    @Group Scaling scaling,
    @Group EdgePenalties priors,
    @Group PenaltyOptions penalty,
    @Group EdgeTestOptions tests)
    implements Method<SampleMoments>, Method.Penalized, Method.Compared, CoupledMethod {
  /** Of a component's size: its covariance, the dual, the inverse, and room to spare. */
  private static final int MATRICES = 5;

  public GlassoMethod {
    tests.check(priors, penalty);
    tests.refuse(penalizeDiagonal, "--penalize-diagonal");
  }

  @Override
  public Statistic<SampleMoments> statistic() {
    return tests.moments(penalty.needs().spreading(!penalty.isZero()));
  }

  @Override
  public GraphResult fit(SampleMoments signals, FitContext context) throws IOException {
    List<String> nodes = signals.nodes();
    if (tests.isGiven()) {
      EdgeModel model =
          EdgeModel.undirected(
              EdgeModel.Kind.PARTIAL_CORRELATION,
              nodes.size(),
              priors.prior(nodes, false, context));
      return new EdgeTests(tests, penalty, context).of(signals, model, scaling.standardize());
    }
    Resources resources = context.engine().resources();
    Glasso glasso =
        glasso(
            nodes, (int) Math.sqrt((double) resources.heap() / (Double.BYTES * MATRICES)), context);
    // With pairs barred, a singular covariance may have a maximum all the same.
    if (penalty.isZero() && priors.limits().prior(nodes, false, context).isEmpty()) {
      PartialCorrelationMethod.invert(signals, "Use a --lambda above 0.", context.base());
    }
    try {
      PrecisionProblem dense =
          context.base().stage("solve", () -> problem(signals, glasso, context));
      PenalizedFit<Precision> fitted =
          penalty.fit(
              penalty.lambda() == null ? dense : dense.withLargeComponents(glasso), nodes, context);
      GraphResult result =
          fitted.result(
              nodes,
              signals.moments().count(),
              GraphTables.coefficients(nodes, fitted.fit().lower()),
              context.journal());
      double gap = fitted.fit().gap();
      return Double.isNaN(gap) ? result : result.withFact("duality_gap", gap);
    } catch (Glasso.TooLarge e) {
      throw refusal(
          e, resources, "give --lambda without --stability, so that the sparse solver can run");
    } catch (SparseGlasso.TooDense e) {
      throw refusal(e, resources, "use a larger --lambda");
    }
  }

  private static Refusal refusal(RuntimeException cause, Resources resources, String remedy) {
    return new Refusal(
        cause.getMessage()
            + ". "
            + resources.advice()
            + ", "
            + remedy
            + ", or use 'learn neighborhood'.",
        cause);
  }

  @Override
  public boolean suits(DataProfile data) {
    return data.nodes() <= 1000;
  }

  @Override
  public Set<Coupling.Kind> couplings() {
    return EnumSet.allOf(Coupling.Kind.class);
  }

  @Override
  public Model couple(List<NodeMoments> periods, FitContext context) throws IOException {
    tests.refuse(true, "--coupling");
    Refusal.checkRange(!penalty.isZero(), "--lambda", "above 0 with coupled periods", 0);
    NodeMoments pooled = CoupledMethod.pooled(periods, scaling.standardize());
    Glasso glasso = glasso(pooled.nodes(), Integer.MAX_VALUE, context);
    return new PenalizedCoupling<>(
        penalty,
        problem(SampleMoments.of(pooled), glasso, context),
        periods.size(),
        scaling.standardize(),
        context) {
      @Override
      public double[] start() {
        return PrecisionLayer.start(together, pooled.moments());
      }

      @Override
      protected Layer layer(Gram gram, Moments whole, double lambda) {
        return PrecisionLayer.of(glasso, gram.dense(), whole, pooled.moments(), lambda);
      }

      @Override
      public GraphResult result(
          NodeMoments period, double[] solution, double floor, boolean trimmed) {
        Precision fit =
            PrecisionLayer.precision(
                CoupledMethod.cleared(solution, node -> floor), pooled.moments());
        return result(period, fit.partialCorrelations(), fit.lower(), trimmed);
      }
    };
  }

  private Glasso glasso(List<String> nodes, int largestComponent, FitContext context)
      throws IOException {
    return new Glasso(
        priors.prior(nodes, false, context),
        penalizeDiagonal,
        false,
        penalty.stopping(),
        largestComponent);
  }

  private PrecisionProblem problem(SampleMoments signals, Glasso glasso, FitContext context) {
    // A given penalty needs no score, so it is spared the refit.
    return PrecisionProblem.of(
        GramData.of(signals, scaling, context), glasso, ebicRefit && penalty.lambda() == null);
  }
}
