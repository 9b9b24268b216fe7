package dev.edgewise.jobs.fit;

import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.storage.Checkpoint;
import dev.edgewise.jobs.storage.Codec;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.selection.Criterion;
import dev.edgewise.selection.Ensemble;
import dev.edgewise.selection.Frequencies;
import dev.edgewise.selection.PenaltySearch;
import dev.edgewise.selection.Pruning;
import dev.edgewise.selection.Resampled;
import dev.edgewise.selection.Resampling;
import dev.edgewise.selection.Selection;
import dev.edgewise.selection.Trial;
import dev.edgewise.solving.Certificate;
import dev.edgewise.solving.Estimate;
import dev.edgewise.solving.PathSolver;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Fits a problem at the penalty that was asked for, or chooses one, and finds the stability of its
 * edges.
 *
 * @param name tells its work from that of the run's other selectors in the checkpoint
 */
public record PenaltySelector(
    PenaltyOptions options,
    SelectionOptions selection,
    WarmStart start,
    Checkpoint checkpoint,
    String name) {
  /** Subsamples for stability are summed so many at a time, which bounds their memory. */
  private static final int WAVE = 10;

  /** What settles the penalty. */
  public enum Choice {
    LAMBDA,
    EDGES,
    EBIC,
    CV,
    STARS
  }

  public Choice choice() {
    if (!options.isOpen()) {
      return options.lambda() != null ? Choice.LAMBDA : Choice.EDGES;
    }
    SelectionOptions.Rule rule = selection.select();
    return rule == null || isPruning() ? Choice.EBIC : Choice.valueOf(rule.name());
  }

  /** Whether its rule is pruned by name. The selector of a fit that was pruned has that rule. */
  boolean isPruning() {
    return selection.select() == SelectionOptions.Rule.PRUNED;
  }

  /** Refuses a request for pruning that cannot be met. */
  void checkPruning(boolean possible) {
    if (isPruning() && !possible) {
      throw new Refusal(
          "--select pruned applies only to neighborhood, glasso, ising, mixed and the Gaussian"
              + " lasso of svarm, without --coupling. Use --select ebic.");
    }
  }

  /** The same for one of several problems of a run. */
  public PenaltySelector named(String part) {
    return new PenaltySelector(options, selection, start, checkpoint, name + part + ", ");
  }

  /** That of a first stage, which keeps enough edges for a second to choose among. */
  public PenaltySelector pilot() {
    Integer edges = options.count().edges();
    return new PenaltySelector(
        new PenaltyOptions(
            options.lambda(),
            new EdgeCount(
                edges == null
                    ? null
                    : Integer.valueOf((int) Math.min(Integer.MAX_VALUE, 2L * edges))),
            options.ebicGamma(),
            options.solver()),
        selection.choosingBy(selection.select()),
        start,
        checkpoint,
        name + "pilot, ");
  }

  /** One whose scores can be compared between models, which instabilities cannot. */
  public PenaltySelector comparing() {
    return choice() == Choice.STARS
        ? new PenaltySelector(options, selection.choosingBy(null), start, checkpoint, name)
        : this;
  }

  /** One that takes the lowest EBIC with its usual settings, whatever was asked for. */
  public PenaltySelector usual() {
    return new PenaltySelector(
        PenaltyOptions.usual(options.solver()),
        selection.choosingBy(null),
        WarmStart.NONE,
        checkpoint,
        name);
  }

  /**
   * Solves a problem.
   *
   * @param earlier a fit of the same method to like data, to start from
   */
  public <F extends Estimate<F>> Selection<F> select(Problem<F> problem, @Nullable F earlier) {
    checkPruning(problem.pruner().isPresent());
    Checkpoint own = checkpoint.fit(name + "path");
    SparseRows previous = start.coefficients();
    F first = earlier != null || previous == null ? earlier : problem.start(previous);
    return problem.withSolver(
        plain -> {
          PathSolver<F> solver = Resumable.solver(plain, problem.type(), own);
          if (choice() == Choice.CV || choice() == Choice.STARS) {
            return resample(problem, solver, own);
          }
          PenaltySearch<F> search = search(problem, solver, problem.ebic(options.ebicGamma()));
          Double lambda = options.lambda();
          Integer edges = options.count().edges();
          return lambda != null
              ? search.fixed(lambda, first)
              : edges != null
                  ? search.byEdges(edges)
                  : search.byScore(earlier == null ? start.penalty() : earlier.penalty(), first);
        });
  }

  /** The same, with the graph and any stability of its edges. */
  public <F extends Estimate<F>> PenalizedFit<F> fit(Problem<F> problem, @Nullable F earlier) {
    return finish(problem, select(problem, earlier));
  }

  /** Prunes a choice if that is the rule, and adds the graph and any stability of its edges. */
  public <F extends Estimate<F>> PenalizedFit<F> finish(Problem<F> problem, Selection<F> chosen) {
    int subsamples = Objects.requireNonNullElse(selection.stability(), 0);
    List<Graph> graphs = new ArrayList<>();
    Certificate resamples = Certificate.EXACT;
    Checkpoint own = checkpoint.fit(name + "stability");
    for (int first = 0; first < subsamples; first += WAVE) {
      checkSamples(problem, 4, "--stability");
      try (Ensemble<F> halves =
          Resumable.ensemble(
              problem,
              own,
              new Resampling(
                  Resampling.Kind.HALVES,
                  first,
                  Math.min(WAVE, subsamples - first),
                  selection.seed()))) {
        for (Trial.Outcome<F> half :
            halves.solve(new double[] {chosen.fit().penalty()}, List.of())) {
          graphs.add(problem.graph(half.fits().get(0)));
          resamples = resamples.and(half.fits().get(0).certificate());
        }
      }
    }
    boolean prunes =
        choice() == Choice.EBIC
            && selection.select() != SelectionOptions.Rule.EBIC
            && problem.pruner().isPresent();
    Selection<F> last = prunes ? pruned(problem, chosen) : chosen;
    return new PenalizedFit<>(
        prunes
            ? new PenaltySelector(
                options,
                selection.choosingBy(SelectionOptions.Rule.PRUNED),
                start,
                checkpoint,
                name)
            : this,
        last,
        problem.graph(last.fit()),
        graphs.isEmpty() ? Optional.empty() : Optional.of(Frequencies.of(graphs)),
        resamples);
  }

  /** The pruned fit goes by the penalty that EBIC chose, from which a later run starts. */
  private <F extends Estimate<F>> Selection<F> pruned(Problem<F> problem, Selection<F> chosen) {
    double penalty = chosen.fit().penalty();
    double screening =
        Pruning.screeningPenalty(chosen.path(), penalty, problem.graph(chosen.fit()).edgeCount());
    F fit =
        checkpoint
            .fit(name + "pruning")
            .recall(
                "from " + screening + " at " + penalty,
                Codec.of(problem.type()),
                () ->
                    problem
                        .pruner()
                        .orElseThrow()
                        .prune(chosen.fit(), screening, options.ebicGamma()));
    Set<Selection.Doubt> doubts = new HashSet<>(chosen.doubts());
    if (problem.graph(fit).edgeCount() == 0) {
      doubts.remove(Selection.Doubt.LIKE_CHANCE);
    }
    return new Selection<>(fit.at(penalty), chosen.score(), chosen.path(), doubts);
  }

  private <F extends Estimate<F>> Selection<F> resample(
      Problem<F> problem, PathSolver<F> solver, Checkpoint own) {
    boolean stars = choice() == Choice.STARS;
    int folds = selection.foldCount();
    checkSamples(problem, stars ? 4 : Math.max(4, folds), "--select " + Words.of(choice()));
    try (Ensemble<F> ensemble =
        Resumable.ensemble(
            problem,
            own,
            stars
                ? new Resampling(
                    Resampling.Kind.STARS, 0, Resampling.STARS_SUBSAMPLES, selection.seed())
                : new Resampling(Resampling.Kind.FOLDS, 0, folds, selection.seed()))) {
      Resampled<F> scores =
          stars
              ? Resampled.byInstability(solver, ensemble, problem::graph)
              : Resampled.byLoss(solver, ensemble).turningAt(problem::isDenseEnough);
      PenaltySearch<F> search = search(problem, scores, scores);
      return stars ? search.byThreshold(selection.allowedInstability()) : search.byScore(null);
    }
  }

  private static <F extends Estimate<F>> PenaltySearch<F> search(
      Problem<F> problem, PathSolver<F> solver, Criterion<F> criterion) {
    return new PenaltySearch<>(
        solver, fit -> problem.graph(fit).edgeCount(), criterion, problem.grid());
  }

  private static void checkSamples(Problem<?> problem, int least, String flag) {
    if (problem.samples() < least) {
      throw new Refusal(
          flag
              + " needs at least "
              + least
              + " samples, and there are "
              + Words.number(problem.samples())
              + ". Leave it out.");
    }
  }
}
