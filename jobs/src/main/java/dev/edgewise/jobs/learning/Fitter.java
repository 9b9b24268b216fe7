package dev.edgewise.jobs.learning;

import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.lasso.Fit;
import dev.edgewise.lasso.Stopping;
import dev.edgewise.linalg.Gram;
import dev.edgewise.moments.Moments;
import dev.edgewise.selection.CrossValidation;
import dev.edgewise.selection.PenaltySearch;
import dev.edgewise.selection.Selection;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Fits penalised regressions on Spark, at the penalty that the options ask for. */
public record Fitter(
    Engine engine, PenaltyOptions penalty, Stopping stopping, boolean standardize) {
  /**
   * Fits a model to moments.
   *
   * @param samples the number of samples, or what weighted ones are worth
   * @param earlier a fit of the same model to like data, to start from
   */
  public Selection fit(Model model, Moments moments, double samples, @Nullable Fit earlier) {
    Gram gram = moments.gram(standardize);
    try (FanOut solver = new FanOut(engine, gram, model.regressions(), stopping)) {
      return penalty.choose(
          new PenaltySearch(
              solver, model.edgeCount(), penalty.ebic(samples, model), gram.smallestVariance()),
          earlier);
    }
  }

  /**
   * Fits a model to all blocks of time, scoring each penalty by how the earlier blocks predict the
   * later.
   */
  public Selection crossValidate(Model model, List<Moments> blocks) {
    List<FanOut> solvers = new ArrayList<>();
    try {
      CrossValidation validation =
          new CrossValidation(
              blocks,
              standardize,
              model.regressions(),
              gram -> {
                solvers.add(new FanOut(engine, gram, model.regressions(), stopping));
                return solvers.get(solvers.size() - 1);
              });
      return penalty.choose(
          new PenaltySearch(
              validation, model.edgeCount(), validation, validation.smallestVariance()),
          null);
    } finally {
      solvers.forEach(FanOut::close);
    }
  }

  /** The fitter of a first stage, which keeps enough edges for a second to choose among. */
  public Fitter pilot() {
    return new Fitter(engine, penalty.pilot(), stopping, standardize);
  }
}
