package dev.edgewise.jobs.methods.statistical;

import dev.edgewise.jobs.context.Context;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.fit.DataProfile;
import dev.edgewise.jobs.fit.FitContext;
import dev.edgewise.jobs.fit.GraphResult;
import dev.edgewise.jobs.fit.Method;
import dev.edgewise.jobs.fit.pairs.TestOptions;
import dev.edgewise.jobs.options.Command;
import dev.edgewise.jobs.options.Group;
import dev.edgewise.jobs.signals.Missing;
import dev.edgewise.jobs.statistics.InputRequirements;
import dev.edgewise.jobs.statistics.Statistic;
import dev.edgewise.jobs.statistics.moments.SampleMoments;
import dev.edgewise.pairs.Pairs;
import dev.edgewise.statistical.PartialCorrelations;
import java.io.IOException;
import java.util.Arrays;

/** Conditional association: moments, one inverse, then a test of every pair. */
@Command(
    name = "partial-correlation",
    help =
        "Conditional dependence, with a test of every pair. Needs more samples than nodes."
            + " Undirected.",
    examples = "--input signals.csv --output result --fdr 0.01")
public record PartialCorrelationMethod(@Group TestOptions tests)
    implements Method<TestOptions.Measured>, Method.Compared {
  /** The moments, the correlations, the inverse's triangle, the result, and room to spare. */
  private static final int MATRICES = 4;

  private static final String REMEDY = "Use 'learn glasso' or 'learn neighborhood'.";

  @Override
  public Statistic<TestOptions.Measured> statistic() {
    return (input, context) -> {
      SampleMoments signals =
          Statistic.moments(
                  InputRequirements.COVARIANCE
                      .withCount(tests.decidesByTests())
                      .withDense(MATRICES))
              .compute(input, context);
      int varying = signals.named().varying();
      if (signals.moments().count() > 0 && signals.samples() < varying + 2) {
        throw new Refusal(
            "the partial correlations of "
                + Words.count(varying, "node")
                + " need at least "
                + (varying + 2)
                + " samples, and there are "
                + Words.number(signals.samples())
                + ". "
                + REMEDY);
      }
      boolean pairwise = signals.pairCounts().length > 0;
      if (pairwise && tests.decidesByTests()) {
        throw new Refusal(
            "under --missing pairwise these tests would find many false edges, since the inverse"
                + " magnifies the mismatch between the pairs' rows. Choose edges by --top-k or"
                + " --threshold, or use 'learn glasso'.");
      }
      if (input.missing() == Missing.MEAN) {
        context
            .journal()
            .warn(
                "a node with filled gaps is not fully held fixed, so under --missing mean its"
                    + " neighbours can seem joined, and the tests are too eager.");
      }
      return TestOptions.Measured.of(
          signals,
          !pairwise,
          Pairs.of(invert(signals, REMEDY, context).matrix()),
          signals.evidence().fisherZ(varying, varying + 1));
    };
  }

  @Override
  public GraphResult fit(TestOptions.Measured measured, FitContext context) throws IOException {
    return tests.choose(measured, context);
  }

  @Override
  public boolean suits(DataProfile data) {
    return data.samplesPerNode() > 4;
  }

  /** Refuses a covariance that has no inverse, with a sentence on what to do. */
  static PartialCorrelations invert(SampleMoments signals, String remedy, Context context)
      throws IOException {
    context.checkDense(MATRICES, signals.nodes().size(), "use 'learn neighborhood'.");
    PartialCorrelations partial =
        context.onDriver("solve", () -> PartialCorrelations.of(signals.moments().gram(true)));
    if (partial.dependent().length > 0) {
      throw new Refusal(
          "the covariance has no inverse, since some of these nodes are linear combinations of the"
              + " others: "
              + Words.names(
                  Arrays.stream(partial.dependent()).mapToObj(signals.nodes()::get).toList())
              + ". Leave those out with --exclude. Or: "
              + remedy);
    }
    return partial;
  }
}
