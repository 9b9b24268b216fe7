package dev.edgewise.arrays;

import dev.edgewise.directed.Svarm;
import dev.edgewise.graph.EdgePrior;
import dev.edgewise.graph.Graph;
import dev.edgewise.graph.Rule;
import dev.edgewise.lasso.Fit;
import dev.edgewise.lasso.Regression;
import dev.edgewise.linalg.Backend;
import dev.edgewise.linalg.Gram;
import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.moments.Distances;
import dev.edgewise.moments.LaggedAccumulator;
import dev.edgewise.moments.Moments;
import dev.edgewise.moments.MomentsAccumulator;
import dev.edgewise.moments.PairMatrix;
import dev.edgewise.pairs.Covariances;
import dev.edgewise.precision.Glasso;
import dev.edgewise.precision.Precision;
import dev.edgewise.precision.RefittedEbic;
import dev.edgewise.selection.Criterion;
import dev.edgewise.selection.Ebic;
import dev.edgewise.selection.Grid;
import dev.edgewise.selection.PenaltySearch;
import dev.edgewise.selection.Pruning;
import dev.edgewise.selection.Regressions;
import dev.edgewise.selection.Selection;
import dev.edgewise.smooth.Smooth;
import dev.edgewise.smooth.SmoothModel;
import dev.edgewise.solving.Estimate;
import dev.edgewise.solving.PathSolver;
import dev.edgewise.solving.Stopping;
import dev.edgewise.solving.Workers;
import dev.edgewise.statistical.Neighborhood;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Signals in an array, and the graphs that can be learned from them on this thread. Nodes are
 * numbered by their columns. Every method but {@link #smooth} scales each node to variance 1 first.
 */
public final class SignalMatrix {
  private static final Stopping STOPPING = new Stopping(1e-8, 1000);
  private static final double GAMMA = 0.5;

  private final double[][] samples;
  private final Moments moments;

  private SignalMatrix(double[][] samples) {
    this.samples = samples;
    try (MomentsAccumulator sums =
        samples.length < samples[0].length / 2
            ? MomentsAccumulator.wide(samples[0].length)
            : MomentsAccumulator.tall(samples[0].length, Backend.get())) {
      Arrays.stream(samples).forEach(sums::accept);
      moments = sums.moments();
    }
    require(
        IntStream.range(0, moments.size()).noneMatch(moments::isOutOfRange),
        "some values are too large or too small to square");
  }

  /**
   * Copies and sums the samples.
   *
   * @param samples a row per sample and a column per node, at least 2 of each, all finite
   * @throws IllegalArgumentException if they are not
   */
  public static SignalMatrix of(double[][] samples) {
    require(
        samples.length >= 2 && samples[0].length >= 2,
        "there must be at least 2 samples of 2 nodes");
    for (int row = 0; row < samples.length; row++) {
      if (samples[row].length != samples[0].length
          || !Vectors.isFinite(samples[row], samples[row].length)) {
        throw new IllegalArgumentException(
            "row " + row + " must have " + samples[0].length + " finite values");
      }
    }
    return new SignalMatrix(Matrices.copy(samples));
  }

  /** Pearson's correlations. A constant node has 1 with itself and 0 with the others. */
  public double[][] correlation() {
    return IntStream.range(0, moments.size())
        .mapToObj(PairMatrix.CORRELATION.rows(moments))
        .toArray(double[][]::new);
  }

  /** Neighborhood selection at the penalty of lowest EBIC, pruned by a test of each edge. */
  public Edges neighborhood() {
    return neighborhood(OptionalDouble.empty());
  }

  /**
   * Neighborhood selection: an edge needs a coefficient in either node's lasso, and weighs their
   * mean.
   */
  public Edges neighborhood(double lambda) {
    return neighborhood(OptionalDouble.of(lambda));
  }

  /** The graphical lasso at the penalty of lowest EBIC, pruned by a test of each edge. */
  public Edges glasso() {
    return glasso(OptionalDouble.empty());
  }

  /** The graphical lasso at a penalty above 0. Edges weigh their partial correlations. */
  public Edges glasso(double lambda) {
    require(lambda > 0, "lambda must be above 0");
    return glasso(OptionalDouble.of(lambda));
  }

  /** A sparse vector autoregression on rows in order of time, by EBIC and a test of each edge. */
  public Edges svarm(int lags) {
    return svarm(lags, OptionalDouble.empty());
  }

  /**
   * A sparse vector autoregression on rows in order of time. An edge weighs the norm of its lags'
   * coefficients.
   */
  public Edges svarm(int lags, double lambda) {
    return svarm(lags, OptionalDouble.of(lambda));
  }

  /** The log-degree model of smooth signals, with about so many edges at a node. */
  public Edges smooth(double degree) {
    require(
        degree >= 1 && degree <= moments.size() - 1,
        "the degree must be from 1 to the number of other nodes");
    Smooth.Solution found =
        new Smooth(SmoothModel.LOG_DEGREE, Double.NaN, Double.NaN, degree, STOPPING)
            .learn(Distances.of(moments, false).pairs());
    return Edges.of(found.graph(), Double.NaN, found.certificate());
  }

  private Edges neighborhood(OptionalDouble lambda) {
    int nodes = moments.size();
    return lassos(
        Neighborhood.regressions(nodes),
        moments.gram(true),
        fit -> Neighborhood.graph(fit.coefficients(), Rule.OR),
        new Ebic(samples.length, nodes, 1, 0, GAMMA),
        lambda);
  }

  private Edges glasso(OptionalDouble lambda) {
    Gram gram = moments.gram(true);
    Glasso glasso = new Glasso(EdgePrior.NONE, false, false, STOPPING, Integer.MAX_VALUE);
    return fit(
        glasso.solver(gram, Workers.SERIAL),
        Precision::partialCorrelations,
        new RefittedEbic(
            Covariances.of(gram).diagonal(),
            regressions -> regressions.solver(gram, Workers.SERIAL),
            samples.length,
            GAMMA),
        (chosen, dense) -> {
          SparseRows kept =
              new Pruning(samples.length, 1, new double[0][], gram.size(), GAMMA)
                  .edges(
                      dense.weights().adjacency().map((i, j, value) -> 1),
                      Covariances.of(gram)::submatrices);
          return glasso.weighted(EdgePrior.only(kept, false)).solver(gram, Workers.SERIAL);
        },
        lambda);
  }

  private Edges svarm(int lags, OptionalDouble lambda) {
    require(
        lags >= 1 && lags <= samples.length - 2, "the lags must be at least 1, and leave 2 rows");
    Svarm model = new Svarm(moments.size(), lags, false, false);
    try (LaggedAccumulator windows = LaggedAccumulator.tall(model.nodes(), lags, Backend.get())) {
      Arrays.stream(samples).forEach(windows::accept);
      return lassos(
          model.regressions(),
          windows.moments().gram(true),
          fit -> model.graph(fit.coefficients(), Rule.OR),
          new Ebic(samples.length - lags, model.nodes() * lags, 1, 0, GAMMA),
          lambda);
    }
  }

  private static Edges lassos(
      List<Regression> all,
      Gram gram,
      Function<Fit, Graph> graphs,
      Ebic ebic,
      OptionalDouble lambda) {
    return fit(
        new Regressions(all, STOPPING).solver(gram, Workers.SERIAL),
        graphs,
        ebic,
        (chosen, dense) -> {
          SparseRows kept =
              new Pruning(ebic.samples(), 1, new double[0][], ebic.predictors(), GAMMA)
                  .coefficients(
                      dense.coefficients().map((i, j, value) -> 1),
                      chosen.coefficients(),
                      Covariances.of(gram)::submatrices);
          List<Regression> survivors =
              IntStream.range(0, all.size())
                  .mapToObj(i -> Regression.on(i, 0, 0).with(kept.row(i)))
                  .toList();
          return new Regressions(survivors, STOPPING).solver(gram, Workers.SERIAL);
        },
        lambda);
  }

  /**
   * From the chosen fit and a denser one, {@code pruned} makes the solver of the edges that stay.
   */
  private static <F extends Estimate<F>> Edges fit(
      PathSolver<F> solver,
      Function<F, Graph> graphs,
      Criterion<F> criterion,
      BiFunction<F, F, PathSolver<F>> pruned,
      OptionalDouble lambda) {
    PenaltySearch<F> search =
        new PenaltySearch<>(
            solver, fit -> graphs.apply(fit).edgeCount(), criterion, new Grid(1, 1));
    Selection<F> chosen =
        lambda.isPresent() ? search.fixed(lambda.getAsDouble(), null) : search.byScore(null);
    F fit = chosen.fit();
    if (lambda.isEmpty()) {
      double penalty = fit.penalty();
      double screening =
          Pruning.screeningPenalty(chosen.path(), penalty, graphs.apply(fit).edgeCount());
      fit =
          pruned
              .apply(fit, solver.solve(new double[] {screening}, fit).get(0))
              .solve(new double[] {Pruning.RELAXATION * penalty}, null)
              .get(0)
              .at(penalty);
    }
    return Edges.of(graphs.apply(fit), fit.penalty(), fit.certificate());
  }

  private static void require(boolean holds, String message) {
    if (!holds) {
      throw new IllegalArgumentException(message);
    }
  }
}
