package dev.edgewise.precision;

import dev.edgewise.linalg.Cholesky;
import dev.edgewise.linalg.Packed;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.moments.Moments;
import dev.edgewise.solving.Certificate;
import dev.edgewise.solving.Layer;
import java.util.stream.IntStream;

/**
 * The graphical lasso of one period: its penalty, and its likelihood, whose proximal map is a
 * function of the eigenvalues.
 *
 * <p>It works in units in which every node has the median variance. One step size then suits all
 * entries, and one tolerance means the same for all.
 *
 * @param covariance packed, in those units
 * @param slope that variance
 */
public record PrecisionLayer(
    Glasso glasso, double[] covariance, double lambda, double slope, double[] units)
    implements Layer {
  /**
   * A node that is constant in a period would have no finite precision, and gets its variance in
   * all periods.
   */
  public static PrecisionLayer of(
      Glasso glasso, double[][] covariance, Moments whole, Moments pooled, double lambda) {
    double[] units = units(pooled);
    double typical = typical(pooled);
    double[] given = Packed.of(covariance);
    return new PrecisionLayer(
        glasso,
        Packed.fill(
            units.length,
            (i, j, place) ->
                i == j && whole.isConstant(i) ? typical : given[place] / (units[i] * units[j])),
        lambda,
        typical,
        units);
  }

  /** The fit to all periods together, packed. */
  public static double[] start(Precision together, Moments pooled) {
    double[] units = units(pooled);
    double typical = typical(pooled);
    return Packed.fill(
        pooled.size(),
        (i, j, place) ->
            i == j && pooled.isConstant(i)
                ? 1 / typical
                : together.lower().get(i, j) * units[i] * units[j] * (i == j ? 1 : Packed.OFF));
  }

  /** A solution, less the nodes that never vary. Only its entries mean anything. */
  public static Precision precision(double[] solution, Moments pooled) {
    double[] units = units(pooled);
    double[][] matrix =
        Packed.matrix(
            Packed.fill(units.length, (i, j, place) -> solution[place] / (units[i] * units[j])));
    IntStream.range(0, matrix.length).filter(pooled::isConstant).forEach(i -> matrix[i][i] = 0);
    return new Precision(
        0,
        SparseRows.ofDense(matrix, true),
        Double.NaN,
        Double.NaN,
        Double.NaN,
        0,
        Certificate.EXACT);
  }

  private static double typical(Moments pooled) {
    double[] variances =
        IntStream.range(0, pooled.size())
            .mapToDouble(pooled::variance)
            .filter(variance -> variance > 0)
            .sorted()
            .toArray();
    return variances.length == 0 ? 1 : variances[variances.length / 2];
  }

  private static double[] units(Moments pooled) {
    double typical = typical(pooled);
    return IntStream.range(0, pooled.size())
        .mapToDouble(i -> pooled.isConstant(i) ? 1 : Math.sqrt(pooled.variance(i) / typical))
        .toArray();
  }

  @Override
  public int pieces() {
    return 2;
  }

  @Override
  public double[] prox(int piece, double[] point, double step) {
    if (piece == 1) {
      return Packed.map(
          Vectors.sum(point, -step, covariance),
          value -> {
            double root = Math.sqrt(value * value + 4 * step);
            return value > 0 ? (value + root) / 2 : 2 * step / (root - value);
          });
    }
    double threshold = step * lambda;
    return Packed.fill(
        Packed.size(point),
        (i, j, place) ->
            i == j
                ? Math.max(
                    1e-30 / slope,
                    point[place]
                        - (glasso.penalizeDiagonal() ? threshold / (units[i] * units[i]) : 0))
                : Vectors.shrunk(
                    point[place],
                    Packed.OFF * threshold * glasso.weights().of(i, j) / (units[i] * units[j])));
  }

  @Override
  public double entrywiseWeight() {
    return 1;
  }

  @Override
  public double loss(double[] solution) {
    try (Cholesky factor = new Cholesky(Packed.matrix(solution))) {
      return factor.exists()
          ? Vectors.dot(covariance, solution) - factor.logDeterminant()
          : Double.POSITIVE_INFINITY;
    }
  }

  @Override
  public double curvature() {
    return slope * slope;
  }
}
