package dev.edgewise.jobs.fit.pairs;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.fit.EdgePenalties;
import dev.edgewise.jobs.fit.PenaltyOptions;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.statistics.InputRequirements;
import dev.edgewise.jobs.statistics.Statistic;
import dev.edgewise.jobs.statistics.moments.SampleMoments;
import dev.edgewise.pairs.Correction;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Whether tests, and not a penalty, decide on the edges of a penalised method. */
public record EdgeTestOptions(
    @Option(
            label = "Q",
            range = "(0,1]",
            help =
                "Test every pair, and keep those that are significant at this level, with p-values"
                    + " and intervals. --lambda then only sets the pilot fit.")
        @Nullable Double fdr,
    @Option(
            label = "RULE",
            help =
                "For --fdr: bh (Benjamini-Hochberg), by (Benjamini-Yekutieli), bonferroni or none."
                    + " Default: bh.")
        @Nullable Correction correction) {

  public EdgeTestOptions {
    Refusal.checkApplies(correction == null || fdr != null, "--correction", "--fdr");
  }

  public boolean isGiven() {
    return fdr != null;
  }

  /** Refuses something that was given beside the tests, and does not go with them. */
  public void refuse(boolean given, String other) {
    Refusal.checkWithout(fdr == null || !given, "--fdr", other);
  }

  /** Refuses those shared options that do not go with the tests. */
  public void check(EdgePenalties priors, PenaltyOptions penalty) {
    refuse(penalty.count().edges() != null, "--edges");
    refuse(
        penalty.ebicGamma() != PenaltyOptions.usual(penalty.solver()).ebicGamma(), "--ebic-gamma");
    refuse(priors.penaltyWeights() != null, "--penalty-weights");
  }

  /** What the tests need of the moments, or without tests what the method does. */
  public InputRequirements needs(InputRequirements otherwise) {
    return fdr == null ? otherwise : InputRequirements.COVARIANCE;
  }

  /** The same statistic. For tests, gaps may not be filled, which would leave false edges. */
  public <S> Statistic<S> guarding(Statistic<S> statistic) {
    return (input, context) -> {
      if (fdr != null) {
        input.missing().checkAmong("--fdr");
      }
      return statistic.compute(input, context);
    };
  }

  /** The moments of independent samples, as the tests or else the method need them. */
  public Statistic<SampleMoments> moments(InputRequirements otherwise) {
    return guarding(Statistic.moments(needs(otherwise)));
  }

  Significance level() {
    return new Significance(
        Objects.requireNonNull(fdr), Objects.requireNonNullElse(correction, Correction.BH));
  }
}
