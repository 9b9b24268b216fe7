package dev.edgewise.lasso;

import dev.edgewise.linalg.UpdatableCholesky;
import dev.edgewise.linalg.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;

/** Predictors that are penalised together, at the working-set positions {@code [from, to)}. */
final class Group {
  final int from;
  final int to;
  final double unit;
  final double weight;

  private final WorkingSet set;
  private final double[] eigenvalues;
  private final double[][] eigenvectors;
  private final double[] rotated;

  Group(WorkingSet set, int from, int to) {
    this.set = set;
    this.from = from;
    this.to = to;
    weight = set.weights[from];
    unit = Arrays.stream(set.units, from, to).max().orElseThrow();
    double scale = set.products[from][from];
    double[][] block =
        IntStream.range(from, to)
            .mapToObj(
                at ->
                    Arrays.stream(set.products[at], from, to).map(entry -> entry / scale).toArray())
            .toArray(double[][]::new);
    EigenDecomposition decomposition = new EigenDecomposition(MatrixUtils.createRealMatrix(block));
    eigenvalues =
        Arrays.stream(decomposition.getRealEigenvalues())
            .map(value -> value < UpdatableCholesky.DEPENDENT ? 0 : value * scale)
            .toArray();
    eigenvectors = decomposition.getVT().getData();
    rotated = new double[to - from];
  }

  double norm(double[] byPosition) {
    return Math.sqrt(Vectors.dot(byPosition, byPosition, from, to));
  }

  /** The group's own penalty. */
  double threshold(double penalty) {
    return Math.min(Double.MAX_VALUE, penalty * weight);
  }

  /** The distance of the group's pulls from the penalty's subdifferential. */
  double violation(double penalty) {
    double length = norm(set.coefficients);
    if (length == 0) {
      return norm(set.pulls) - threshold(penalty);
    }
    double squares = 0;
    for (int at = from; at < to; at++) {
      double miss = set.pulls[at] - threshold(penalty) * set.coefficients[at] / length;
      squares += miss * miss;
    }
    return Math.sqrt(squares);
  }

  /**
   * Minimises over this group exactly, however collinear its predictors are.
   *
   * <p>In the eigenbasis of its Gram block, with eigenvalues a and partial covariances c, the
   * solution is {@code c t / (a t + lambda)}, where t is its own norm.
   */
  void minimise(double penalty) {
    double threshold = threshold(penalty);
    for (int e = 0; e < rotated.length; e++) {
      double sum = 0;
      for (int at = from; at < to; at++) {
        sum += eigenvectors[e][at - from] * (set.pulls[at] + eigenvalues[e] * set.coefficients[at]);
      }
      rotated[e] = eigenvalues[e] == 0 ? 0 : sum;
    }
    double length = threshold == 0 ? 1 : solutionNorm(threshold);
    for (int e = 0; e < rotated.length; e++) {
      rotated[e] =
          rotated[e] == 0 ? 0 : rotated[e] * length / (eigenvalues[e] * length + threshold);
    }
    for (int at = from; at < to; at++) {
      double sum = 0;
      for (int e = 0; e < rotated.length; e++) {
        sum += eigenvectors[e][at - from] * rotated[e];
      }
      set.move(at, sum);
    }
  }

  /**
   * Solves {@code 1 / |c / (a t + lambda)| = 1}. The left side is concave in t, so Newton's method
   * rises to the root from 0.
   */
  private double solutionNorm(double penalty) {
    double length = 0;
    for (int step = 0; step < 100; step++) {
      double squares = 0;
      double slope = 0;
      for (int e = 0; e < rotated.length; e++) {
        double divisor = eigenvalues[e] * length + penalty;
        double term = rotated[e] / divisor;
        squares += term * term;
        slope += term * term * eigenvalues[e] / divisor;
      }
      double rise = (Math.sqrt(squares) - 1) * squares / slope;
      if (!(rise > 1e-16 * length)) {
        break;
      }
      length += rise;
    }
    return length;
  }
}
