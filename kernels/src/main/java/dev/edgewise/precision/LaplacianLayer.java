package dev.edgewise.precision;

import dev.edgewise.graph.DisjointSets;
import dev.edgewise.graph.EdgePrior;
import dev.edgewise.linalg.Packed;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.moments.Moments;
import dev.edgewise.solving.Layer;
import java.util.List;

/**
 * The {@link LaplacianGmrf} of one period, in the units of a {@link PrecisionLayer}. The first
 * piece is the penalty on the matrices that the model allows, and the second the likelihood.
 *
 * <p>The concave penalty starts from none, and is then replaced by its tangent until the solution
 * settles.
 *
 * <p>The loaded model ties all nodes to one variance, so it converges slowly where their deviations
 * differ by more than about ten times.
 */
public final class LaplacianLayer implements Layer {
  private static final long serialVersionUID = 1;

  private final LaplacianProblem problem;
  private final PrecisionLayer likelihood;
  private final RowSums sums;

  /** The penalty's slope in each packed entry, and minus infinity where that is barred. */
  private final double[] costs;

  private LaplacianLayer(
      LaplacianProblem problem, PrecisionLayer likelihood, RowSums sums, double[] costs) {
    this.problem = problem;
    this.likelihood = likelihood;
    this.sums = sums;
    this.costs = costs;
  }

  /**
   * A node that is constant in a period gets its variance in all periods, and one that never varies
   * has no edges.
   */
  public static LaplacianLayer of(
      LaplacianGmrf method, double[][] covariance, Moments whole, Moments pooled, double lambda) {
    Glasso plain = new Glasso(EdgePrior.NONE, false, false, method.stopping(), pooled.size());
    PrecisionLayer likelihood = PrecisionLayer.of(plain, covariance, whole, pooled, 0);
    double[] units = likelihood.units();
    double[] scaled = likelihood.covariance();
    double[][] own =
        Packed.matrix(
            Packed.fill(units.length, (i, j, place) -> scaled[place] * units[i] * units[j]));
    LaplacianProblem problem =
        LaplacianProblem.of(
                method.model(), method.penalty(), own, method.allowed(), method.stopping())
            .at(lambda);
    double[] bars =
        Packed.fill(
            units.length,
            (i, j, place) ->
                i == j
                        || (method.allowed().allows(i, j)
                            && !pooled.isConstant(i)
                            && !pooled.isConstant(j))
                    ? 0
                    : Double.NEGATIVE_INFINITY);
    RowSums sums = new RowSums(components(bars, pooled), units);
    if (method.model() == LaplacianGmrf.Model.COMBINATORIAL) {
      likelihood = new PrecisionLayer(plain, sums.zeroed(scaled), 0, likelihood.slope(), units);
    }
    LaplacianLayer unpenalised = new LaplacianLayer(problem, likelihood, sums, bars);
    return method.penalty() == LaplacianGmrf.Penalty.L1
        ? unpenalised.next(new double[bars.length])
        : unpenalised;
  }

  /** The fit to all periods together, packed. */
  public static double[] start(Precision together, Moments pooled) {
    return PrecisionLayer.start(together, pooled);
  }

  /** A solution, less the nodes that never vary. Only its entries mean anything. */
  public static Precision precision(double[] solution, Moments pooled) {
    return PrecisionLayer.precision(solution, pooled);
  }

  /** The sets of varying nodes that the bars leave connected. */
  private static List<int[]> components(double[] bars, Moments pooled) {
    DisjointSets sets = new DisjointSets(pooled.size());
    for (int i = 0; i < pooled.size(); i++) {
      for (int j = 0; j < i; j++) {
        if (bars[Packed.place(i, j)] == 0) {
          sets.join(i, j);
        }
      }
    }
    return sets.components().stream().filter(nodes -> !pooled.isConstant(nodes[0])).toList();
  }

  @Override
  public int pieces() {
    return 2;
  }

  @Override
  public double[] prox(int piece, double[] point, double step) {
    if (piece == 0) {
      double[] moved = Vectors.sum(point, -step, costs);
      double[] nearest =
          problem.model() == LaplacianGmrf.Model.GENERALIZED
              ? moved
              : sums.nearestLaplacian(moved, problem.model() == LaplacianGmrf.Model.LOADED);
      return Packed.fill(
          problem.nodes(),
          (i, j, place) ->
              i == j ? Math.max(1e-30 / slope(), nearest[place]) : Math.min(0, nearest[place]));
    }
    return problem.model() == LaplacianGmrf.Model.COMBINATORIAL
        ? sums.zeroed(likelihood.prox(1, sums.zeroed(point), step))
        : likelihood.prox(1, point, step);
  }

  /** The negative log-likelihood, up to a constant. A Laplacian's zero eigenvalues are lifted. */
  @Override
  public double loss(double[] solution) {
    if (problem.model() != LaplacianGmrf.Model.COMBINATORIAL) {
      return likelihood.loss(solution);
    }
    double[] lift = Packed.fill(problem.nodes(), (i, j, place) -> i == j ? 1 / slope() : 0);
    return likelihood.loss(Vectors.sum(lift, 1, sums.zeroed(Vectors.sum(solution, -1, lift))));
  }

  @Override
  public double slope() {
    return likelihood.slope();
  }

  @Override
  public double curvature() {
    return likelihood.curvature();
  }

  @Override
  public double[] units() {
    return likelihood.units();
  }

  @Override
  public int roundsLeft() {
    return problem.kind() == LaplacianGmrf.Penalty.MCP ? UNTIL_SETTLED : 0;
  }

  @Override
  public LaplacianLayer next(double[] solution) {
    double[] units = units();
    double[] slopes =
        Packed.fill(
            units.length,
            (i, j, place) -> {
              double perEntry = problem.scale() / (units[i] * units[j] * (i == j ? 1 : Packed.OFF));
              if (i == j) {
                return perEntry * problem.diagonalPenalty();
              }
              return Double.isInfinite(costs[place])
                  ? costs[place]
                  : -perEntry * problem.edgePenalty(i, j, -solution[place] * perEntry);
            });
    return new LaplacianLayer(problem, likelihood, sums, slopes);
  }
}
