package dev.edgewise.diffusion;

import dev.edgewise.graph.EdgePrior;
import dev.edgewise.linalg.Eigen;
import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.Packed;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.smooth.AllPairs;
import dev.edgewise.solving.Descent;
import java.io.Serializable;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Minimises {@code |X - [exp(-tau_1 L), ...] R|^2 + alpha |R|_1 + beta |L|^2} over codes R and
 * Laplacians of trace N (Thanou, Dong, Kressner and Frossard 2017). It is not convex.
 *
 * <p>A round is one pass that codes the signals exactly, and a proximal linearised step in L and
 * perhaps the rates. The point is the packed L followed by the rates. The objective is per sample,
 * and over {@code alpha} times the root of the mean energy, so that its derivatives have no units.
 *
 * @param beta per sample
 * @param fitsRates whether the rates move too. The objective always favours lower ones, since
 *     diffusion never raises a code's l1 norm.
 * @param prior only its bars count, since no term is an l1 norm of the weights
 */
public record HeatDiffusion(
    int nodes, double alpha, double beta, double energy, boolean fitsRates, EdgePrior prior)
    implements Serializable {
  /** Rates are set a little low, which keeps the edges right; too high a rate adds false ones. */
  private static final double CAUTION = 0.8;

  /** Each further rate is this multiple of the one before. */
  private static final double RATE_RATIO = 2.5;

  /** An eigenvalue below this share of the largest is taken as that. */
  private static final double FLOOR = 1e-8;

  public HeatDiffusion(int nodes, double alpha, double beta, double energy, boolean fitsRates) {
    this(nodes, alpha, beta, energy, fitsRates, EdgePrior.NONE);
  }

  /** The same model on the pairs that this prior allows. Its start must be {@link #feasible}. */
  public HeatDiffusion restricted(EdgePrior known) {
    return new HeatDiffusion(nodes, alpha, beta, energy, fitsRates, known);
  }

  /**
   * Independent codes at one rate have a covariance proportional to {@code exp(-2 tau L)}, which
   * gives the start.
   */
  public static double[] start(double[][] covariance, double[] rates, int scales) {
    int n = covariance.length;
    Eigen eigen = Eigen.of(covariance);
    double radius = eigen.radius();
    double[][] logarithm = eigen.map(value -> -Math.log(Math.max(FLOOR, value / radius)) / 2);
    double rate = Math.max(1e-2, Matrices.dot(logarithm, Matrices.identity(n)) / n);
    double[] laplacian =
        new AllPairs(n).nearestLaplacian(Packed.of(Matrices.times(logarithm, 1 / rate)));
    return DoubleStream.concat(
            Arrays.stream(laplacian),
            rates.length > 0
                ? Arrays.stream(rates)
                : DoubleStream.iterate(CAUTION * rate, last -> RATE_RATIO * last).limit(scales))
        .toArray();
  }

  /** The point nearest to a start that has no barred edge. */
  public double[] feasible(double[] start) {
    return prior.isEmpty()
        ? start
        : withLaplacian(start.clone(), new AllPairs(nodes, prior).nearestLaplacian(start));
  }

  /** A point whose weights are multiplied by random factors. */
  public double[] shaken(double[] point, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double[] adjacency =
        Packed.fill(
            nodes,
            (i, j, place) -> i == j ? 0 : -point[place] * Math.exp(random.nextGaussian() / 3));
    return withLaplacian(
        point.clone(), new AllPairs(nodes, prior).nearestLaplacian(AllPairs.laplacian(adjacency)));
  }

  public double[][] laplacian(double[] point) {
    return Packed.matrix(Arrays.copyOf(point, Packed.place(nodes, 0)));
  }

  public double[] rates(double[] point) {
    return Arrays.copyOfRange(point, Packed.place(nodes, 0), point.length);
  }

  /** What the objective is multiplied by to give that of the definition, per sample. */
  public double unit() {
    return alpha * Math.sqrt(energy);
  }

  /** The problem on some signals at hand. */
  public Descent on(HeatCodes.Coded signals) {
    return on(codes -> codes.code(signals));
  }

  /** The problem on the signals that a function codes. */
  public Descent on(Function<HeatCodes, HeatCodes.Sums> signals) {
    AllPairs projection = new AllPairs(nodes, prior);
    return new Descent() {
      @Override
      public double smooth(double[] point, double[] gradient) {
        return evaluate(point, gradient, signals);
      }

      @Override
      public double simple(double[] point) {
        return 0;
      }

      @Override
      public double[] prox(double[] point, double step) {
        double[] laplacian = projection.nearestLaplacian(point);
        return withLaplacian(
            Arrays.stream(point).map(value -> Math.max(0, value)).toArray(), laplacian);
      }
    };
  }

  private static double[] withLaplacian(double[] point, double[] laplacian) {
    System.arraycopy(laplacian, 0, point, 0, laplacian.length);
    return point;
  }

  /**
   * The derivative of a matrix function multiplies, in the eigenbasis, by its divided differences
   * (Daleckii and Krein 1965).
   */
  private double evaluate(
      double[] point, double[] gradient, Function<HeatCodes, HeatCodes.Sums> signals) {
    Eigen eigen = Eigen.of(laplacian(point));
    double[] values = eigen.values();
    double[] rates = rates(point);
    double[][] atoms =
        Arrays.stream(rates)
            .mapToObj(rate -> eigen.map(value -> Math.exp(-rate * value)))
            .flatMap(Arrays::stream)
            .toArray(double[][]::new);
    HeatCodes.Sums sums =
        signals.apply(
            new HeatCodes(
                atoms, Packed.matrix(Packed.of(Matrices.innerProducts(atoms, atoms))), alpha));
    int size = point.length - rates.length;
    double factor = 2 / ((double) sums.count() * unit());
    double[] slopes = new double[size];
    for (int s = 0; s < rates.length; s++) {
      double rate = rates[s];
      double[] pulls =
          Packed.of(
              Matrices.congruent(
                  eigen.vectors(),
                  Packed.matrix(
                      Packed.of(Arrays.copyOfRange(sums.pulls(), s * nodes, (s + 1) * nodes)))));
      Vectors.addScaled(
          factor,
          Packed.fill(
              nodes,
              (a, b, place) ->
                  pulls[place]
                      * Math.exp(-rate * values[b])
                      * (values[a] > values[b]
                          ? -Math.expm1(-rate * (values[a] - values[b])) / (values[a] - values[b])
                          : rate)),
          slopes,
          0,
          size);
      gradient[size + s] =
          fitsRates
              ? factor
                  * IntStream.range(0, nodes)
                      .mapToDouble(
                          a -> pulls[Packed.place(a, a)] * values[a] * Math.exp(-rate * values[a]))
                      .sum()
              : 0;
    }
    withLaplacian(
        gradient,
        Packed.of(Matrices.congruent(Matrices.transposed(eigen.vectors()), Packed.matrix(slopes))));
    Vectors.addScaled(2 * beta / unit(), point, gradient, 0, size);
    return (sums.loss() / (double) sums.count() + beta * Vectors.dot(point, point, 0, size))
        / unit();
  }
}
