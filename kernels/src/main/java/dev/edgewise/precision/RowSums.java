package dev.edgewise.precision;

import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.Packed;
import dev.edgewise.linalg.SparseVector;
import dev.edgewise.linalg.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;

/**
 * Projections that set the sums of a matrix's rows over some disjoint sets of nodes. The matrix is
 * packed, and has entry (i, j) multiplied by two units.
 *
 * @param indicators each set's in those units, of length 1
 * @param loading the part of the sets' identity matrix that {@link #zeroed} takes away
 */
record RowSums(List<SparseVector> indicators, double[] loading) implements Serializable {
  static RowSums of(List<int[]> sets, double[] units) {
    List<SparseVector> indicators = sets.stream().map(set -> indicator(set, units)).toList();
    double[] identity = Packed.fill(units.length, (i, j, place) -> 0);
    sets.stream().flatMapToInt(Arrays::stream).forEach(i -> identity[Packed.place(i, i)] = units[i] * units[i]);
    return new RowSums(indicators, Vectors.sum(identity, -1, new RowSums(indicators, identity).zeroed(identity)));
  }

  private static SparseVector indicator(int[] set, double[] units) {
    double[] values = Arrays.stream(set).mapToDouble(i -> 1 / units[i]).toArray();
    return new SparseVector(set, Vectors.scaled(values, 1 / Math.sqrt(Vectors.dot(values, values))));
  }

  /** The nearest matrix whose sums are zero. */
  double[] zeroed(double[] packed) {
    return Packed.of(projectRows(Matrices.transposed(projectRows(Packed.matrix(packed)))));
  }

  /** The nearest that is such a matrix plus a multiple of the identity. */
  double[] levelled(double[] packed) {
    double squares = Vectors.dot(loading, loading);
    return Vectors.sum(zeroed(packed), squares > 0 ? Vectors.dot(packed, loading) / squares : 0, loading);
  }

  private double[][] projectRows(double[][] rows) {
    for (double[] row : rows) {
      for (SparseVector indicator : indicators) {
        double along = indicator.dot(row);
        for (int k = 0; k < indicator.size(); k++) {
          row[indicator.indices()[k]] -= along * indicator.values()[k];
        }
      }
    }
    return rows;
  }
}
