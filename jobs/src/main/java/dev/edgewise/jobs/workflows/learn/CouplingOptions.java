package dev.edgewise.jobs.workflows.learn;

import dev.edgewise.coupled.Coupling;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.fit.CoupledMethod;
import dev.edgewise.jobs.fit.SelectionOptions;
import dev.edgewise.jobs.options.Option;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Whether and how the periods of a method are solved together. */
record CouplingOptions(
    @Option(
            label = "NORM",
            help =
                "Keep the periods' graphs alike: squared for drift, l1 for few changes; for glasso"
                    + " also group, max or node. Default: l1 if --eta is given, else none.")
        Coupling.@Nullable Kind coupling,
    @Option(
            range = "[0,1e100]",
            help =
                "How strongly the periods are coupled. Default: what predicts held-out rows best.")
        @Nullable Double eta,
    @Option(
            help =
                "Let each coupled period count by its samples, and not alike. Default: true if eta"
                    + " is chosen.")
        @Nullable Boolean weighPeriods) {

  boolean couples() {
    return eta == null ? coupling != null : eta != 0;
  }

  Coupling.Kind kind() {
    return Objects.requireNonNullElse(coupling, Coupling.Kind.L1);
  }

  void check(PeriodOptions periods, SelectionOptions selection, CoupledMethod method) {
    Refusal.checkApplies(
        periods.isGiven() || (coupling == null && eta == null),
        coupling == null ? "--eta" : "--coupling",
        PeriodOptions.FLAGS);
    Refusal.checkApplies(
        method.couplings().contains(kind()), "--coupling " + Words.of(kind()), "glasso");
    Refusal.checkApplies(
        weighPeriods == null || coupling != null || eta != null, "--weigh-periods", "--coupling");
    Refusal.checkWithout(
        !couples() || selection.needs().isEmpty(), selection.needs().flag(), "coupled periods");
  }
}
