package dev.edgewise.jobs.statistics.diagnosis;

import dev.edgewise.jobs.diagnostics.Finding;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.options.OptionInfo;
import dev.edgewise.jobs.signals.Missing;
import dev.edgewise.jobs.signals.RowOptions;
import dev.edgewise.jobs.signals.Transform;
import java.util.List;

/**
 * Which flags are still open to a run.
 *
 * @param groups the column of the segments; empty for none
 * @param text whether the input is text, in which a value can be declared missing
 * @param stored whether the rows were summed by an earlier run, so that no flag reaches them
 */
public record Remedies(
    RowOptions options, String groups, Missing missing, boolean text, boolean stored) {

  /** The words for a step, unless it has been tried or cannot be taken. */
  List<String> transform(Transform step) {
    boolean tried =
        options.transforms().has(step)
            || (step.reach() > 0
                && options.transforms().steps().stream().anyMatch(other -> other.reach() > 0));
    boolean barred =
        missing.keepsRows()
            && (step.reach() > 0
                || (missing == Missing.PAIRWISE
                    && step != Transform.RANK
                    && step != Transform.WINSORIZE));
    return tried || barred ? List.of() : List.of("--transform", Words.of(step));
  }

  List<String> segmentMeans() {
    return groups.isEmpty() || options.removes(groups) || missing == Missing.PAIRWISE
        ? List.of()
        : List.of("--covariates", OptionInfo.escape(groups));
  }

  /** Whether the values are still those that were read. */
  boolean untouched() {
    return options.transforms().steps().isEmpty() && options.covariates().isEmpty();
  }

  /** Weighted rows are meant to count many times, and are in no order of time. */
  boolean isWeighted() {
    return options.weightColumn() != null;
  }

  Finding finding(Finding.Code code, String message, List<String> nodes, List<String> remedy) {
    Finding found = new Finding(code, message, nodes, remedy);
    return !stored || remedy.isEmpty()
        ? found
        : new Finding(
            code, message + " Give " + found.flags() + " to 'moments'.", nodes, List.of());
  }
}
