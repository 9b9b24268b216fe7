package dev.edgewise.factors;

import dev.edgewise.graph.Graph;
import dev.edgewise.linalg.Cholesky;
import dev.edgewise.linalg.DenseGram;
import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Finds each node's neighbours by forward selection, and then drops those that later ones made
 * needless. A lasso would not do here: what it shrinks away would be taken for a factor.
 */
final class Stepwise {
  private static final int MOST_STEPS = 20;

  private static final double RIDGE = 1e-5;

  private Stepwise() {}

  /** What EBIC at gamma = 0.5 charges for an edge. */
  static double edgeCost(int nodes, double samples) {
    return Math.log(samples) + 2 * Math.log(nodes);
  }

  /** The partial correlation that is worth that. */
  static double bar(int nodes, double samples) {
    return Math.sqrt(-Math.expm1(-edgeCost(nodes, samples) / samples));
  }

  /** A copy with slightly more variance, which has an inverse despite constant or equal nodes. */
  static double[][] definite(double[][] covariance) {
    double[][] copy = Matrices.copy(covariance);
    for (int i = 0; i < copy.length; i++) {
      copy[i][i] = copy[i][i] > 0 ? (1 + RIDGE) * copy[i][i] : 1;
    }
    return copy;
  }

  /** The pairs whose partial correlation passes a bar in the regression of either end. */
  static Graph graph(double[][] covariance, double bar, double samples) {
    int n = covariance.length;
    double[][] linked = new double[n][n];
    double[] variances = IntStream.range(0, n).mapToDouble(j -> covariance[j][j]).toArray();
    int steps = (int) Math.min(MOST_STEPS, samples / 4);
    for (int node = 0; node < n && bar < 1; node++) {
      int[] members = forward(covariance, variances.clone(), node, bar, steps);
      int own = Arrays.binarySearch(members, node);
      try (Cholesky factor = new Cholesky(new DenseGram(covariance).submatrix(members))) {
        double[][] inverse = factor.exists() ? factor.inverse() : new double[0][];
        for (int k = 0; k < inverse.length; k++) {
          if (k != own
              && Math.abs(inverse[own][k]) > bar * Math.sqrt(inverse[own][own] * inverse[k][k])) {
            linked[node][members[k]] = 1;
            linked[members[k]][node] = 1;
          }
        }
      }
    }
    return Graph.of(linked, false);
  }

  /** The node and its predictors, rising. It overwrites the variances with what those leave. */
  private static int[] forward(
      double[][] covariance, double[] variances, int node, double bar, int steps) {
    int n = covariance.length;
    double[] shared = covariance[node].clone();
    double[][] columns = new double[steps][];
    IntStream.Builder members = IntStream.builder().add(node);
    for (int step = 0; step < steps; step++) {
      int best = -1;
      double most = bar * bar * variances[node];
      for (int j = 0; j < n; j++) {
        if (j != node
            && variances[j] > 1e-9 * covariance[j][j]
            && shared[j] * shared[j] > most * variances[j]) {
          most = shared[j] * shared[j] / variances[j];
          best = j;
        }
      }
      if (best < 0) {
        break;
      }
      double[] column = Vectors.scaled(covariance[best], 1 / Math.sqrt(variances[best]));
      for (int k = 0; k < step; k++) {
        Vectors.addScaled(-columns[k][best] / Math.sqrt(variances[best]), columns[k], column, 0, n);
      }
      columns[step] = column;
      Vectors.addScaled(-column[node], column, shared, 0, n);
      for (int j = 0; j < n; j++) {
        variances[j] -= column[j] * column[j];
      }
      members.add(best);
    }
    return members.build().sorted().toArray();
  }
}
