package dev.edgewise.precision;

import dev.edgewise.linalg.ConjugateGradients;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.linalg.Vectors;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The graphical lasso on a working set of pairs, by Newton's method within an orthant (Olsen and
 * others 2012). A vector has a value for each entry of the set's lower triangle.
 *
 * <p>The Hessian is {@code V -> W V W}, for which the large entries of W are enough. Its
 * preconditioner is {@code V -> T V T}. The gradient {@code S - W} is found only as exactly as the
 * step needs it, and every iterate is proved positive definite.
 */
final class SparseNewton {
  private static final int MOST_HALVINGS = 10;
  private static final int MOST_PRODUCTS = 50;

  /**
   * The Hessian omits entries of W below the violation, kept between these, over the largest
   * diagonal entry of T.
   */
  private static final double COARSEST = 0.03;

  private static final double FINEST = 0.005;

  /** A step aims to cut the violation by a factor between these, the better the nearer the end. */
  private static final double LEAST_GAIN = 0.1;

  private static final double MOST_GAIN = 3e-3;

  private static final double SUFFICIENT_DECREASE = 1e-4;

  private final SparseRows covariance;
  private final double[] bounds;
  private final NodeRanges ranges;

  /** How often each entry stands in the matrix. */
  private final double[] counts;

  private int steps;

  /**
   * An iterate.
   *
   * @param slopes the smallest subgradient
   * @param error how far at most an entry of the gradient is off
   */
  record Point(
      double[] values, LocalInverse inverse, double[] gradient, double[] slopes, double error) {
    /** No entry of the working set violates optimality by more. */
    double residual() {
      return Vectors.largest(slopes) + error;
    }
  }

  /** With S on the working set, which has the whole diagonal, and each entry's penalty. */
  SparseNewton(SparseRows covariance, double[] bounds, NodeRanges ranges) {
    this.covariance = covariance;
    this.bounds = bounds;
    this.ranges = ranges;
    counts = covariance.map((i, j, value) -> i == j ? 1 : 2).values();
  }

  int steps() {
    return steps;
  }

  /** The iterate with these values, or nothing if its inverse is out of reach. */
  Optional<Point> at(double[] values, double error) {
    return LocalInverse.of(matrix(values), ranges).flatMap(inverse -> at(values, inverse, error));
  }

  /** The same with a known inverse. */
  Optional<Point> at(double[] values, LocalInverse inverse, double error) {
    return inverse
        .at(covariance, error, ranges)
        .map(
            fitted -> {
              double[] gradient = Vectors.sum(covariance.values(), -1, fitted);
              double[] slopes = new double[values.length];
              Arrays.setAll(
                  slopes,
                  e ->
                      values[e] == 0
                          ? Vectors.shrunk(gradient[e], bounds[e])
                          : gradient[e] + Math.copySign(bounds[e], values[e]));
              return new Point(values, inverse, gradient, slopes, error);
            });
  }

  /** Descends until the residual is within the goal, no step helps, or so many were taken. */
  Point run(Point start, double goal, int mostSteps) {
    Point point = start;
    while (point.residual() > goal && steps < mostSteps) {
      double violation = Vectors.largest(point.slopes);
      double gain = Math.min(LEAST_GAIN, Math.max(MOST_GAIN, violation));
      double error = Math.max(goal / 2, gain * violation);
      Optional<Point> next =
          point.error > Math.max(goal / 2, violation / 2)
              ? at(point.values, point.inverse, Math.max(goal / 2, gain * point.error))
              : step(point, gain, Math.min(error, point.error));
      if (next.isEmpty()) {
        break;
      }
      point = next.get();
    }
    return point;
  }

  /** The lower triangle with these values. */
  SparseRows matrix(double[] values) {
    return new SparseRows(covariance.starts(), covariance.columns(), values);
  }

