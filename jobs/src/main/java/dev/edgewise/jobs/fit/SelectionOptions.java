package dev.edgewise.jobs.fit;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.statistics.ResamplingNeeds;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * How the density of any method's graph is chosen from the data, and how its stability is shown.
 */
public record SelectionOptions(
    @Option(
            label = "RULE",
            settles = EdgeCount.QUESTION,
            help =
                "Choose the penalty, or else the number of edges, by cv, which is cross-validation,"
                    + " or by stars, which is by stability. A penalised method also has ebic,"
                    + " the extended Bayesian information criterion, and may have pruned, which"
                    + " then tests each edge. Default: pruned where it applies, else ebic.")
        SelectionOptions.@Nullable Rule select,
    @Option(
            label = "K",
            range = "[1,100]",
            help = "For --select cv, how many parts of the samples are predicted. Default: 5.")
        @Nullable Integer folds,
    @Option(
            range = "(0,0.5)",
            help = "For --select stars, the instability that is allowed. Default: 0.05.")
        @Nullable Double starsThreshold,
    @Option(
            label = "B",
            range = "[2,10000]",
            help = "Add the share of B random halves of the samples in which each edge is found.")
        @Nullable Integer stability,
    @Option(usual = "1", help = "The seed of any random step.") long seed) {

  /** A score to choose by. */
  public enum Rule {
    EBIC,
    CV,
    STARS,
    PRUNED
  }

  public SelectionOptions {
    Refusal.checkApplies(folds == null || select == Rule.CV, "--folds", "--select cv");
    Refusal.checkApplies(
        starsThreshold == null || select == Rule.STARS, "--stars-threshold", "--select stars");
  }

  /** Whether resamples choose the density. */
  public boolean resamples() {
    return select == Rule.CV || select == Rule.STARS;
  }

  public ResamplingNeeds needs() {
    String flag =
        select != null && resamples()
            ? "--select " + Words.of(select)
            : stability != null ? "--stability" : "";
    return new ResamplingNeeds(
        flag, select == Rule.CV ? foldCount() : 0, select == Rule.STARS || stability != null, seed);
  }

  /** The same with another rule, and without stability. */
  SelectionOptions choosingBy(@Nullable Rule other) {
    return new SelectionOptions(
        other, other == select ? folds : null, other == select ? starsThreshold : null, null, seed);
  }

  int foldCount() {
    return Objects.requireNonNullElse(folds, 5);
  }

  double allowedInstability() {
    return Objects.requireNonNullElse(starsThreshold, 0.05);
  }
}
