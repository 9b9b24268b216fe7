package dev.edgewise.jobs.learning;

import dev.edgewise.jobs.cli.Run;
import dev.edgewise.lasso.Certificate;
import dev.edgewise.selection.Selection;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options of every method that fits penalised regressions. */
public final class FitOptions {
  @Option(
      names = "--standardize",
      arity = "1",
      paramLabel = "true|false",
      description =
          "Scale each variable to variance 1, so that units do not matter. Default: true.")
  private boolean standardize = true;

  @Mixin private PenaltyOptions penalty = new PenaltyOptions();
  @Mixin private SolverOptions solver = new SolverOptions();

  /** Refuses bad values before any work. */
  public void check(boolean canCrossValidate) {
    penalty.check(canCrossValidate);
    solver.check();
  }

  public boolean crossValidates() {
    return penalty.crossValidates();
  }

  public Fitter fitter(Run run) throws IOException {
    return new Fitter(run.engine(), penalty, solver.stopping(), standardize);
  }

  /**
   * Records the penalty, and warns of doubts and of fits that did not converge.
   *
   * @param selections the choice for each period, or the only one
   * @param certificate of every fit that the result rests on
   * @return the summary's line on the penalty
   */
  public String report(Run run, List<Selection> selections, Certificate certificate) {
    solver.judge(certificate, run.journal());
    return penalty.report(run, selections);
  }
}
