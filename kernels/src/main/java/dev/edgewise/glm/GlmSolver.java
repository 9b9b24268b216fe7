package dev.edgewise.glm;

import dev.edgewise.lasso.Fit;
import dev.edgewise.lasso.Regression;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.linalg.SparseVector;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.solving.Certificate;
import dev.edgewise.solving.Stopping;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * One node's regression along a path, by a proximal Newton method (Lee, Sun and Saunders 2014). It
 * asks for the loss at one point after another.
 *
 * <p>Each step is a lasso on the working set's Hessian, and is halved until it lowers the
 * objective. The next working set already holds the predictors that are about to enter.
 */
final class GlmSolver {
  private static final int LEAST_ADMITTED = 8;

  /** Predictors that pull with this share of the penalty are kept at hand. */
  private static final double NEAR = 0.8;

  private static final int MOST_HALVINGS = 60;

  private enum Phase {
    /** The first question finds the response's mean. */
    MEAN,
    /** The second finds the loss without predictors. */
    BASELINE,
    /** The question is the start, which is taken whatever its objective. */
    START,
    STEP,
    /** The response never leaves a bound, so no finite intercept is best. */
    ISOLATED
  }

  private final List<Variable> variables;
  private final Variable own;
  private final Regression regression;
  private final Likelihood.Point start;
  private final Stopping stopping;
  private Phase phase = Phase.MEAN;
  private Likelihood.Point question;
  private Likelihood.Point point;
  private Likelihood.Expansion known =
      new Likelihood.Expansion(0, 0, new double[0], new double[0][]);
  private boolean waiting = true;
  private double baseline;
  private double penalty = Double.NaN;
  private double residual;
  private double entryPenalty;
  private int steps;
  private int halvings;

  GlmSolver(Glm model, Likelihood.Point start) {
    variables = model.variables();
    stopping = model.stopping();
    regression =
        Regression.on(start.node(), model.firstPredictor(), variables.size())
            .restricted(model.prior(), model.responses());
    int[] allowed =
        Arrays.stream(start.coefficients().indices()).filter(this::isPredictor).toArray();
    double[] values = Vectors.gather(start.coefficients().dense(variables.size()), allowed);
    this.start =
        new Likelihood.Point(start.node(), start.intercept(), new SparseVector(allowed, values));
    own = variables.get(start.node());
    point = new Likelihood.Point(start.node(), 0, SparseVector.EMPTY);
    question = point;
  }

  Likelihood.Point question() {
    return question;
  }

  void answer(Likelihood.Expansion expansion) {
    if (phase == Phase.MEAN) {
      double atZero =
          own.family() == Family.GAUSSIAN ? 0 : own.family() == Family.BERNOULLI ? 0.5 : 1;
      double intercept =
          own.family().link(atZero - expansion.gradient()[variables.size()] / expansion.weight());
      phase = Double.isFinite(intercept) && own.deviation() > 0 ? Phase.BASELINE : Phase.ISOLATED;
      question = new Likelihood.Point(point.node(), intercept, SparseVector.EMPTY);
      waiting = phase != Phase.ISOLATED;
    } else if (phase == Phase.BASELINE) {
      double loss = expansion.loss() / expansion.weight();
      baseline = loss > 1e-20 * Math.pow(own.responseDeviation(), 2) ? loss : 0;
      take(expansion);
      if (start.coefficients().size() > 0) {
        phase = Phase.START;
        question = start;
        waiting = true;
      }
    } else {
      judge(expansion);
    }
  }

  /**
   * Whether it is done with a penalty, by convergence or for lack of steps. If not, it has a new
   * question.
   */
  boolean finishes(double next) {
    if (waiting) {
      return false;
    }
    if (next != penalty) {
      penalty = next;
      steps = 0;
      halvings = 0;
    }
    if (phase == Phase.ISOLATED) {
      return true;
    }
    measure();
    if (residual <= stopping.tolerance()
        || steps++ >= stopping.maxIterations()
        || halvings >= MOST_HALVINGS) {
      return true;
    }
    question =
        withCandidates(
            new QuadraticModel(point, known).minimum(threshold(), weights(point), stopping));
    waiting = true;
    return false;
  }

  /**
   * The fit at the penalty that was just finished. Its misfit is that after one Newton step on the
   * nonzero coefficients without a penalty, which is finite under separation too.
   */
  GlmFit fit() {
    SparseVector coefficients = point.coefficients().nonzeros();
    double unexplained = 1;
    if (coefficients.size() > 0 && baseline > 0) {
      double loss = known.loss() / known.weight() - new QuadraticModel(point, known).gain();
      unexplained =
          Math.exp(own.observed() * own.family().misfit(2 * Math.max(0, loss), 2 * baseline));
    }
    return new GlmFit(
        new Fit(
            penalty,
            SparseRows.of(List.of(coefficients)),
            new double[] {unexplained},
            new double[1],
            entryPenalty,
            Certificate.of(residual, stopping)),
        new double[] {point.intercept()},
        new double[] {baseline});
  }

