package dev.edgewise.jobs.fit;

import dev.edgewise.jobs.options.Group;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.statistics.InputRequirements;
import dev.edgewise.solving.Estimate;
import dev.edgewise.solving.Stopping;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The options of every penalised method: its penalty or number of edges, and when it is solved. */
public record PenaltyOptions(
    @Option(
            range = "[0,)",
            settles = EdgeCount.QUESTION,
            help = "The penalty. Larger gives fewer edges. Default: chosen by --select.")
        @Nullable Double lambda,
    @Group EdgeCount count,
    @Option(
            label = "G",
            usual = "0.5",
            range = "[0,)",
            help =
                "EBIC's caution about many candidates: 0 is the plain BIC, and more gives fewer"
                    + " edges.")
        double ebicGamma,
    @Group SolverOptions solver) {

  /** Those of a fit that only serves another, and takes the lowest EBIC. */
  public static PenaltyOptions usual(SolverOptions solver) {
    return new PenaltyOptions(null, new EdgeCount(null), 0.5, solver);
  }

  /** Whether it is left to a score. */
  public boolean isOpen() {
    return lambda == null && count.edges() == null;
  }

  public boolean isZero() {
    return lambda != null && lambda == 0;
  }

  public Stopping stopping() {
    return solver.stopping();
  }

  /** What it needs of independent samples. A score needs their number. */
  public InputRequirements needs() {
    return InputRequirements.COVARIANCE.withCount(isOpen());
  }

  /** A selector that starts from any earlier result on these nodes. */
  public PenaltySelector selector(List<String> nodes, FitContext context) throws IOException {
    return new PenaltySelector(
        this, context.selection(), context.warmStarts().on(nodes), context.base().checkpoint(), "");
  }

  /** A selector that starts from nothing. */
  public PenaltySelector selector(FitContext context) {
    return new PenaltySelector(
        this, context.selection(), WarmStart.NONE, context.base().checkpoint(), "");
  }

  /** Settles the penalty of a problem on some nodes, and solves it. */
  public <F extends Estimate<F>> PenalizedFit<F> fit(
      Problem<F> problem, List<String> nodes, FitContext context) throws IOException {
    PenaltySelector selector = selector(nodes, context);
    return context.base().stage("solve", () -> selector.fit(problem, null));
  }
}
