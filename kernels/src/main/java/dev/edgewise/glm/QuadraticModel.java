package dev.edgewise.glm;

import dev.edgewise.lasso.Regression;
import dev.edgewise.lasso.Regressor;
import dev.edgewise.linalg.DenseGram;
import dev.edgewise.linalg.SparseVector;
import dev.edgewise.linalg.UpdatableCholesky;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.solving.Stopping;
import java.util.stream.IntStream;

/**
 * The second-order model of a mean loss on a working set. The intercept is eliminated, which
 * centres the predictors by their weighted means.
 */
final class QuadraticModel {
  /** A predictor with less of its curvature left after centring is constant in these rows. */
  private static final double CONSTANT = 1e-12;

  private final Likelihood.Point point;
  private final int size;
  private final double[] means;
  private final double[] slopes;
  private final double interceptStep;

  /** The centred Hessian, with room for the lasso's target. */
  private final double[][] gram;

  QuadraticModel(Likelihood.Point point, Likelihood.Expansion expansion) {
    this.point = point;
    size = point.coefficients().size();
    double[][] hessian = expansion.hessian();
    double total = Math.max(hessian[size][size], Double.MIN_NORMAL);
    double interceptSlope = expansion.gradient()[expansion.gradient().length - 1];
    interceptStep = -interceptSlope / total;
    means = IntStream.range(0, size).mapToDouble(a -> hessian[size][a] / total).toArray();
    double[] shares =
        IntStream.range(0, size)
            .mapToDouble(
                a -> hessian[a][a] - means[a] * hessian[size][a] > CONSTANT * hessian[a][a] ? 1 : 0)
            .toArray();
    slopes = new double[size];
    gram = new double[size + 1][size + 1];
    for (int a = 0; a < size; a++) {
      slopes[a] =
          shares[a]
              * (expansion.gradient()[point.coefficients().indices()[a]]
                  - means[a] * interceptSlope)
              / expansion.weight();
      for (int b = 0; b <= a; b++) {
        gram[a][b] =
            shares[a]
                * shares[b]
                * (hessian[a][b] - means[a] * hessian[size][b])
                / expansion.weight();
        gram[b][a] = gram[a][b];
      }
    }
    gram[size][size] = 2 * expansion.loss() / expansion.weight() + Double.MIN_NORMAL;
  }

  /** The minimum of the model plus a penalty, with a weight for each member of the set. */
  Likelihood.Point minimum(double penalty, double[] weights, Stopping stopping) {
    double[] present = point.coefficients().values();
    for (int a = 0; a < size; a++) {
      gram[size][a] = Vectors.dot(gram[a], present, 0, size) - slopes[a];
      gram[a][size] = gram[size][a];
    }
    double[] found;
    try (Regressor lasso = new Regressor(new DenseGram(gram))) {
      found =
          lasso
              .solve(
                  Regression.on(size, 0, size).weighted(weights),
                  penalty,
                  SparseVector.of(present, size),
                  new Stopping(stopping.tolerance() / 10, 100))
              .coefficients()
              .dense(size);
    }
    double intercept =
        point.intercept()
            + interceptStep
            + Vectors.dot(means, present, 0, size)
            - Vectors.dot(means, found, 0, size);
    return new Likelihood.Point(
        point.node(), intercept, new SparseVector(point.coefficients().indices(), found));
  }

  /** By how much the model falls if the nonzero coefficients are freed of their penalty. */
  double gain() {
    UpdatableCholesky factor = new UpdatableCholesky();
    int[] members = new int[size];
    double[] column = new double[size];
    double[] kept = new double[size];
    for (int a = 0; a < size; a++) {
      if (point.coefficients().values()[a] != 0) {
        members[factor.size()] = a;
        kept[factor.size()] = slopes[a];
        for (int k = 0; k < factor.size(); k++) {
          column[k] = gram[a][members[k]];
        }
        factor.append(column, gram[a][a]);
      }
    }
    factor.solveLower(kept);
    return Vectors.dot(kept, kept, 0, factor.size()) / 2;
  }
}
