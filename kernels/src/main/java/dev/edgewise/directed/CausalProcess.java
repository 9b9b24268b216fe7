package dev.edgewise.directed;

import dev.edgewise.graph.EdgePrior;
import dev.edgewise.graph.Graph;
import dev.edgewise.lasso.Lasso;
import dev.edgewise.lasso.Regression;
import dev.edgewise.linalg.DenseGram;
import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.selection.Selection;
import dev.edgewise.solving.Certificate;
import dev.edgewise.solving.Descent;
import dev.edgewise.solving.Estimate;
import dev.edgewise.solving.Stopping;
import dev.edgewise.solving.Workers;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * A causal graph process (Mei and Moura 2017): {@code x_t = sum_l sum_(i <= l) h_li S^i x_(t-l)}
 * plus noise. It minimises the mean of half the squared error plus {@code lambda |S|_1 + beta
 * |h|_1}, with {@code h_11 = 1} to fix the scale. That is not convex.
 *
 * <p>The three steps of {@link CommutingLags} give a start. Proximal gradient steps in S, each with
 * the lasso for h, then reach a stationary point. A step costs about {@code L^3 / 2} products of N
 * x N matrices.
 *
 * @param windows the covariance of the windows, in which variable {@code l N + j} is node j at lag
 *     l
 * @param prior multiplies the penalty of each entry of S
 */
