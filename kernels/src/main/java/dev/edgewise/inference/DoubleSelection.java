package dev.edgewise.inference;

import dev.edgewise.linalg.Gram;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.statistical.FisherZ;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.special.Erf;
import org.jspecify.annotations.Nullable;

/**
 * Tests each edge in an unpenalised regression of its target on its source and on the predictors
 * that the pilot lasso of either selected (Belloni, Chernozhukov and Hansen 2014).
 *
 * <p>A confounder is missed only if both lassos miss it, so the bias is a product of two small
 * terms. That is the principle of the debiased lasso (Liu 2013; van de Geer and others 2014), whose
 * one correcting step is here carried to the end, so strong edges leave no shrinkage behind.
 *
 * <p>A lasso that selects the other end of a pair by chance also selects what fits the rest, which
 * flatters the pair. Such a pair is tested again with lassos from which its ends are barred, and
 * the larger p-value stands.
 *
 * @param pilots the coefficients of the model's pilot regressions
 * @param worth how many independent samples each pair of nodes has
 * @param scales what each variable's standard deviation is on the scale of the weights
 */
public record DoubleSelection(
    EdgeModel model, Pilot pilot, SparseRows pilots, FisherZ worth, double[] scales)
    implements Serializable {

  /**
   * The tests of the edges into one target.
   *
   * @param candidates those whose p-value is within the level, before any correction
   * @param undecided how many of the tests lacked the samples, or had collinear variables
   */
  public record Tests(List<Effect> candidates, int count, int undecided) implements Serializable {}

  /** Tests the allowed edges into a target. An undirected one belongs to its later node. */
  public Tests into(Gram correlations, int target, double level) {
    Refit refit = new Refit(correlations, scales, target, pilots.row(target).indices());
    double leastScore = 2 * Math.pow(Erf.erfcInv(level), 2);
    List<Effect> candidates = new ArrayList<>();
    int count = 0;
    int undecided = 0;
    for (int source = 0; source < (model.isDirected() ? model.nodes() : target); source++) {
      if (source == target
          || !model.prior().allows(target, source)
          || correlations.entry(source, source) == 0
          || correlations.entry(target, target) == 0) {
        continue;
      }
      int[] forms = model.forms(source);
      Effect effect = test(refit, forms, selected(forms), leastScore);
      if (effect != null && effect.pValue() <= level && pilot.selects()) {
        int[] own = {target};
        Effect apart =
            test(
                new Refit(correlations, scales, target, without(correlations, own, forms)),
                forms,
                without(correlations, forms, own),
                leastScore);
        effect = apart == null ? null : effect.atLeast(apart.pValue());
      }
      count++;
      if (effect == null) {
        undecided++;
      } else if (effect.pValue() <= level) {
        candidates.add(effect);
      }
    }
    return new Tests(candidates, count, undecided);
  }

  /** The rising variables that are held fixed in the test of an undirected edge. */
  public int[] controls(int source, int target) {
    return Arrays.stream(selected(new int[] {source, target}))
        .filter(variable -> variable != source && variable != target)
        .distinct()
        .sorted()
        .toArray();
  }

  /** A score below the least gets the p-value 1, which spares computing most of them. */
  private @Nullable Effect test(Refit refit, int[] forms, int[] predictors, double leastScore) {
    int source = forms[0] % model.nodes();
    int target = refit.target();
    Refit.Slope slope =
        model.kind() == EdgeModel.Kind.STRUCTURAL
            ? refit.instrumented(source, admitted(predictors, target), model.inputs())
            : refit.leastSquares(forms, admitted(predictors, target));
    double samples =
        worth.counts().length == 0
            ? worth.samples()
            : worth.counts()[Math.max(source, target)][Math.min(source, target)];
    if (slope == null || samples - 1 - slope.predictors() < 2) {
      return null;
    }
    double freedom = samples - 1 - slope.predictors();
    double share = slope.share();
    double widening =
        model.lags() == 0
            ? 1
            : feedback(refit.gram(), source, target, slope.predictors() / forms.length, samples);
    double score = freedom * share / (1 - share) / (widening * widening);
    double pValue = score < leastScore ? 1 : Effect.pValueOf(score, forms.length, freedom);
    double correlation = Math.copySign(Math.sqrt(share), slope.value());
    double weight = slope.value();
    double error = Math.sqrt(slope.spread() * slope.noise() / freedom) * widening;
    boolean isCorrelation = model.kind() == EdgeModel.Kind.PARTIAL_CORRELATION;
    if (isCorrelation) {
      weight = correlation;
      error = 1 / Math.sqrt(freedom - 1);
    } else if (model.kind() == EdgeModel.Kind.MEAN_COEFFICIENT) {
      // The two coefficients are r times and r over the ratio of the residuals' deviations. The
      // error of their mean is by the delta method.
      double ratio = share > 0 ? weight / correlation : 1;
      double mean = (ratio + 1 / ratio) / 2;
      weight = correlation * mean;
      error = Math.sqrt((1 - share) * Math.max(0, mean * mean - share) / freedom);
    }
    return new Effect(
        source,
        target,
        slope.strongest() / model.nodes(),
        weight,
        error,
        isCorrelation,
        freedom,
        pValue);
  }

  /**
   * By how much persistent series widen the distribution of a t-score.
   *
   * <p>Let target and source have the autocorrelations a and b, and {@code m = b / (1 - a b)}. With
   * k predictors like the source, least squares finds the target's own coefficient too small by
   * {@code (1 + 3 a + k m (1 - a^2)) / P}. The part of its past that is so left over correlates
   * with the source m times as much as its noise does by chance. That gives the excess u to first
   * order in 1 / P. In simulations it levels off as {@code u / (1 + 1.5 u)}.
   */
  private double feedback(Gram correlations, int source, int target, int predictors, double rows) {
    double a = correlations.entry(target, model.nodes() + target);
    double b = correlations.entry(source, model.nodes() + source);
    double m = b / Math.max(1 / rows, 1 - a * b);
    double u = Math.max(0, m * (1 + 3 * a + (predictors - 1) * m * (1 - a * a)) / rows);
    return 1 + u / (1 + 1.5 * u);
  }

  /** The predictors of some variables, which may repeat. */
  private int[] selected(int[] variables) {
    return variables.length == 1
        ? pilots.row(variables[0]).indices()
        : Arrays.stream(variables).flatMap(v -> Arrays.stream(pilots.row(v).indices())).toArray();
  }

  /** The same where some are barred. */
  private int[] without(Gram correlations, int[] variables, int[] barred) {
    return Arrays.stream(variables)
        .mapToObj(
            v ->
                Arrays.stream(barred).allMatch(other -> pilots.get(v, other) == 0)
                    ? pilots.row(v).indices()
                    : pilot.supportWithout(correlations, model.regression(v), barred))
        .flatMapToInt(Arrays::stream)
        .toArray();
  }

  private int[] admitted(int[] predictors, int target) {
    int[] kept = new int[predictors.length];
    int count = 0;
    for (int predictor : predictors) {
      if (model.admits(target, predictor)) {
        kept[count++] = predictor;
      }
    }
    return Arrays.copyOf(kept, count);
  }
}
