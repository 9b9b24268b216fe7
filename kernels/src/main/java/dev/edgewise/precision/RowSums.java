package dev.edgewise.precision;

import dev.edgewise.linalg.Cholesky;
import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.Packed;
import dev.edgewise.linalg.SparseVector;
import dev.edgewise.linalg.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Projections that set the sums of a matrix's rows. The matrix is packed, and has entry (i, j)
 * multiplied by two units.
 *
 * @param components the disjoint sets of nodes whose rows count. No edge leaves one.
 */
record RowSums(List<int[]> components, double[] units) implements Serializable {
  private static final int MOST_STEPS = 50;
  private static final double SHORTEST_STEP = 1e-15;

  /** The nearest matrix whose rows sum to zero over each component. */
  double[] zeroed(double[] packed) {
    return Packed.of(centred(Matrices.transposed(centred(Packed.matrix(packed)))));
  }

  /**
   * The nearest Laplacian, if loaded plus a multiple of the identity. An entry of infinity is no
   * edge.
   *
   * <p>Given a multiplier for each row's sum, the nearest matrix without positive entries beside
   * its diagonal is explicit, and the right multipliers make it shortest. Its squared length is
   * piecewise quadratic, so Newton's method ends with the first whole step that keeps the edges.
   */
  double[] nearestLaplacian(double[] packed, boolean loaded) {
    double[] multipliers = new double[units.length];
    double[] nearest = given(packed, multipliers);
    for (int steps = 0; steps < MOST_STEPS; steps++) {
      double[] last = nearest;
      double[] direction = direction(last, loaded);
      double longest = (1 + 1e-14) * Vectors.dot(last, last);
      double length = 2;
      do {
        length /= 2;
        nearest = given(packed, Vectors.sum(multipliers, length, direction));
      } while (Vectors.dot(nearest, nearest) > longest && length > SHORTEST_STEP);
      multipliers = Vectors.sum(multipliers, length, direction);
      if (length == 1 && haveSameEdges(last, nearest)) {
        break;
      }
    }
    return nearest;
  }

  private double[] given(double[] packed, double[] multipliers) {
    return Packed.fill(
        units.length,
        (i, j, place) -> {
          double ratio = units[i] / units[j];
          return i == j
              ? packed[place] - multipliers[i]
              : Math.min(
                  0,
                  packed[place] - (multipliers[i] * ratio + multipliers[j] / ratio) / Packed.OFF);
        });
  }

  private boolean haveSameEdges(double[] one, double[] other) {
    return IntStream.range(0, units.length)
        .allMatch(
            i ->
                IntStream.range(Packed.place(i, 0), Packed.place(i, i))
                    .allMatch(place -> one[place] < 0 == other[place] < 0));
  }

  /** The change of the multipliers that would set the sums if the edges stayed. */
  private double[] direction(double[] matrix, boolean loaded) {
    double[] sums = new double[units.length];
    double[] identity = new double[units.length];
    double[][] hessian = Matrices.identity(units.length);
    for (int i : components.stream().flatMapToInt(Arrays::stream).toArray()) {
      identity[i] = units[i] * units[i];
      sums[i] += matrix[Packed.place(i, i)];
      for (int j = 0; j < i; j++) {
        double entry = matrix[Packed.place(i, j)] / Packed.OFF;
        if (entry < 0) {
          double ratio = units[i] / units[j];
          sums[i] += entry * ratio;
          sums[j] += entry / ratio;
          hessian[i][i] += ratio * ratio / 2;
          hessian[j][j] += 1 / (ratio * ratio) / 2;
          hessian[i][j] = 0.5;
        }
      }
    }
    // The Hessian is the identity plus a sum of squares, so it has a factor.
    try (Cholesky factor = new Cholesky(hessian)) {
      double[][] solved = factor.solve(new double[][] {sums, identity});
      double curvature = loaded ? Vectors.dot(identity, solved[1]) : 0;
      return Vectors.sum(
          solved[0], curvature > 0 ? -Vectors.dot(identity, solved[0]) / curvature : 0, solved[1]);
    }
  }

  private double[][] centred(double[][] rows) {
    for (int[] nodes : components) {
      SparseVector ones =
          new SparseVector(nodes, Arrays.stream(nodes).mapToDouble(i -> 1 / units[i]).toArray());
      double squares = Vectors.dot(ones.values(), ones.values());
      for (double[] row : rows) {
        double mean = ones.dot(row) / squares;
        for (int k = 0; k < nodes.length; k++) {
          row[nodes[k]] -= mean * ones.values()[k];
        }
      }
    }
    return rows;
  }
}
