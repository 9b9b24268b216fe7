package dev.edgewise.lasso;

import dev.edgewise.linalg.Gram;
import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.SparseVector;
import dev.edgewise.linalg.Vectors;
import java.util.Arrays;
import java.util.BitSet;

/**
 * The few predictors that one regression is being solved on, with their part of the Gram matrix
 * gathered into small contiguous rows.
 *
 * <p>The arrays are indexed by position in the set, are valid below {@code size}, and are replaced
 * when the set outgrows them.
 */
final class WorkingSet {
  private final Gram gram;
  private final double[] deviations;
  private final BitSet present = new BitSet();
  private int target;
  private int[] nonzero = new int[0];
  private double[] factors = new double[0];

  int size;
  int[] variables = new int[0];
  double[][] products = new double[0][];
  double[] coefficients = new double[0];

  /** Each predictor's covariance with the target. */
  double[] covariances = new double[0];

  /** Each predictor's covariance with the residual: the negative gradient of the loss. */
  double[] pulls = new double[0];

  /** The standard deviation of each predictor times that of the target: the unit of its pull. */
  double[] units = new double[0];

  /** What the penalty on each predictor is multiplied by. */
  double[] weights = new double[0];

  WorkingSet(Gram gram, double[] deviations) {
    this.gram = gram;
    this.deviations = deviations;
  }

  /** Empties the set for another regression, and keeps its memory. */
  void reset(int newTarget) {
    target = newTarget;
    present.clear();
    size = 0;
  }

  boolean contains(int variable) {
    return present.get(variable);
  }

  double unit(int variable) {
    return deviations[variable] * deviations[target];
  }

  double targetVariance() {
    return gram.entry(target, target);
  }

  /** Adds a predictor with a coefficient of zero. Its pull is yet to be set. */
  void add(int variable, double weight) {
    if (size == variables.length) {
      grow(Math.max(32, size + size / 2));
    }
    int at = size++;
    present.set(variable);
    variables[at] = variable;
    double[] row = products[at];
    gram.gather(variable, variables, size, row);
    for (int k = 0; k < at; k++) {
      products[k][at] = row[k];
    }
    coefficients[at] = 0;
    covariances[at] = gram.entry(target, variable);
    weights[at] = weight;
    units[at] = unit(variable);
  }

  /**
   * Sets the members' coefficients from a vector by rising index, except where the predictor or the
   * target is constant.
   */
  void assign(SparseVector start) {
    for (int at = 0; at < size; at++) {
      int found = Arrays.binarySearch(start.indices(), variables[at]);
      coefficients[at] = found < 0 || units[at] == 0 ? 0 : start.values()[found];
    }
    refresh();
  }

  /** Sets one coefficient and updates all pulls. */
  void move(int at, double coefficient) {
    Vectors.addScaled(coefficients[at] - coefficient, products[at], pulls, 0, size);
    coefficients[at] = coefficient;
  }

  /** Computes the pulls afresh from the coefficients. */
  void refresh() {
    int count = collectNonzeros();
    System.arraycopy(covariances, 0, pulls, 0, size);
    Vectors.addCombination(products, nonzero, factors, count, pulls, size);
  }

  /**
   * The residual as a combination of variables: the predictors with negated coefficients, then the
   * target.
   */
  SparseVector residual() {
    int count = collectNonzeros();
    int[] indices = new int[count + 1];
    double[] values = Arrays.copyOf(factors, count + 1);
    for (int k = 0; k < count; k++) {
      indices[k] = variables[nonzero[k]];
    }
    indices[count] = target;
    values[count] = 1;
    return new SparseVector(indices, values);
  }

  SparseVector solution() {
    int count = collectNonzeros();
    int[] indices = new int[count];
    double[] values = new double[count];
    for (int k = 0; k < count; k++) {
      indices[k] = variables[nonzero[k]];
      values[k] = coefficients[nonzero[k]];
    }
    return new SparseVector(indices, values);
  }

  private int collectNonzeros() {
    int count = 0;
    for (int at = 0; at < size; at++) {
      if (coefficients[at] != 0) {
        nonzero[count] = at;
        factors[count++] = -coefficients[at];
      }
    }
    return count;
  }

  private void grow(int capacity) {
    variables = Arrays.copyOf(variables, capacity);
    products = Matrices.enlarged(products, capacity);
    coefficients = Arrays.copyOf(coefficients, capacity);
    covariances = Arrays.copyOf(covariances, capacity);
    pulls = Arrays.copyOf(pulls, capacity);
    weights = Arrays.copyOf(weights, capacity);
    units = Arrays.copyOf(units, capacity);
    nonzero = new int[capacity];
    factors = new double[capacity];
  }
}
