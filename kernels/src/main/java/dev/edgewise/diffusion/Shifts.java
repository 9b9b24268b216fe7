package dev.edgewise.diffusion;

import dev.edgewise.linalg.Packed;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.smooth.AllPairs;
import java.io.Serializable;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/**
 * The shifts whose weights are at least 0 and have a fixed scale, with a function of those weights.
 * A Laplacian's diagonal is left to the templates, which make its rows sum to 0.
 *
 * @param anchor the node whose degree is 1; -1 for a mean degree of 1
 * @param factors what multiplies each cost; empty for 1. Infinity bars a pair, whatever it costs.
 * @param costs what a unit of each weight costs, where a packed matrix has it; empty for nothing.
 *     Infinity bars a pair.
 */
record Shifts(int nodes, boolean laplacian, int anchor, double[] factors, Term term, double[] costs)
    implements Serializable {
  private static final int BISECTIONS = 60;

  /** What is added to the costs. */
  enum Term {
    NONE,
    /** Half the squared Frobenius norm. */
    SQUARES,
    /** The largest weight. */
    LARGEST
  }

  Shifts with(Term other, double[] otherCosts) {
    return new Shifts(nodes, laplacian, anchor, factors, other, otherCosts);
  }

  /** The weights of a packed shift, in its places. */
  double[] weights(double[] shift) {
    return Packed.fill(nodes, (i, j, place) -> i == j ? 0 : shift[place] / unit());
  }

  /** The packed shift with these weights. */
  double[] shift(double[] weights) {
    double[] adjacency = Vectors.scaled(weights, Packed.OFF);
    return laplacian ? AllPairs.laplacian(adjacency) : adjacency;
  }

  /** The proximal map. */
  double[] prox(double[] point, double step) {
    double keep = term == Term.SQUARES ? 1 / (1 + step) : 1;
    double[] wanted =
        Packed.fill(
            nodes,
            (i, j, place) ->
                i == j
                    ? Double.NEGATIVE_INFINITY
                    : keep * (point[place] / unit() - step * cost(place) / 2));
    double[] scaled =
        anchor < 0
            ? wanted
            : IntStream.range(0, nodes).mapToDouble(j -> wanted[Packed.place(anchor, j)]).toArray();
    double cap = term == Term.LARGEST ? cap(wanted, scaled, step) : Double.POSITIVE_INFINITY;
    double level =
        term == Term.LARGEST
            ? level(scaled, cap)
            : Vectors.level(scaled, anchor < 0 ? nodes / 2.0 : 1);
    return Packed.fill(
        nodes,
        (i, j, place) ->
            i == j
                ? (laplacian ? keep * point[place] : 0)
                : unit()
                    * Math.min(
                        cap,
                        Math.max(
                            0,
                            wanted[place]
                                - (anchor < 0 || i == anchor || j == anchor ? level : 0))));
  }

  private double cost(int place) {
    double cost = costs.length == 0 ? 0 : costs[place];
    double factor = factors.length == 0 ? 1 : factors[place];
    return Math.max(cost, factor) < Double.POSITIVE_INFINITY
        ? factor * cost
        : Double.POSITIVE_INFINITY;
  }

  private double unit() {
    return laplacian ? -Packed.OFF : Packed.OFF;
  }

  /** The largest weight is where the others' push against it equals the step. */
  private double cap(double[] wanted, double[] anchored, double step) {
    return root(
        1.0 / (double) Arrays.stream(anchored).filter(Double::isFinite).count(),
        1 + Math.max(0, Arrays.stream(wanted).max().orElseThrow()),
        cap ->
            2
                    * (excess(wanted, cap)
                        - excess(anchored, cap)
                        + excess(anchored, cap + level(anchored, cap)))
                - step);
  }

  private static double level(double[] anchored, double cap) {
    DoubleSummaryStatistics range =
        Arrays.stream(anchored).filter(Double::isFinite).summaryStatistics();
    return root(
        range.getMin() - cap,
        range.getMax(),
        level -> excess(anchored, level) - excess(anchored, level + cap) - 1);
  }

  private static double excess(double[] values, double level) {
    double sum = 0;
    for (double value : values) {
      sum += value > level ? value - level : 0;
    }
    return sum;
  }

  /** Where a falling function passes 0, or the nearer end. */
  private static double root(double from, double to, DoubleUnaryOperator falling) {
    double low = from;
    double high = to;
    for (int k = 0; k < BISECTIONS; k++) {
      double middle = (low + high) / 2;
      if (falling.applyAsDouble(middle) > 0) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return (low + high) / 2;
  }
}
