package dev.edgewise.jobs.workflows.learn;

import dev.edgewise.factors.LatentGlasso;
import dev.edgewise.graph.EdgePrior;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.fit.FitContext;
import dev.edgewise.jobs.fit.GraphResult;
import dev.edgewise.jobs.fit.PenalizedFit;
import dev.edgewise.jobs.fit.PenaltyOptions;
import dev.edgewise.jobs.fit.problems.GramData;
import dev.edgewise.jobs.fit.problems.PrecisionProblem;
import dev.edgewise.jobs.methods.statistical.GlassoMethod;
import dev.edgewise.jobs.statistics.FactorInput;
import dev.edgewise.jobs.statistics.moments.SampleMoments;
import dev.edgewise.jobs.table.GraphTables;
import dev.edgewise.linalg.Gram;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.precision.Glasso;
import dev.edgewise.precision.Precision;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;

/**
 * {@code glasso} with factors, as one convex problem. The remainder that any method would get gives
 * it the number of factors, the nodes' scales, a start, and the moments on which graphs are scored.
 */
final class LatentGlassoFit {
  /** Half of them are the steps from which the solver extrapolates. */
  private static final int MATRICES = 25;

  private LatentGlassoFit() {}

  static GraphResult fit(
      GlassoMethod method, FactorOptions options, FactorInput input, FitContext context)
      throws IOException {
    SampleMoments remainder = method.statistic().compute(input, context.base());
    if (input.loadings().length == 0) {
      return options.report(method.fit(remainder, context), input.loadings(), context.journal());
    }
    PenaltyOptions penalty = method.penalty();
    Refusal.checkRange(!penalty.isZero(), "--lambda", "above 0 with --factors", 0);
    List<String> nodes = remainder.nodes();
    context.base().checkDense(MATRICES, nodes.size(), "use 'learn neighborhood'.");
    GramData data = GramData.of(remainder, method.scaling(), context);
    Gram gram = data.gram();
    double[] scales = remainder.moments().scales(data.standardize());
    EdgePrior prior = method.priors().prior(nodes, false, context);
    if (penalty.isOpen() && context.selection().select() == null) {
      prior = LatentGlasso.screened(prior, gram, remainder.evidence().effective());
      context
          .journal()
          .notice(
              "only pairs that pass a test once the factors are removed may be edges. With --select"
                  + " or --lambda, all may.");
    }
    LatentGlasso latent =
        new LatentGlasso(
            new Glasso(
                prior, method.penalizeDiagonal(), false, penalty.stopping(), Integer.MAX_VALUE),
            times(input.loadings(), Arrays.stream(scales).map(scale -> 1 / scale).toArray()));
    PenalizedFit<Precision> fitted =
        penalty.fit(
            PrecisionProblem.of(
                data, gram, latent, Precision::partialCorrelations, method.ebicRefit()),
            nodes,
            context);
    LatentGlasso.LowRank lowRank = latent.lowRank(gram, fitted.fit());
    return options
        .report(
            fitted.result(
                nodes,
                remainder.moments().count(),
                GraphTables.coefficients(nodes, fitted.fit().lower()),
                context.journal()),
            times(lowRank.loadings(), scales),
            context.journal())
        .withFact("trace_penalty", lowRank.penalty())
        .withRemark("penalty on the factors: gamma = " + Words.number(lowRank.penalty()));
  }

  private static double[][] times(double[][] rows, double[] factors) {
    return Arrays.stream(rows).map(row -> Vectors.times(row, factors)).toArray(double[][]::new);
  }
}
