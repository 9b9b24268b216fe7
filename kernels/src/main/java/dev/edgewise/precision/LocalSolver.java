package dev.edgewise.precision;

import dev.edgewise.linalg.SparseRows;
import dev.edgewise.linalg.SparseVector;
import java.util.stream.IntStream;

/**
 * Solves {@code T x = e_j} for one node j after another, in time that depends on how far x reaches
 * and not on the size of T.
 *
 * <p>It is Gauss-Seidel iteration on only those nodes whose residual is above a falling threshold,
 * as in the push method of Andersen, Chung and Lang (2006). It converges if T is positive definite.
 */
final class LocalSolver {
  /** The inverse of a useful T has a diagonal near 1. An indefinite T would pass any limit. */
  private static final double LARGEST_DIAGONAL = 16;

  /** The most entries of T that the average solve may read, and the most times all of them. */
  private static final long MOST_READS = 4_000_000;

  private static final long MOST_SWEEPS = 2000;

  /** The first solves may draw on the allowance of so many later ones. */
  private static final long CREDIT = 32;

  private static final byte UNSEEN = 0;
  private static final byte RESTING = 1;
  private static final byte QUEUED = 2;

  private final SparseRows matrix;
  private final double[] reciprocals;
  private final double[] solution;
  private final double[] residual;
  private final byte[] states;
  private final int[] reached;
  private final int[] queue;
  private final long allowance;
  private long readsLeft;
  private int count;

  /** {@code 2 x_j - x'Tx}, which rises towards the inverse's diagonal entry. */
  private double energy;

  /** For a symmetric matrix with a positive diagonal. */
  LocalSolver(SparseRows matrix) {
    this.matrix = matrix;
    int n = matrix.rowCount();
    reciprocals = IntStream.range(0, n).mapToDouble(i -> 1 / matrix.get(i, i)).toArray();
    solution = new double[n];
    residual = new double[n];
    states = new byte[n];
    reached = new int[n];
    queue = new int[Integer.highestOneBit(n) * 2];
    allowance = Math.min(MOST_READS, MOST_SWEEPS * matrix.size());
    readsLeft = CREDIT * allowance;
  }

  /**
   * Solves on the nodes before {@code end}, until the residual {@code e_j - T x} is no longer than
   * the goal. Returns false if the iteration diverges or takes too long.
   */
  boolean solve(int node, int end, double goal) {
    for (int k = 0; k < count; k++) {
      solution[reached[k]] = 0;
      residual[reached[k]] = 0;
      states[reached[k]] = UNSEEN;
    }
    reached[0] = node;
    count = 1;
    residual[node] = 1;
    energy = 0;
    readsLeft += allowance;
    for (double threshold = goal / 4; relax(end, threshold); ) {
      double squares = 0;
      for (int k = 0; k < count; k++) {
        squares += residual[reached[k]] * residual[reached[k]];
      }
      if (squares <= goal * goal) {
        return true;
      }
      threshold *= 0.7 * goal / Math.sqrt(squares);
    }
    return false;
  }

  /** How many nodes the last solve reached. Solution and residual are zero at all others. */
  int count() {
    return count;
  }

  int reached(int k) {
    return reached[k];
  }

  /** The solution at every node, until the next solve. */
  double[] solution() {
    return solution;
  }

  /** The residual at every node, until the next solve. */
  double[] residual() {
    return residual;
  }

  /** A copy of the solution. */
  SparseVector column() {
    int size = 0;
    for (int k = 0; k < count; k++) {
      size += solution[reached[k]] == 0 ? 0 : 1;
    }
    SparseVector column = new SparseVector(new int[size], new double[size]);
    for (int k = 0, at = 0; at < size; k++) {
      column.indices()[at] = reached[k];
      column.values()[at] = solution[reached[k]];
      at += solution[reached[k]] == 0 ? 0 : 1;
    }
    return column;
  }

  /** Relaxes nodes in turn until no residual is above the threshold. */
  private boolean relax(int end, double threshold) {
    int[] starts = matrix.starts();
    int[] columns = matrix.columns();
    double[] values = matrix.values();
    int ring = queue.length - 1;
    int tail = 0;
    for (int k = 0; k < count; k++) {
      if (Math.abs(residual[reached[k]]) > threshold) {
        states[reached[k]] = QUEUED;
        queue[tail++] = reached[k];
      }
    }
    for (int head = 0; head != tail; head = (head + 1) & ring) {
      int node = queue[head];
      double step = residual[node] * reciprocals[node];
      solution[node] += step;
      energy += step * residual[node];
      readsLeft -= starts[node + 1] - starts[node];
      if (!(energy < LARGEST_DIAGONAL) || readsLeft < 0) {
        return false;
      }
      for (int at = starts[node]; at < starts[node + 1] && columns[at] < end; at++) {
        int other = columns[at];
        residual[other] -= step * values[at];
        if (states[other] == UNSEEN) {
          states[other] = RESTING;
          reached[count++] = other;
        }
        if (Math.abs(residual[other]) > threshold && states[other] == RESTING) {
          states[other] = QUEUED;
          queue[tail] = other;
          tail = (tail + 1) & ring;
        }
      }
      states[node] = RESTING;
    }
    return true;
  }
}