public record CausalProcess(
    double[][] windows, int lags, double lambda, double beta, EdgePrior prior)
    implements Descent, Serializable {
  private static final Stopping EXACTLY = new Stopping(1e-13, 1000);

  /**
   * A fitted process.
   *
   * @param taps {@code h_li} at {@code [l - 1][i]}
   */
  public record Fitted(
      double penalty,
      double[][] shift,
      double[][] taps,
      double[] objectives,
      double entryPenalty,
      Certificate certificate)
      implements Estimate<Fitted> {
    @Override
    public int size() {
      return Graph.of(shift, true).edgeCount();
    }

    /** The fit to a covariance that is so many times larger. */
    public Fitted inUnits(double other, double unit) {
      return new Fitted(
          other, shift, taps, Vectors.scaled(objectives, unit), entryPenalty * unit, certificate);
    }

    @Override
    public Fitted at(double other) {
      return new Fitted(other, shift, taps, objectives, entryPenalty, certificate);
    }
  }

  /** The process with all edges penalised alike. */
  public CausalProcess(double[][] windows, int lags, double lambda, double beta) {
    this(windows, lags, lambda, beta, EdgePrior.NONE);
  }

  /** The same under what is known of the shift's edges. Its powers may still join barred pairs. */
  public CausalProcess restricted(EdgePrior known) {
    return new CausalProcess(windows, lags, lambda, beta, known);
  }

  public int nodes() {
    return windows.length / (lags + 1);
  }

  /** Descends from the three steps' graph, and from shaken copies of it, and keeps the lowest. */
  public Fitted learn(int restarts, long seed, Stopping stopping, Workers workers) {
    double[] start = Matrices.flat(new CommutingLags(windows, lags, lambda).shift());
    Arrays.setAll(start, k -> Double.isFinite(weight(k)) ? start[k] : 0);
    End best =
        workers
            .<Integer, End>map(
                IntStream.range(0, restarts).boxed().toList(),
                restart -> {
                  SplittableRandom random = new SplittableRandom(seed + restart);
                  return minimise(
                      Arrays.stream(start)
                          .map(
                              value ->
                                  restart == 0 ? value : value * (1 + random.nextGaussian() / 2))
                          .toArray(),
                      0.5,
                      stopping);
                })
            .stream()
            .reduce(
                (one, other) ->
                    Selection.improves(other.objective(), one.objective()) ? other : one)
            .orElseThrow();
    double[] gradient = new double[start.length];
    double[][] taps = new double[lags][];
    evaluate(best.point(), gradient, taps);
    Arrays.setAll(
        gradient, k -> best.point()[k] == 0 && weight(k) > 0 ? gradient[k] / weight(k) : 0);
    return new Fitted(
        lambda,
        Matrices.unflat(best.point(), nodes()),
        taps,
        best.objectives(),
        Vectors.largest(gradient),
        best.certificate());
  }

  @Override
  public double smooth(double[] point, double[] gradient) {
    return evaluate(point, gradient, new double[lags][]);
  }

  @Override
  public double simple(double[] point) {
    return lambda
        * IntStream.range(0, point.length)
            .mapToDouble(k -> point[k] == 0 ? 0 : weight(k) * Math.abs(point[k]))
            .sum();
  }

  @Override
  public double[] prox(double[] point, double step) {
    Arrays.setAll(point, k -> Vectors.shrunk(point[k], Regression.times(step * lambda, weight(k))));
    return point;
  }

  /** The factor of an entry of the flat shift. */
  private double weight(int entry) {
    return prior.of(entry / nodes(), entry % nodes());
  }

  /** A term {@code S^i x_(t-l)}, with its covariance with all variables. Lag 0 is the response. */
  private record Term(int lag, int power, double[][] covariances) {}

  private double evaluate(double[] point, double[] gradient, double[][] taps) {
    int n = nodes();
    List<double[][]> powers =
        new ArrayList<>(List.of(Matrices.identity(n), Matrices.unflat(point, n)));
    while (powers.size() <= lags) {
      powers.add(Matrices.product(powers.get(1), powers.get(powers.size() - 1)));
    }
    List<Term> terms = new ArrayList<>();
    for (int lag = 0; lag <= lags; lag++) {
      double[][] covariances = Arrays.copyOfRange(windows, lag * n, (lag + 1) * n);
      double[][] transposed = Matrices.transposed(covariances);
      for (int power = 0; power <= lag; power++) {
        terms.add(
            new Term(
                lag,
                power,
                power == 0 ? covariances : Matrices.innerProducts(powers.get(power), transposed)));
      }
    }
    double[][] gram = new double[terms.size()][terms.size()];
    for (int a = 0; a < gram.length; a++) {
      for (int b = 0; b <= a; b++) {
        gram[a][b] =
            Matrices.dot(
                powers.get(terms.get(b).power),
                Matrices.columns(terms.get(a).covariances, terms.get(b).lag * n, n));
      }
    }
    double[] factors = factors(DenseGram.fromLower(gram).rows());
    double[][] slopes = new double[n][windows.length];
    IntStream.range(0, lags).forEach(l -> taps[l] = new double[l + 2]);
    double value = -2 * beta;
    for (int a = 0; a < gram.length; a++) {
      Matrices.addScaled(factors[a], terms.get(a).covariances, slopes);
      value += factors[a] * Vectors.dot(gram[a], factors) / 2 + beta * Math.abs(factors[a]);
      if (a > 0) {
        taps[terms.get(a).lag - 1][terms.get(a).power] = factors[a];
      }
    }
    System.arraycopy(
        Matrices.flat(throughPowers(powers, taps, slopes)), 0, gradient, 0, gradient.length);
    return value;
  }

  /**
   * Each term's factor in the error: -1 for the response, 1 for {@code S x_(t-1)}, and the lasso's
   * for the others.
   */
  private double[] factors(double[][] gram) {
    double[][] change = Matrices.identity(gram.length);
    change[0][2] = -1;
    change[2][2] = 0;
    double[][] changed = Matrices.congruent(change, gram);
    double[] factors =
        Vectors.isFinite(Matrices.flat(changed), gram.length * gram.length)
            ? Lasso.path(
                    new DenseGram(changed),
                    List.of(Regression.on(0, 1, gram.length)),
                    new double[] {beta},
                    null,
                    EXACTLY)
                .get(0)
                .coefficients()
                .row(0)
                .dense(gram.length)
            : new double[gram.length];
    factors[0] = -1;
    factors[2] = 1;
    return factors;
  }

  /** The chain rule, backwards through {@code S^i = S S^(i-1)}. */
  private double[][] throughPowers(List<double[][]> powers, double[][] taps, double[][] slopes) {
    int n = nodes();
    double[][] gradient = new double[n][n];
    double[][] carried = new double[n][n];
    for (int power = lags; power >= 1; power--) {
      for (int lag = power; lag <= lags; lag++) {
        Matrices.addScaled(taps[lag - 1][power], Matrices.columns(slopes, lag * n, n), carried);
      }
      Matrices.addScaled(
          1,
          power == 1 ? carried : Matrices.innerProducts(carried, powers.get(power - 1)),
          gradient);
      carried =
          power == 1 ? carried : Matrices.product(Matrices.transposed(powers.get(1)), carried);
    }
    return gradient;
  }
}
