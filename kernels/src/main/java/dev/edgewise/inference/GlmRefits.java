package dev.edgewise.inference;

import dev.edgewise.glm.Family;
import dev.edgewise.glm.Glm;
import dev.edgewise.glm.GlmFit;
import dev.edgewise.glm.Likelihood;
import dev.edgewise.glm.Variable;
import dev.edgewise.graph.Graph;
import dev.edgewise.lasso.Fit;
import dev.edgewise.linalg.Cholesky;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.linalg.SparseVector;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.solving.Certificate;
import dev.edgewise.solving.Stopping;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Tests undirected edges again, in each end's own family: by the ratio of the likelihoods with and
 * without the other end, given the same controls as in the linear test.
 *
 * <p>An edge gets the largest of its three p-values. The linear test allows for skewed and rare
 * values, and the other two for controls whose effect is not linear.
 *
 * @param inflation how many rows hold the evidence of one
 * @param effects scales the coefficients, so that the two of a pair average to its weight
 */
public record GlmRefits(
    Glm glm, Likelihood rows, double inflation, Function<GlmFit, SparseRows> effects) {
  /**
   * A normal prior with a deviation of 10, for a predictor of deviation 1, keeps the coefficients
   * finite where a binary node is predicted without error.
   */
  private static final double RIDGE = 0.01;

  /** The loss, as a sum over rows, that a further step may still promise. No test can tell it. */
  private static final Stopping STOPPING = new Stopping(1e-6, 200);

  /** The edges with their new estimates, and whether all fits behind them converged. */
  public record Result(List<Effect> effects, Certificate certificate) {}

  /** All fits take their Newton steps together, so that one pass over the rows serves them all. */
  public Result confirm(List<Effect> linear, DoubleSelection selection) {
    List<Newton> fits = new ArrayList<>();
    for (Effect edge : linear) {
      int[] controls = selection.controls(edge.source(), edge.target());
      for (int[] ends :
          new int[][] {{edge.target(), edge.source()}, {edge.source(), edge.target()}}) {
        fits.add(new Newton(ends[0], controls));
        fits.add(
            new Newton(
                ends[0],
                IntStream.concat(Arrays.stream(controls), IntStream.of(ends[1]))
                    .sorted()
                    .toArray()));
      }
    }
    List<Newton> open = new ArrayList<>(fits);
    for (int pass = 0; pass < STOPPING.maxIterations() && !open.isEmpty(); pass++) {
      List<Likelihood.Expansion> sums = rows.expand(open.stream().map(Newton::point).toList());
      for (int k = 0; k < sums.size(); k++) {
        open.get(k).advance(sums.get(k));
      }
      open.removeIf(fit -> fit.promised <= STOPPING.tolerance());
    }
    SparseRows units = units(linear);
    return new Result(
        IntStream.range(0, linear.size())
            .mapToObj(e -> joined(linear.get(e), fits.subList(4 * e, 4 * e + 4), units))
            .toList(),
        open.stream()
            .map(fit -> Certificate.of(fit.promised, STOPPING))
            .reduce(Certificate.EXACT, Certificate::and));
  }

  /** The effects of coefficients of 1 on these edges. */
  private SparseRows units(List<Effect> edges) {
    Graph.Builder ones = new Graph.Builder(glm.responses(), false);
    edges.forEach(edge -> ones.add(edge.source(), edge.target(), 1));
    double[] none = new double[0];
    return effects.apply(
        new GlmFit(
            new Fit(0, ones.build().adjacency(), none, none, 0, Certificate.EXACT), none, none));
  }

  /** The two estimates are nearly the same statistic, so their errors are averaged too. */
  private Effect joined(Effect linear, List<Newton> fits, SparseRows units) {
    double weight = 0;
    double error = 0;
    double pValue = linear.pValue();
    double freedom = linear.freedom();
    for (int end = 0; end < 2; end++) {
      Newton full = fits.get(2 * end + 1);
      int other = end == 0 ? linear.source() : linear.target();
      int at = Arrays.binarySearch(full.predictors, other);
      double dispersion = full.dispersion() * inflation;
      double unit = units.get(full.node, other);
      double score = 2 * Math.max(0, fits.get(2 * end).objective - full.objective) / dispersion;
      weight += unit * full.best[at] / 2;
      error += unit * Math.sqrt(dispersion * full.spreads[at]) / 2;
      pValue = Math.max(pValue, score > 0 ? Effect.pValueOf(score, 1, freedom) : 1);
    }
    return new Effect(linear.source(), linear.target(), 0, weight, error, false, freedom, pValue);
  }

  /** One regression by Newton's method, which halves a step that fails. The intercept is last. */
  private final class Newton {
    private final int node;
    private final int[] predictors;
    private final Variable response;
    private final double[] ridges;
    private double[] best;
    private double[] step;
    private double[] spreads;
    private double objective = Double.POSITIVE_INFINITY;
    private double promised = Double.POSITIVE_INFINITY;
    private double meanDeviance;

    Newton(int node, int[] predictors) {
      this.node = node;
      this.predictors = predictors;
      response = glm.variables().get(node);
      best = new double[predictors.length + 1];
      step = new double[best.length];
      spreads = new double[best.length];
      ridges = new double[best.length];
      for (int k = 0; k < predictors.length && response.family() != Family.GAUSSIAN; k++) {
        Variable predictor = glm.variables().get(predictors[k]);
        ridges[k] = RIDGE * Math.pow(predictor.deviation() / predictor.scale(), 2);
      }
      best[predictors.length] = response.family() == Family.POISSON ? Math.log(response.mean()) : 0;
    }

    Likelihood.Point point() {
      double[] tried = Vectors.sum(best, -1, step);
      return new Likelihood.Point(
          node,
          tried[predictors.length],
          new SparseVector(predictors, Arrays.copyOf(tried, predictors.length)));
    }

    void advance(Likelihood.Expansion sums) {
      double[] tried = Vectors.sum(best, -1, step);
      double[] gradient = Vectors.times(ridges, tried);
      double value = sums.loss() + Vectors.dot(gradient, tried) / 2;
      for (int k = 0; k < tried.length; k++) {
        gradient[k] +=
            sums.gradient()[k < predictors.length ? predictors[k] : sums.gradient().length - 1];
        sums.hessian()[k][k] = sums.hessian()[k][k] * (1 + 1e-12) + ridges[k];
      }
      try (Cholesky factor = new Cholesky(sums.hessian())) {
        if (!(value <= objective * (1 + 1e-12)) || !factor.exists()) {
          step = Vectors.scaled(step, 0.5);
          return;
        }
        best = tried;
        objective = value;
        meanDeviance = 2 * sums.loss() / (sums.weight() - (double) tried.length);
        step = factor.solve(new double[][] {gradient})[0];
        double[][] inverse = factor.inverse();
        Arrays.setAll(spreads, k -> inverse[k][k]);
        double unit =
            response.family() == Family.GAUSSIAN ? response.deviation() / response.scale() : 1;
        promised = Vectors.dot(step, gradient) / (2 * unit * unit);
      }
    }

    /** Counts may vary more than Poisson's would, but are not trusted to vary less. */
    double dispersion() {
      return switch (response.family()) {
        case GAUSSIAN -> meanDeviance;
        case BERNOULLI -> 1;
        case POISSON -> Math.max(1, meanDeviance);
      };
    }
  }
}