  /** The trace of the product of two symmetric matrices. */
  double inner(double[] one, double[] other) {
    double sum = 0;
    for (int e = 0; e < counts.length; e++) {
      sum += counts[e] * one[e] * other[e];
    }
    return sum;
  }

  private Optional<Point> step(Point from, double gain, double error) {
    double negligible = Math.min(COARSEST, Math.max(FINEST, Vectors.largest(from.slopes)));
    return from.inverse
        .above(negligible / Vectors.largest(from.values), ranges)
        .flatMap(fitted -> search(from, direction(from, fitted, gain), error));
  }

  /**
   * Halves a step, in which no entry passes zero, until the objective falls. The fall is taken from
   * the gradients at both ends (Hager and Zhang 2005), as the objective itself is less exact.
   */
  private Optional<Point> search(Point from, double[] direction, double error) {
    for (int halvings = 0; halvings <= MOST_HALVINGS; halvings++) {
      double[] values = Vectors.sum(from.values, Math.scalb(1.0, -halvings), direction);
      for (int e = 0; e < values.length; e++) {
        double side = from.values[e] == 0 ? -from.slopes[e] : from.values[e];
        values[e] = values[e] * side > 0 ? values[e] : 0;
      }
      double[] step = Vectors.sum(values, -1, from.values);
      double slope = inner(from.slopes, step);
      Optional<Point> next = slope < 0 ? at(values, error) : Optional.empty();
      if (next.isPresent()) {
        double[] change = Vectors.sum(next.get().gradient, -1, from.gradient);
        if (slope + inner(change, step) / 2 <= SUFFICIENT_DECREASE * slope) {
          steps++;
          return next;
        }
      }
    }
    return Optional.empty();
  }

  /** An edge that a gradient step would remove goes straight to zero (Bertsekas 1982). */
  private double[] direction(Point from, SparseRows fitted, double gain) {
    double[] values = from.values;
    double[] slopes = from.slopes;
    double[] free = new double[values.length];
    for (int e = 0; e < free.length; e++) {
      boolean held = values[e] == 0 ? slopes[e] == 0 : slopes[e] / values[e] >= 1 && bounds[e] > 0;
      free[e] = held ? 0 : 1;
    }
    double[] counted = Vectors.times(free, counts);
    double[] shared =
        IntStream.range(0, free.length).mapToDouble(e -> free[e] / counts[e]).toArray();
    double[] newton =
        ConjugateGradients.solve(
            vector -> Vectors.times(counted, sandwich(fitted, vector)),
            rest ->
                Vectors.times(free, sandwich(from.inverse.matrix(), Vectors.times(shared, rest))),
            Vectors.times(counted, slopes),
            gain / 4,
            MOST_PRODUCTS);
    return IntStream.range(0, free.length)
        .mapToDouble(e -> free[e] == 0 ? -values[e] : -newton[e])
        .toArray();
  }

  /** {@code M V M} on the working set, for a symmetric M. */
  private double[] sandwich(SparseRows outer, double[] vector) {
    SparseRows middle = matrix(vector).mirrored();
    double[] product = new double[vector.length];
    double[] row = new double[outer.rowCount()];
    for (int i = 0; i < row.length; i++) {
      for (int at = outer.starts()[i]; at < outer.starts()[i + 1]; at++) {
        int k = outer.columns()[at];
        for (int e = middle.starts()[k]; e < middle.starts()[k + 1]; e++) {
          row[middle.columns()[e]] += outer.values()[at] * middle.values()[e];
        }
      }
      for (int e = covariance.starts()[i]; e < covariance.starts()[i + 1]; e++) {
        product[e] = outer.dot(covariance.columns()[e], row);
      }
      for (int at = outer.starts()[i]; at < outer.starts()[i + 1]; at++) {
        int k = outer.columns()[at];
        for (int e = middle.starts()[k]; e < middle.starts()[k + 1]; e++) {
          row[middle.columns()[e]] = 0;
        }
      }
    }
    return product;
  }
}
