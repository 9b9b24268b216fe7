package dev.edgewise.jobs.methods.statistical;

import dev.edgewise.jobs.context.Context;
import dev.edgewise.jobs.diagnostics.Finding;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.fit.DataProfile;
import dev.edgewise.jobs.fit.FitContext;
import dev.edgewise.jobs.fit.GraphResult;
import dev.edgewise.jobs.fit.Method;
import dev.edgewise.jobs.fit.pairs.TestOptions;
import dev.edgewise.jobs.options.Command;
import dev.edgewise.jobs.options.Group;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.signals.Ranks;
import dev.edgewise.jobs.statistics.Input;
import dev.edgewise.jobs.statistics.InputRequirements;
import dev.edgewise.jobs.statistics.Statistic;
import dev.edgewise.jobs.statistics.moments.SampleMoments;
import dev.edgewise.jobs.statistics.moments.SampleRows;
import dev.edgewise.moments.Marginal;
import dev.edgewise.statistical.Jaccard;
import java.io.IOException;
import java.util.Arrays;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Marginal association: moments, then a test of every pair. */
@Command(
    name = "correlation",
    help = "Which nodes vary together, directly or not, with a test of every pair. Undirected.",
    examples = "--input signals.csv --output result --top-k 5")
public record CorrelationMethod(
    @Option(
            label = "MEASURE",
            usual = "pearson",
            help =
                "pearson; spearman, on ranks; jaccard, where a value above 0 is presence; or"
                    + " mutual-information, also of categories.")
        CorrelationMethod.Measure measure,
    @Option(
            label = "B",
            range = "[2," + Marginal.MOST_LEVELS + "]",
            help =
                "For mutual-information, into how many equally full bins a continuous node is cut."
                    + " Default: from 2 to 10, by the samples.")
        @Nullable Integer bins,
    @Group TestOptions tests)
    implements Method<TestOptions.Measured>, Method.Compared {

  /** What is measured. */
  public enum Measure {
    PEARSON,
    SPEARMAN,
    JACCARD,
    MUTUAL_INFORMATION
  }

  public CorrelationMethod {
    Refusal.checkApplies(
        bins == null || measure == Measure.MUTUAL_INFORMATION,
        "--bins",
        "--measure mutual-information");
  }

  @Override
  public Statistic<TestOptions.Measured> statistic() {
    return (input, context) ->
        switch (measure) {
          case PEARSON ->
              correlations(
                  Statistic.moments(
                          InputRequirements.ANY_MATRIX
                              .withCount(tests.decidesByTests())
                              .spreading(true))
                      .compute(input, context),
                  context);
          case SPEARMAN -> correlations(ranks(input, context), context);
          case JACCARD -> overlaps(input, context);
          case MUTUAL_INFORMATION -> InformationPass.run(input, bins, context);
        };
  }

  @Override
  public GraphResult fit(TestOptions.Measured measured, FitContext context) throws IOException {
    return tests.choose(measured, context);
  }

  @Override
  public String obstacleToCrossValidation() {
    return measure == Measure.PEARSON || measure == Measure.SPEARMAN
        ? ""
        : "it scores linear predictions, and --measure " + Words.of(measure) + " is not linear";
  }

  @Override
  public Set<Finding.Code> tolerates() {
    return measure == Measure.JACCARD || measure == Measure.MUTUAL_INFORMATION
        ? Finding.Code.OF_SHAPES
        : Set.of();
  }

  @Override
  public boolean suits(DataProfile data) {
    return true;
  }

  private TestOptions.Measured correlations(SampleMoments signals, Context context)
      throws IOException {
    if (signals.samples() <= 3 && tests.decidesByTests()) {
      throw new Refusal(
          "a correlation's test needs at least 4 samples, and there are "
              + Words.number(signals.samples())
              + ". Choose edges by --threshold or --top-k.");
    }
    return TestOptions.Measured.of(
        signals,
        true,
        signals.pairs(context, true),
        signals.evidence().fisherZ(signals.named().varying(), 3));
  }

  private static SampleMoments ranks(Input input, Context context) throws IOException {
    SampleRows rows =
        input.rows(
            InputRequirements.rowsFor("--measure spearman").spreading(true), 0, true, context);
    return summed(
        rows.with(
            context.stage(
                "prepare", () -> Ranks.of(rows.signals(), rows.missing(), Ranks.Score.SHARE))),
        context);
  }

  private static TestOptions.Measured overlaps(Input input, Context context) throws IOException {
    input.missing().checkAmong("--measure jaccard");
    SampleRows rows =
        input.rows(
            InputRequirements.rowsFor("--measure jaccard").spreading(true), 0, false, context);
    context.journal().notice("a node counts as present where its value is above 0.");
    SampleMoments present =
        summed(
            rows.with(
                rows.signals()
                    .rewrite(
                        rows.signals().columns().size(),
                        (row, target) ->
                            Arrays.setAll(
                                target, k -> Double.isNaN(row[k]) ? row[k] : row[k] > 0 ? 1 : 0))),
            context);
    return TestOptions.Measured.of(
        present,
        true,
        present.pairs(context, false),
        Jaccard.of(present.moments(), rows.diagnosis(present.symptoms()).inflationOfRows()));
  }

  private static SampleMoments summed(SampleRows rows, Context context) throws IOException {
    SampleMoments moments = SampleMoments.of(context, rows, 2);
    moments.named().warnOfConstants(context.journal());
    return moments;
  }
}
