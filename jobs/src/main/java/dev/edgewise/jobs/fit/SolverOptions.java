package dev.edgewise.jobs.fit;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.NotConverged;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.options.OptionSchema;
import dev.edgewise.jobs.options.OptionValues;
import dev.edgewise.solving.Certificate;
import dev.edgewise.solving.Stopping;
import java.util.List;

/** When iterative solvers stop, and what happens if they fall short. */
public record SolverOptions(
    @Option(
            usual = "1e-8",
            range = "[1e-14,1)",
            help =
                "The largest violation of optimality that counts as solved, relative to the data's"
                    + " scale.")
        double tol,
    @Option(usual = "1000", range = "[1,)", help = "The most iterations for one fit.")
        int maxIterations,
    @Option(help = "If a fit does not converge, write nothing and exit with status 3.")
        boolean strict) {

  /** As they are where none is given. */
  public static SolverOptions usual() {
    return OptionValues.defaults(new OptionSchema("", List.of(SolverOptions.class), List.of()))
        .bind(SolverOptions.class);
  }

  public Stopping stopping() {
    return new Stopping(tol, maxIterations);
  }

  /** Warns of fits that did not converge, or under {@code --strict} fails. */
  public void judge(Certificate certificate, Journal journal) {
    if (certificate.converged()) {
      return;
    }
    String message =
        Words.count(certificate.unconverged(), "fit")
            + " did not converge: the optimality residual is "
            + Words.number(certificate.residual())
            + ", above --tol "
            + Words.number(tol)
            + ". Raise --max-iterations or the tolerance.";
    if (strict) {
      throw new NotConverged(message);
    }
    journal.warn(message);
  }
}
