package dev.edgewise.precision;

import dev.edgewise.linalg.SparseRows;
import dev.edgewise.linalg.SparseVector;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.pairs.PairList;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Entries of the inverse W of a sparse T that is proved positive definite, each to a given error.
 * Every method gives nothing if W decays too slowly for a {@link LocalSolver}.
 *
 * <p>A solution x_j with the residual r_j is within {@code |r_j| / floor} of column j. Two of them
 * do better, since {@code W_ij = x_j[i] + x_i'r_j + r_i'W r_j}, and the last term is at most {@code
 * |r_i| |r_j| / floor}.
 *
 * @param matrix T, with both triangles
 * @param floor no eigenvalue of T is below it
 */
record LocalInverse(SparseRows matrix, double floor) implements Serializable {
  private static final int ENTRY_BYTES = Integer.BYTES + Double.BYTES;
  private static final int POWER_STEPS = 30;

  /** With a floor below this, a better one is worth an {@link InverseFactor}. */
  private static final double USEFUL_FLOOR = 0.01;

  /** Picks pairs from a column of W. */
  @FunctionalInterface
  interface Picker extends Serializable {
    /** Adds pairs of a node, whose column the solver has, with earlier nodes. */
    void pick(int node, LocalSolver solver, PairList picked);
  }

  /** Of the matrix with this lower triangle, if that can be proved positive definite. */
  static Optional<LocalInverse> of(SparseRows lower, NodeRanges ranges) {
    if (!IntStream.range(0, lower.rowCount()).allMatch(i -> lower.get(i, i) > 0)) {
      return Optional.empty();
    }
    SparseRows matrix = lower.mirrored();
    double quick = dominance(matrix);
    return quick > USEFUL_FLOOR
        ? Optional.of(new LocalInverse(matrix, quick))
        : InverseFactor.floor(matrix, ranges).map(floor -> new LocalInverse(matrix, floor));
  }

  /**
   * Gershgorin's bound on the lowest eigenvalue, after a diagonal scaling that power iteration
   * improves. It is tight unless the signs around cycles matter.
   */
  private static double dominance(SparseRows matrix) {
    double shift = 1.1 * Vectors.largest(matrix.values());
    SparseRows sizes = matrix.map((i, j, value) -> i == j ? shift - value : Math.abs(value));
    double[] scales = new double[matrix.rowCount()];
    Arrays.fill(scales, 1);
    double radius = 0;
    for (int step = 0; step < POWER_STEPS; step++) {
      double[] next = new double[scales.length];
      radius = 0;
      for (int i = 0; i < next.length; i++) {
        next[i] = sizes.dot(i, scales) / shift;
        radius = Math.max(radius, next[i] / scales[i]);
      }
      scales = next;
    }
    return shift * (1 - radius);
  }

  /** About those entries of W that are above a size, in both triangles. */
  Optional<SparseRows> above(double size, NodeRanges ranges) {
    Picker large =
        (i, solver, picked) -> {
          for (int k = 0; k < solver.count(); k++) {
            int j = solver.reached(k);
            if (j == i || (j < i && Math.abs(solver.solution()[j]) > size)) {
              picked.add(i, j, solver.solution()[j]);
            }
          }
        };
    return picked(large, size / floor, ranges)
        .map(picked -> picked.triangle(matrix.rowCount()).mirrored());
  }

  /** W at the places of a lower triangle's entries. */
  Optional<double[]> at(SparseRows places, double error, NodeRanges ranges) {
    double goal = Math.sqrt(error * floor);
    long room = ranges.taskBytes() / ENTRY_BYTES;
    return ranges
        .map(matrix.rowCount(), (from, to) -> rows(places, goal, room, from, to))
        .map(parts -> parts.stream().flatMapToDouble(Arrays::stream).toArray());
  }

  /** What is picked from all columns; nothing if that is too much to hold. */
  Optional<PairList> picked(Picker picker, double error, NodeRanges ranges) {
    long most = ranges.taskBytes() / (4L * ENTRY_BYTES * ranges.tasks());
    int n = matrix.rowCount();
    NodeRanges.Work<PairList> work =
        (from, to) -> {
          LocalSolver solver = new LocalSolver(matrix);
          PairList picked = new PairList();
          for (int j = from; j < to; j++) {
            if (picked.size() > most || !solver.solve(j, n, error * floor)) {
              return Optional.empty();
            }
            picker.pick(j, solver, picked);
          }
          return Optional.of(picked);
        };
    PairList all = new PairList();
    Optional<List<PairList>> parts = ranges.map(n, work);
    parts.ifPresent(found -> found.forEach(all::addAll));
    return parts.map(found -> all);
  }

  /** A column is kept for the later rows that need it, as far as there is room for its entries. */
  private Optional<double[]> rows(SparseRows places, double goal, long room, int from, int to) {
    int n = matrix.rowCount();
    int[] starts = places.starts();
    int[] lastUse = new int[n];
    for (int j = from; j < to; j++) {
      for (int at = starts[j]; at < starts[j + 1]; at++) {
        lastUse[places.columns()[at]] = j;
      }
    }
    LocalSolver own = new LocalSolver(matrix);
    LocalSolver other = new LocalSolver(matrix);
    SparseVector[] kept = new SparseVector[n];
    Arrays.fill(kept, SparseVector.EMPTY);
    long held = 0;
    double[] entries = new double[starts[to] - starts[from]];
    for (int j = from; j < to; j++) {
      if (!own.solve(j, n, goal)) {
        return Optional.empty();
      }
      for (int at = starts[j]; at < starts[j + 1]; at++) {
        int i = places.columns()[at];
        SparseVector column = kept[i];
        held -= column.size();
        if (column.size() == 0) {
          if (i != j && !other.solve(i, n, goal)) {
            return Optional.empty();
          }
          column = (i == j ? own : other).column();
        }
        entries[at - starts[from]] = own.solution()[i] + column.dot(own.residual());
        kept[i] = lastUse[i] > j && held + column.size() <= room ? column : SparseVector.EMPTY;
        held += kept[i].size();
      }
    }
    return Optional.of(entries);
  }
}
