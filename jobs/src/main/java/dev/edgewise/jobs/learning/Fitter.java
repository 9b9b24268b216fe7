package dev.edgewise.jobs.learning;

import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.cli.Run;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.moments.Needs;
import dev.edgewise.jobs.storage.Checkpoint;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.selection.Criterion;
import dev.edgewise.selection.Ensemble;
import dev.edgewise.selection.Frequencies;
import dev.edgewise.selection.PenaltySearch;
import dev.edgewise.selection.Resampled;
import dev.edgewise.selection.Resampling;
import dev.edgewise.selection.Selection;
import dev.edgewise.selection.Trial;
import dev.edgewise.solving.Certificate;
import dev.edgewise.solving.Estimate;
import dev.edgewise.solving.PathSolver;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Fits a penalised method at the penalty that was asked for, or chooses one.
 *
 * @param value the penalty or the number of edges, where the rule is one of those
 * @param gamma EBIC's
 * @param subsamples how many show the stability of the edges; 0 for none
 */
public record Fitter(
    Fitter.Choice choice,
    double value,
    double gamma,
    int folds,
    double instability,
    int subsamples,
    long seed,
    HeadStart head) {
  /** The lowest EBIC, with its usual settings. */
  public static final Fitter USUAL =
      new Fitter(Choice.EBIC, 0, 0.5, 5, 0.05, 0, 1, HeadStart.none(Checkpoint.none()));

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

  /**
   * Solves a problem.
   *
   * @param earlier a fit of the same method to like data, to start from
   */
  public <F extends Estimate<F>> Selection<F> select(Problem<F> problem, @Nullable F earlier) {
    Checkpoint checkpoint = Run.nextFit(head.checkpoint());
    SparseRows previous = head.coefficients();
    F start = earlier != null || previous == null ? earlier : problem.start(previous);
    return problem.withSolver(
        plain -> {
          PathSolver<F> solver = Resumable.of(plain, problem.codec(), checkpoint);
          if (choice == Choice.CV || choice == Choice.STARS) {
            return resample(problem, solver, checkpoint);
          }
          PenaltySearch<F> search = search(problem, solver, problem.ebic(gamma));
          return choice == Choice.LAMBDA
              ? search.fixed(value, start)
              : choice == Choice.EDGES
                  ? search.byEdges((int) value)
                  : search.byScore(earlier == null ? head.penalty() : earlier.penalty(), start);
        });
  }

  Fitter with(HeadStart other) {
    return new Fitter(choice, value, gamma, folds, instability, subsamples, seed, other);
  }

  /** The same, with the graph and any stability of its edges. */
  public <F extends Estimate<F>> Fitted<F> fit(Problem<F> problem, @Nullable F earlier) {
    return finish(problem, select(problem, earlier));
  }

  /** Adds the graph and any stability of its edges to a choice. */
  public <F extends Estimate<F>> Fitted<F> finish(Problem<F> problem, Selection<F> selection) {
    Graph graph = problem.graph(selection.fit());
    List<Graph> graphs = new ArrayList<>();
    Certificate resamples = Certificate.EXACT;
    Checkpoint checkpoint = Run.nextFit(head.checkpoint());
    for (int first = 0; first < subsamples; first += WAVE) {
      checkSamples(problem, 4, "--stability");
      try (Ensemble<F> halves =
          Resumable.ensemble(
              problem,
              checkpoint,
              new Resampling(
                  Resampling.Kind.HALVES, first, Math.min(WAVE, subsamples - first), seed))) {
        for (Trial.Outcome<F> half :
            halves.solve(new double[] {selection.fit().penalty()}, List.of())) {
          graphs.add(problem.graph(half.fits().get(0)));
          resamples = resamples.and(half.fits().get(0).certificate());
        }
      }
    }
    return new Fitted<>(
        selection,
        graph,
        graphs.isEmpty() ? Optional.empty() : Optional.of(Frequencies.of(graphs)),
        resamples);
  }

  /** The fitter of a first stage, which keeps enough edges for a second to choose among. */
  public Fitter pilot() {
    return new Fitter(
        choice,
        choice == Choice.EDGES ? Math.min(Integer.MAX_VALUE, 2 * value) : value,
        gamma,
        folds,
        instability,
        0,
        seed,
        head);
  }

  /** One whose scores can be compared between models, which instabilities cannot. */
  public Fitter comparing() {
    return choice == Choice.STARS
        ? new Fitter(Choice.EBIC, 0, gamma, folds, instability, subsamples, seed, head)
        : this;
  }

  /** Whether it takes subsamples. */
  public boolean takesSubsamples() {
    return choice == Choice.STARS || subsamples > 0;
  }

  /** What it needs of the input. */
  public Needs needs() {
    String rows =
        choice == Choice.CV || choice == Choice.STARS
            ? "--select " + Words.of(choice)
            : subsamples > 0 ? "--stability" : "";
    return new Needs(rows, choice == Choice.EBIC, true);
  }

  private <F extends Estimate<F>> Selection<F> resample(
      Problem<F> problem, PathSolver<F> solver, Checkpoint checkpoint) {
    boolean stars = choice == Choice.STARS;
    checkSamples(problem, stars ? 4 : Math.max(4, folds), "--select " + Words.of(choice));
    try (Ensemble<F> ensemble =
        Resumable.ensemble(
            problem,
            checkpoint,
            stars
                ? new Resampling(Resampling.Kind.STARS, 0, Resampling.STARS_SUBSAMPLES, seed)
                : new Resampling(Resampling.Kind.FOLDS, 0, folds, seed))) {
      Resampled<F> scores =
          stars
              ? Resampled.byInstability(solver, ensemble, problem::graph)
              : Resampled.byLoss(solver, ensemble);
      PenaltySearch<F> search = search(problem, scores, scores);
      return stars ? search.byThreshold(instability) : search.byScore(null);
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

  /** The same with the run's checkpoint, and no previous result. */
  public Fitter checkpointed(Run run) {
    return with(HeadStart.none(run.checkpoint()));
  }
}
