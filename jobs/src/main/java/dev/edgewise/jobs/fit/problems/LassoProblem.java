package dev.edgewise.jobs.fit.problems;

import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.fit.Problem;
import dev.edgewise.jobs.statistics.moments.DistributedMoments;
import dev.edgewise.jobs.statistics.moments.Panels;
import dev.edgewise.lasso.Fit;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.selection.Criterion;
import dev.edgewise.selection.Ebic;
import dev.edgewise.selection.Ensemble;
import dev.edgewise.selection.Grid;
import dev.edgewise.selection.Regressions;
import dev.edgewise.selection.Resampling;
import dev.edgewise.solving.Certificate;
import dev.edgewise.solving.PathSolver;
import java.util.function.Function;

/**
 * A method that is a lasso per node.
 *
 * @param predictors how many one regression chooses among
 * @param groupSize how many of them enter together
 * @param shrinkage the part of the misfit from shrinkage that EBIC counts
 */
public record LassoProblem(
    GramData data,
    Regressions regressions,
    Function<Fit, Graph> graphs,
    int predictors,
    int groupSize,
    double shrinkage)
    implements Problem<Fit> {
  /**
   * With so few regressions even dense fits cost less than starting a round, so rounds are longer.
   */
  private static final int FEW_REGRESSIONS = 64;

  @Override
  public Class<Fit> type() {
    return Fit.class;
  }

  @Override
  public <R> R withSolver(Function<PathSolver<Fit>, R> work) {
    DistributedMoments spread = data.signals().spread();
    if (spread != null) {
      try (Panels panels = spread.gram(data.standardize())) {
        return work.apply(new PanelFanOut(panels, regressions.all(), regressions.stopping()));
      }
    }
    try (FanOut solver =
        new FanOut(data.engine(), data.gram(), regressions.all(), regressions.stopping())) {
      return work.apply(solver);
    }
  }

  @Override
  public Ensemble<Fit> ensemble(Resampling draws) {
    return data.ensemble(regressions, draws);
  }

  @Override
  public Fit start(SparseRows coefficients) {
    int variables = data.signals().moments().size();
    return new Fit(
        0,
        coefficients
            .map(
                (row, variable, value) ->
                    variable < variables && !data.signals().moments().isConstant(variable)
                        ? value
                        : 0)
            .merged((row, variable, one, other) -> one),
        new double[0],
        new double[0],
        0,
        Certificate.EXACT);
  }

  @Override
  public Graph graph(Fit fit) {
    return graphs.apply(fit);
  }

  @Override
  public Criterion<Fit> ebic(double gamma) {
    return new Ebic(samples(), predictors, groupSize, shrinkage, gamma);
  }

  @Override
  public Grid grid() {
    return new Grid(
        data.smallestVariance(),
        regressions.all().size() <= FEW_REGRESSIONS ? 30 : data.signals().spread() == null ? 6 : 4);
  }

  @Override
  public double samples() {
    return data.signals().samples();
  }
}
