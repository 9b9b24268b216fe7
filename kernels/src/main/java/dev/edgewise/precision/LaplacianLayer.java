package dev.edgewise.precision;

import dev.edgewise.graph.DisjointSets;
import dev.edgewise.graph.EdgePrior;
import dev.edgewise.linalg.Packed;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.moments.Moments;
import dev.edgewise.solving.Layer;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The {@link LaplacianGmrf} of one period, in the units of a {@link PrecisionLayer}. The first piece
 * is the penalty with the signs and bars, and the second the likelihood.
 *
 * <p>A Laplacian's likelihood is taken on the matrices whose rows sum to zero. The loaded model has
 * its equal row sums as a third piece. A solution meets either to the tolerance. The concave penalty
 * starts from none, and is then replaced by its tangent until the solution settles.
 */
public final class LaplacianLayer implements Layer {
  private static final long serialVersionUID = 1;

  private final LaplacianProblem problem;
  private final PrecisionLayer likelihood;
  private final RowSums sums;

  /** The penalty's slope in the size of each packed entry, infinite where that is barred. */
  private final double[] costs;

  private LaplacianLayer(LaplacianProblem problem, PrecisionLayer likelihood, RowSums sums, double[] costs) {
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
    double[][] own = Packed.matrix(Packed.fill(units.length, (i, j, place) -> scaled[place] * units[i] * units[j]));
    LaplacianProblem problem =
        LaplacianProblem.of(method.model(), method.penalty(), own, method.allowed(), method.stopping()).at(lambda);
    double[] bars =
        Packed.fill(
            units.length,
            (i, j, place) ->
                i == j || (method.allowed().allows(i, j) && !pooled.isConstant(i) && !pooled.isConstant(j))
                    ? 0
                    : Double.POSITIVE_INFINITY);
    RowSums sums = RowSums.of(summed(method.model(), bars, pooled), units);
    if (method.model() == LaplacianGmrf.Model.COMBINATORIAL) {
      likelihood = new PrecisionLayer(plain, sums.zeroed(scaled), 0, likelihood.slope(), units);
    }
    LaplacianLayer unpenalised = new LaplacianLayer(problem, likelihood, sums, bars);
    return method.penalty() == LaplacianGmrf.Penalty.L1 ? unpenalised.next(new double[bars.length]) : unpenalised;
  }

  /** The fit to all periods together, packed. */
  public static double[] start(Precision together, Moments pooled) {
    return PrecisionLayer.start(together, pooled);
  }

  /** A solution, less the nodes that never vary. Only its entries mean anything. */
  public static Precision precision(double[] solution, Moments pooled) {
    return PrecisionLayer.precision(solution, pooled);
  }

  /** The sets of nodes over which rows are summed: for a Laplacian, each that the bars leave connected. */
  private static List<int[]> summed(LaplacianGmrf.Model model, double[] bars, Moments pooled) {
    DisjointSets sets = new DisjointSets(pooled.size());
    for (int i = 0; i < pooled.size(); i++) {
      for (int j = 0; j < i; j++) {
        if (bars[Packed.place(i, j)] == 0) {
          sets.join(i, j);
        }
      }
    }
    return model == LaplacianGmrf.Model.COMBINATORIAL
        ? sets.components().stream().filter(nodes -> !pooled.isConstant(nodes[0])).toList()
        : List.of(IntStream.range(0, pooled.size()).filter(i -> !pooled.isConstant(i)).toArray());
  }

  @Override
  public int pieces() {
    return problem.model() == LaplacianGmrf.Model.LOADED ? 3 : 2;
  }

  @Override
  public double[] prox(int piece, double[] point, double step) {
    if (piece == 0) {
      return Packed.fill(
          problem.nodes(),
          (i, j, place) ->
              i == j
                  ? Math.max(1e-30 / slope(), point[place] - step * costs[place])
                  : Math.min(0, point[place] + step * costs[place]));
    }
    if (piece == 2) {
      return sums.levelled(point);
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
                  : perEntry * problem.edgePenalty(i, j, -solution[place] * perEntry);
            });
    return new LaplacianLayer(problem, likelihood, sums, slopes);
  }
}
