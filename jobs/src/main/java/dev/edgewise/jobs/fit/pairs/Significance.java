package dev.edgewise.jobs.fit.pairs;

import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.fit.EdgeCount;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.pairs.Correction;

/** The level at which pairs are significant, and the allowance for testing them all. */
public record Significance(
    @Option(
            label = "Q",
            usual = "0.05",
            range = "(0,1]",
            settles = EdgeCount.QUESTION,
            help =
                "Keep the pairs that are significant at this level, after the correction. 1 keeps"
                    + " all.")
        double fdr,
    @Option(
            label = "RULE",
            usual = "bh",
            help =
                "For many tests: bh (Benjamini-Hochberg), by (Benjamini-Yekutieli), bonferroni or"
                    + " none.")
        Correction correction) {

  /** Words for the summary. */
  public String describe() {
    return "significant at "
        + Words.number(fdr)
        + (correction == Correction.NONE
            ? " without correction"
            : " after the correction " + Words.of(correction));
  }
}
