package dev.edgewise.jobs.workflows.update;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.options.OptionValues;
import dev.edgewise.jobs.options.TableName;
import dev.edgewise.jobs.statistics.events.CascadeSums;
import dev.edgewise.jobs.statistics.layout.SignalOptions;
import dev.edgewise.jobs.statistics.moments.StoredMoments;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What the rows are summed as: independent samples, windows of a series, or cascades. */
record FormOptions(
    @Option(
            label = "L",
            range = "[1,10000]",
            settles = "what is summed",
            help = "Sum the windows of a time series, for svarm and granger with up to L lags.")
        @Nullable Integer lags,
    @Option(
            settles = "what is summed",
            help = "Sum cascades from a table of events, for cascade-sem.")
        boolean cascades,
    @Option(
            label = "T",
            help =
                "Required with --cascades. How long each is watched from its first event, such as"
                    + " 12h or 7d.")
        @Nullable String horizon,
    @Option(
            help =
                "With --cascades, a table of cascade, node and value: each node's outside input.")
        @Nullable TableName exogenous) {

  StoredMoments.Form form() {
    return cascades
        ? StoredMoments.Form.CASCADES
        : lags == null ? StoredMoments.Form.SAMPLES : StoredMoments.Form.WINDOWS;
  }

  int lagCount() {
    return Objects.requireNonNullElse(lags, 0);
  }

  CascadeSums cascadeSums(SignalOptions input) {
    return new CascadeSums(
        input.source(), input.rows().timeColumn(), Objects.requireNonNull(horizon), exogenous);
  }

  /** Refuses options that do not go together, once those of any earlier moments are taken on. */
  void check(OptionValues values, SignalOptions input) {
    Refusal.checkApplies(cascades || horizon == null, "--horizon", "--cascades");
    Refusal.checkApplies(cascades || exogenous == null, "--exogenous", "--cascades");

    Refusal.checkApplies(
        form() == StoredMoments.Form.SAMPLES || !values.isGiven("write"),
        "--write",
        "moments without --lags or --cascades");

    if (cascades) {
      if (horizon == null) {
        throw new Refusal(
            "--cascades needs a --horizon, since the longest delay would change with each update."
                + " Add one, such as 7d.");
      }
      input.missing().checkAmong("events");
      for (String option :
          List.of(
              "layout",
              "columns",
              "exclude",
              "plan",
              "transform",
              "segment-column",
              "sample-column",
              "node-column",
              "value-column")) {
        Refusal.checkApplies(!values.isGiven(option), "--" + option, "signals, not --cascades");
      }
    }
  }
}
