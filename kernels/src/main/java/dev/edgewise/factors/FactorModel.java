package dev.edgewise.factors;

import dev.edgewise.graph.EdgePrior;
import dev.edgewise.linalg.DenseGram;
import dev.edgewise.linalg.Eigen;
import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.moments.Moments;
import dev.edgewise.moments.Scatter;
import dev.edgewise.precision.Glasso;
import dev.edgewise.precision.Precision;
import dev.edgewise.solving.Stopping;
import dev.edgewise.solving.Workers;
import java.io.Serializable;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Factor analysis whose remainder is a sparse graphical model: the covariance is {@code B'B +
 * inverse(T)}, for K rows of loadings B and a sparse T.
 *
 * <p>Two steps alternate: the likeliest {@link Factors} given T, and the likeliest T on the pairs
 * that stepwise regressions find in {@code S - B'B}. At first only very strong pairs may enter, and
 * the bar then falls to that of EBIC, so that T does not take up the error of early loadings. The
 * problem is not convex, and this finds a local optimum. A round costs O(N^3).
 */
public final class FactorModel implements Serializable {
  private static final long serialVersionUID = 1;
  private static final int MOST_CHOSEN = 30;
  private static final int MOST_ROUNDS = 40;

  /** The bar on partial correlations starts above 1, so the first rounds have no edge. */
  private static final double FIRST_BAR = 3;

  private static final double BAR_RATIO = 0.7;

  private static final Stopping ROUGH = new Stopping(1e-5, 100);

  private final double[] scales;
  private final double[] means;
  private final double[][] precision;
  private final Factors factors;
  private final double score;

  private FactorModel(Moments moments, double[][] precision, Factors factors, double score) {
    scales = moments.scales(true);
    means = IntStream.range(0, scales.length).mapToDouble(moments.centre()::mean).toArray();
    this.precision = precision;
    this.factors = factors;
    this.score = score;
  }

  /** The most factors that so many varying nodes and samples can tell from a remainder. */
  public static int most(int nodes, double samples) {
    return (int) Math.max(0, Math.min(nodes - 1, samples - 2) / 2);
  }

  /** With so many factors, for moments that are worth so many independent samples. */
  public static FactorModel of(Moments moments, double samples, int count) {
    double[][] correlations = Stepwise.definite(moments.gram(true).dense());
    Eigen components = Eigen.of(correlations);
    FactorModel direct = fit(moments, correlations, components, samples, count);
    FactorModel other =
        fit(moments, correlations, components, samples, count + 1)
            .withoutWeakest(moments, correlations, samples);
    return other.score < direct.score ? other : direct;
  }

  /**
   * With the number of factors that has the lowest EBIC, in which a loading costs {@code log P} and
   * an edge {@code log P + 2 log N}. The search ends after two worse numbers in a row.
   */
  public static FactorModel chosen(Moments moments, double samples, int most) {
    double[][] correlations = Stepwise.definite(moments.gram(true).dense());
    Eigen components = Eigen.of(correlations);
    FactorModel best = fit(moments, correlations, components, samples, 0);
    for (int count = 1; count <= Math.min(Math.min(most, MOST_CHOSEN), best.count() + 2); count++) {
      FactorModel next = fit(moments, correlations, components, samples, count);
      best = next.score < best.score ? next : best;
    }
    while (best.count() > 0) {
      FactorModel fewer = best.withoutWeakest(moments, correlations, samples);
      if (!(fewer.score < best.score)) {
        break;
      }
      best = fewer;
    }
    return best;
  }

  /** A spare factor takes up what misleads the first rounds, so this may be a better optimum. */
  private FactorModel withoutWeakest(Moments moments, double[][] correlations, double samples) {
    double[][] start = Arrays.copyOf(factors.directions(), count() - 1);
    return fit(moments, correlations, Factors.of(correlations, precision, start, 1), samples, 0);
  }

  private static FactorModel fit(
      Moments moments, double[][] correlations, Eigen components, double samples, int count) {
    int n = correlations.length;
    Factors factors =
        Factors.of(
            correlations,
            Matrices.identity(n),
            Arrays.copyOfRange(components.vectors(), n - count, n),
            1);
    return fit(moments, correlations, factors, samples, count == 0 ? 0 : FIRST_BAR);
  }

  private static FactorModel fit(
      Moments moments, double[][] correlations, Factors start, double samples, double firstBar) {
    int n = correlations.length;
    int count = start.strengths().length;
    double edgeCost = Stepwise.edgeCost(n, samples);
    double lastBar = Stepwise.bar(n, samples);
    Factors factors = start;
    double[][] remainder = Factors.plus(correlations, -1, factors.loadings());
    for (int round = 0; ; round++) {
      double bar = Math.max(lastBar, firstBar * Math.pow(BAR_RATIO, round));
      Precision sparse = sparse(remainder, bar, samples);
      double[][] precision = DenseGram.fromLower(sparse.lower().dense()).rows();
      factors = Factors.of(correlations, precision, factors.directions(), 1);
      double[][] before = remainder;
      remainder = Factors.plus(correlations, -1, factors.loadings());
      if (round == MOST_ROUNDS
          || (bar == lastBar && Factors.change(remainder, before) < 0.1 / Math.sqrt(samples))) {
        double misfit =
            Matrices.dot(correlations, precision)
                - sparse.logDeterminant()
                + Arrays.stream(factors.strengths()).map(c -> Math.log(c) + 1 - c).sum();
        double parameters = count * (n - (count - 1) / 2.0);
        return new FactorModel(
            moments,
            precision,
            factors,
            samples * misfit + sparse.size() * edgeCost + parameters * Math.log(samples));
      }
    }
  }

  /** The likeliest precision matrix on the pairs whose partial correlations pass a bar. */
  private static Precision sparse(double[][] covariance, double bar, double samples) {
    EdgePrior pairs =
        EdgePrior.of(Stepwise.graph(covariance, bar, samples), Double.POSITIVE_INFINITY);
    return new Glasso(pairs, false, false, ROUGH, Integer.MAX_VALUE)
        .solver(new DenseGram(covariance), Workers.SERIAL)
        .solve(new double[1], null)
        .get(0);
  }

  public int count() {
    return factors.strengths().length;
  }

  /** For each factor, its covariance with each node. A factor has variance 1. */
  public double[][] loadings(Moments moments) {
    return Arrays.stream(refitted(moments.gram(scales).dense()))
        .map(loading -> Vectors.times(loading, scales))
        .toArray(double[][]::new);
  }

  private double[][] refitted(double[][] covariance) {
    return Factors.of(covariance, precision, factors.directions(), 1).loadings();
  }

  /** What is left of the moments, or of those of a resample, whose loadings are fitted anew. */
  public Moments remainder(Moments moments) {
    if (moments.count() == 0) {
      return moments;
    }
    double[][] covariance = moments.gram(scales).dense();
    double[][] left = Factors.plus(covariance, -1, refitted(covariance));
    double weight = moments.centre().weight();
    Arrays.setAll(
        left,
        i ->
            Arrays.copyOf(
                Vectors.scaled(Vectors.times(left[i], scales), weight * scales[i]), i + 1));
    return new Moments(moments.count(), moments.centre(), new Scatter.Triangle(left));
  }

  /**
   * Writes what is left of a row. The factors' values are drawn from their distribution given the
   * row, since their best guesses would leave a singular covariance. The draw depends on the row's
   * values alone, in any order.
   */
  public void remainder(double[] row, double[] target) {
    long seed = 0;
    double[] standard = new double[scales.length];
    for (int i = 0; i < standard.length; i++) {
      standard[i] = (row[i] - means[i]) / scales[i];
      seed += new SplittableRandom(Double.doubleToLongBits(row[i])).nextLong();
      target[i] = row[i];
    }
    SplittableRandom random = new SplittableRandom(seed);
    for (int k = 0; k < count(); k++) {
      double c = factors.strengths()[k];
      double[] loading = factors.loadings()[k];
      double value =
          Math.sqrt(c - 1) / c * Vectors.dot(factors.filters()[k], standard)
              + Math.copySign(1, Arrays.stream(loading).sum())
                  * random.nextGaussian()
                  / Math.sqrt(c);
      for (int i = 0; i < standard.length; i++) {
        target[i] -= value * loading[i] * scales[i];
      }
    }
  }
}
