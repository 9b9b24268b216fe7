package dev.edgewise.selection;

import dev.edgewise.graph.Graph;
import dev.edgewise.solving.Estimate;
import dev.edgewise.solving.PathSolver;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Scores penalties by what resamples do at them. It wraps the solver of the whole data, and solves
 * the resamples at whatever penalties that one is asked for.
 */
public final class Resampled<F extends Estimate<F>> implements PathSolver<F>, Criterion<F> {
  private final PathSolver<F> whole;
  private final Ensemble<F> ensemble;
  private final Summary<F> summary;
  private final boolean byLoss;
  private final Map<Double, Double> scores = new HashMap<>();
  private List<F> last = List.of();
  private double sparsestScore = Double.NaN;
  private boolean exact = true;
  private Predicate<F> mayTurn = fit -> true;

  /** The score at one step of the resamples' paths. */
  @FunctionalInterface
  private interface Summary<F> {
    double of(List<Trial.Outcome<F>> outcomes, int step);
  }

  private Resampled(PathSolver<F> whole, Ensemble<F> ensemble, boolean byLoss, Summary<F> summary) {
    this.byLoss = byLoss;
    this.whole = whole;
    this.ensemble = ensemble;
    this.summary = summary;
  }

  /** Cross-validation: the score is the mean loss of a held-out sample. */
  public static <F extends Estimate<F>> Resampled<F> byLoss(
      PathSolver<F> whole, Ensemble<F> folds) {
    return new Resampled<>(
        whole,
        folds,
        true,
        (outcomes, step) ->
            outcomes.stream().mapToDouble(fold -> fold.heldOut() * fold.losses()[step]).sum()
                / outcomes.stream().mapToDouble(Trial.Outcome::heldOut).sum());
  }

  /** The score is the instability of the subsamples' graphs. */
  public static <F extends Estimate<F>> Resampled<F> byInstability(
      PathSolver<F> whole, Ensemble<F> subsamples, Function<F, Graph> graph) {
    return new Resampled<>(
        whole,
        subsamples,
        false,
        (outcomes, step) ->
            Frequencies.of(
                    outcomes.stream()
                        .map(outcome -> graph.apply(outcome.fits().get(step)))
                        .toList())
                .instability());
  }

  /** Lets a search end only at fits that pass a test, and returns this. */
  public Resampled<F> turningAt(Predicate<F> test) {
    mayTurn = test;
    return this;
  }

  @Override
  public boolean mayTurnAt(F fit) {
    return mayTurn.test(fit);
  }

  @Override
  public List<F> solve(double[] penalties, @Nullable F start) {
    List<Trial.Outcome<F>> outcomes = ensemble.solve(penalties, last);
    last = outcomes.stream().map(outcome -> outcome.fits().get(penalties.length - 1)).toList();
    exact &=
        outcomes.stream()
            .flatMap(outcome -> outcome.fits().stream())
            .allMatch(fit -> fit.certificate().converged());
    for (int step = 0; step < penalties.length; step++) {
      if (penalties[step] == SPARSEST) {
        sparsestScore = summary.of(outcomes, step);
      } else {
        scores.put(penalties[step], summary.of(outcomes, step));
      }
    }
    return whole.solve(penalties, start);
  }

  /** A penalty that was never asked for is the top of the path. */
  @Override
  public double score(F fit) {
    return scores.getOrDefault(fit.penalty(), sparsestScore);
  }

  @Override
  public boolean isExact() {
    return exact;
  }

  @Override
  public boolean seesShrinkage() {
    return byLoss;
  }
}
