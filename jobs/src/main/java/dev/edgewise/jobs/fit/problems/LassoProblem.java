package dev.edgewise.jobs.fit.problems;

import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.fit.Problem;
import dev.edgewise.jobs.statistics.moments.DistributedMoments;
import dev.edgewise.jobs.statistics.moments.Panels;
import dev.edgewise.lasso.Fit;
import dev.edgewise.lasso.Regression;
import dev.edgewise.linalg.Gram;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.pairs.Covariances;
import dev.edgewise.selection.Criterion;
import dev.edgewise.selection.Ebic;
import dev.edgewise.selection.Ensemble;
import dev.edgewise.selection.Grid;
import dev.edgewise.selection.Pruning;
import dev.edgewise.selection.Regressions;
import dev.edgewise.selection.Resampling;
import dev.edgewise.solving.Certificate;
import dev.edgewise.solving.PathSolver;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.IntStream;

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
    return withMatrix((matrix, solvers) -> work.apply(solvers.apply(regressions.all())));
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
    return new Ebic(data.signals().evidence().effective(), predictors, groupSize, shrinkage, gamma);
  }

  /** The tests know no groups, and cannot tell an edge from its reverse as shrinkage does. */
  @Override
  public Optional<Pruner<Fit>> pruner() {
    return shrinkage == 0 && regressions.all().stream().allMatch(one -> one.groups() == 0)
        ? Optional.of(this::prune)
        : Optional.empty();
  }

  private Fit prune(Fit chosen, double screening, double gamma) {
    List<Regression> all = regressions.all();
    return withMatrix(
        (matrix, solvers) -> {
          SparseRows kept =
              GramData.pruning(data.signals().evidence(), predictors, gamma)
                  .coefficients(
                      solvers
                          .apply(all)
                          .solve(new double[] {screening}, chosen)
                          .get(0)
                          .coefficients()
                          .map((i, j, value) -> all.get(i).weight(j)),
                      chosen.coefficients(),
                      matrix::submatrices);
          return solvers
              .apply(
                  IntStream.range(0, all.size())
                      .mapToObj(i -> Regression.on(i, 0, 0).with(kept.row(i)))
                      .toList())
              .solve(new double[] {Pruning.RELAXATION * chosen.penalty()}, null)
              .get(0);
        });
  }

  /** Lends out the Gram matrix, and solvers of any regressions on it. */
  private <R> R withMatrix(
      BiFunction<Covariances, Function<List<Regression>, PathSolver<Fit>>, R> work) {
    DistributedMoments spread = data.signals().spread();
    if (spread != null) {
      try (Panels panels = spread.gram(data.standardize())) {
        return work.apply(panels, some -> new PanelFanOut(panels, some, regressions.stopping()));
      }
    }
    Gram gram = data.gram();
    try (FanOut solver =
        new FanOut(data.engine(), gram, regressions.all(), regressions.stopping())) {
      return work.apply(Covariances.of(gram), solver::of);
    }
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
