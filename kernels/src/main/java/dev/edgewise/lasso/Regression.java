package dev.edgewise.lasso;

import dev.edgewise.graph.EdgePrior;
import dev.edgewise.linalg.SparseVector;
import dev.edgewise.linalg.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * One penalised regression among the variables of a Gram matrix.
 *
 * @param target the variable to explain, which is never its own predictor
 * @param first the variables {@code [first, end)} are predictors
 * @param groups if above 0, predictors whose distance is a multiple of this form a group, and the
 *     penalty is the sum of the groups' Euclidean norms
 * @param weights by variable, what the penalty of those predictors is multiplied by; empty for 1.
 *     An infinite weight bars one. A group has the weight of its first variable.
 * @param listed predictors that are always in the working set, each with the weight of its penalty;
 *     0 leaves one unpenalised
 * @param nonnegative whether the coefficients must be at least 0
 * @param own so many first members of the target's group are the target in other forms, and no
 *     predictors
 * @param prior multiplies the weights of the range, in which variable v is node {@code v % nodes}
 */
public record Regression(
    int target,
    int first,
    int end,
    int groups,
    double[] weights,
    SparseVector listed,
    boolean nonnegative,
    int own,
    EdgePrior prior,
    int nodes)
    implements Serializable {
  private static final double[] EQUAL = new double[0];

  public Regression {
    if (groups > 0 && (listed.size() > 0 || nonnegative)) {
      throw new IllegalArgumentException("groups take no listed predictors, and no signs");
    }
  }

  /** A lasso on a range of predictors. */
  public static Regression on(int target, int first, int end) {
    return new Regression(
        target, first, end, 0, EQUAL, SparseVector.EMPTY, false, 0, EdgePrior.NONE, 1);
  }

  public Regression inGroups(int count) {
    return new Regression(
        target, first, end, count, weights, listed, nonnegative, own, prior, nodes);
  }

  public Regression with(SparseVector weighted) {
    return new Regression(
        target, first, end, groups, weights, weighted, nonnegative, own, prior, nodes);
  }

  /** With a weight for each variable. Those of weight 0 become the listed ones. */
  public Regression weighted(double[] byVariable) {
    int[] free =
        IntStream.range(first, end).filter(j -> byVariable[j] == 0 && j != target).toArray();
    return new Regression(
        target,
        first,
        end,
        groups,
        byVariable,
        new SparseVector(free, new double[free.length]),
        nonnegative,
        own,
        prior,
        nodes);
  }

  public Regression withoutNegatives() {
    return new Regression(target, first, end, groups, weights, listed, true, own, prior, nodes);
  }

  /**
   * With each predictor's penalty multiplied by the factor of the edge from its node to the target.
   * Listed predictors past the nodes stay as they are.
   */
  public Regression restricted(EdgePrior known, int nodeCount) {
    if (known.isPlain(target)) {
      return this;
    }
    int[] variables = listed.indices();
    double[] products = new double[variables.length];
    Arrays.setAll(
        products,
        k ->
            times(
                listed.values()[k], variables[k] < nodeCount ? known.of(target, variables[k]) : 1));
    int[] kept =
        IntStream.range(0, products.length).filter(k -> Double.isFinite(products[k])).toArray();
    SparseVector allowed =
        new SparseVector(Vectors.gather(variables, kept), Vectors.gather(products, kept));
    return new Regression(
        target, first, end, groups, weights, allowed, nonnegative, own, known, nodeCount);
  }

  /** A penalty times a factor. The factors 0 and infinity keep their meaning at every penalty. */
  public static double times(double penalty, double factor) {
    return factor == 0 || factor == Double.POSITIVE_INFINITY ? factor : penalty * factor;
  }

  /** What the penalty of a variable in the range is multiplied by. */
  public double weight(int variable) {
    double given = weights.length == 0 ? 1 : weights[variable];
    return isRestricted() ? times(given, prior.of(target, variable % nodes)) : given;
  }

  /** The weights of so many first variables. Those of all but the predictors are infinite. */
  public double[] weightsOfAll(int variables) {
    double[] all = new double[variables];
    Arrays.setAll(
        all, j -> j < first || j >= end || isTarget(j) ? Double.POSITIVE_INFINITY : weight(j));
    IntStream.range(0, listed.size())
        .filter(k -> listed.indices()[k] < variables)
        .forEach(k -> all[listed.indices()[k]] = listed.values()[k]);
    return all;
  }

  /** Whether the prior says something of the edges into the target. */
  public boolean isRestricted() {
    return !prior.isEmpty();
  }

  /** The predictors in the range whose weight is 0. */
  public IntStream unpenalised() {
    IntStream possible =
        weights.length > 0 || prior.others() == 0
            ? IntStream.range(first, end)
            : Arrays.stream(factors().indices())
                .flatMap(node -> IntStream.iterate(node, j -> j < end, j -> j + nodes));
    return possible.filter(j -> j >= first && weight(j) == 0 && !isTarget(j));
  }

  /** No positive factor that the prior gives a predictor is smaller. */
  public double leastFactor() {
    return DoubleStream.concat(Arrays.stream(factors().values()), DoubleStream.of(prior.others()))
        .filter(factor -> factor > 0)
        .reduce(1, Math::min);
  }

  private SparseVector factors() {
    return prior.listed().rowCount() == 0 ? SparseVector.EMPTY : prior.listed().row(target);
  }

  /** See {@link #own}. */
  public Regression barringOwn(int count) {
    return new Regression(
        target, first, end, groups, weights, listed, nonnegative, count, prior, nodes);
  }

  /** Whether a variable is the target in any of its forms. */
  public boolean isTarget(int variable) {
    return variable == target || (variable < own * groups && variable % groups == target);
  }
}
