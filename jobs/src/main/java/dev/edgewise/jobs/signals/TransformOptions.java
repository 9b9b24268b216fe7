package dev.edgewise.jobs.signals;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.options.Option;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The steps that are applied to the rows. */
public record TransformOptions(
    @Option(
            name = "transform",
            label = "STEP",
            usual = "none",
            joined = true,
            help =
                "Steps that are applied in order: log, diff between consecutive rows, log-diff,"
                    + " rank as a normal score, clr for shares of a total, detrend, deseason,"
                    + " prewhiten against autocorrelation, and winsorize against outliers.")
        List<Transform> steps,
    @Option(
            label = "ROWS",
            help = "For deseason, the rows after which the seasons repeat, such as 12 months.")
        @Nullable Integer season) {

  public TransformOptions {
    Refusal.checkApplies(
        season == null || steps.contains(Transform.DESEASON), "--season", "--transform deseason");
    if (steps.contains(Transform.DESEASON) && (season == null || season < 2)) {
      throw new Refusal("--transform deseason needs a --season of at least 2 rows.");
    }
    steps =
        steps.equals(List.of(Transform.LOG, Transform.DIFF))
            ? List.of(Transform.LOG_DIFF)
            : steps.stream().filter(step -> step != Transform.NONE).toList();
  }

  public boolean has(Transform step) {
    return steps.contains(step);
  }

  public boolean needsOrder() {
    return steps.stream().anyMatch(Transform::needsOrder);
  }

  /** Whether they are at most one step, which the scans can take by themselves. */
  public boolean isPlain() {
    return steps.size() <= 1 && first().isPlain();
  }

  public Transform first() {
    return steps.isEmpty() ? Transform.NONE : steps.get(0);
  }
}