  private void judge(Likelihood.Expansion expansion) {
    if (phase == Phase.START) {
      if (Double.isFinite(expansion.loss())) {
        take(expansion);
      }
      phase = Phase.STEP;
      waiting = false;
      return;
    }
    double before = objective(point, known);
    double rounding =
        1e-13 * (before + Math.abs(own.response(own.mean())) * (1 + Math.abs(point.intercept())));
    if (objective(question, expansion) <= before + rounding) {
      take(expansion);
    } else if (++halvings < MOST_HALVINGS) {
      question = halfway();
    } else {
      waiting = false;
    }
  }

  private void take(Likelihood.Expansion expansion) {
    point = question;
    known = expansion;
    phase = Phase.STEP;
    halvings = 0;
    waiting = false;
  }

  private double threshold() {
    return Math.min(Double.MAX_VALUE, penalty * own.strictness());
  }

  private double threshold(int predictor) {
    return Math.min(Double.MAX_VALUE, Regression.times(threshold(), regression.weight(predictor)));
  }

  /** The weights of the penalty on a point's working set. */
  private double[] weights(Likelihood.Point at) {
    return Arrays.stream(at.coefficients().indices()).mapToDouble(regression::weight).toArray();
  }

  private double objective(Likelihood.Point at, Likelihood.Expansion expansion) {
    return expansion.loss() / expansion.weight()
        + threshold()
            * Arrays.stream(Vectors.times(weights(at), at.coefficients().values()))
                .map(Math::abs)
                .sum();
  }

  private Likelihood.Point halfway() {
    double[] values = point.coefficients().dense(variables.size());
    double[] far = question.coefficients().dense(variables.size());
    Arrays.setAll(values, j -> (values[j] + far[j]) / 2);
    return withCandidates(
        new Likelihood.Point(
            point.node(),
            (point.intercept() + question.intercept()) / 2,
            SparseVector.of(values, values.length)));
  }

  /**
   * Finds the largest violation of optimality, relative to the deviations of predictor and
   * response.
   */
  private void measure() {
    double[] coefficients = point.coefficients().dense(variables.size());
    double worst = Math.abs(known.gradient()[variables.size()]) / known.weight();
    double strongest = 0;
    for (int j = 0; j < coefficients.length; j++) {
      double slope = slope(j);
      double threshold = threshold(j);
      double miss =
          coefficients[j] == 0
              ? Math.abs(slope) - threshold
              : Math.abs(slope + Math.copySign(threshold, coefficients[j]));
      if (miss > 0) {
        worst = Math.max(worst, miss / variables.get(j).predictorDeviation());
      }
      if (coefficients[j] == 0
          && regression.weight(j) > 0
          && Math.abs(slope) > strongest * regression.weight(j)) {
        strongest = Math.abs(slope) / regression.weight(j);
      }
    }
    residual = worst / own.responseDeviation();
    entryPenalty = strongest / own.strictness();
  }

  private double slope(int predictor) {
    return isPredictor(predictor) ? known.gradient()[predictor] / known.weight() : 0;
  }

  private boolean isPredictor(int variable) {
    return variable != regression.target()
        && variable >= regression.first()
        && regression.weight(variable) < Double.POSITIVE_INFINITY;
  }

  /** The same point, with a working set of its nonzeros and of the others that pull hardest. */
  private Likelihood.Point withCandidates(Likelihood.Point next) {
    double[] values = next.coefficients().dense(variables.size());
    int[] nonzero = next.coefficients().nonzeros().indices();
    int[] pulling =
        IntStream.range(0, values.length)
            .filter(j -> values[j] == 0 && Math.abs(slope(j)) > NEAR * threshold(j))
            .toArray();
    int[] order =
        Vectors.order(
            Arrays.stream(pulling)
                .mapToDouble(
                    j ->
                        (threshold(j) - Math.abs(slope(j))) / variables.get(j).predictorDeviation())
                .toArray());
    int[] set =
        IntStream.concat(
                Arrays.stream(nonzero),
                Arrays.stream(order)
                    .limit(Math.max(LEAST_ADMITTED, nonzero.length))
                    .map(k -> pulling[k]))
            .sorted()
            .toArray();
    return new Likelihood.Point(
        next.node(), next.intercept(), new SparseVector(set, Vectors.gather(values, set)));
  }
}
