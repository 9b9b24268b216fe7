package dev.edgewise.selection;

import dev.edgewise.lasso.Fit;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.ToIntFunction;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * Chooses one penalty for all regressions of a method.
 *
 * <p>Candidates fall geometrically from the smallest penalty that selects nothing. They are solved
 * a few at a time, so the costly dense end of the path is reached only if the choice lies there.
 */
public final class PenaltySearch {
  private static final double RATIO = 0.9;
  private static final int STEPS_PER_ROUND = 6;

  /**
   * With so few regressions even dense fits cost less than starting a round, so rounds are longer.
   */
  private static final int FEW_REGRESSIONS = 64;

  /** A search that follows an earlier choice starts so many steps above it. */
  private static final int STEPS_BACK = 3;

  private static final int MOST_STEPS = 400;
  private static final int MOST_BISECTIONS = 30;

  /** The path ends this far below the largest penalty, or below the smallest variance. */
  private static final double DEPTH = 1e-5;

  private final PathSolver solver;
  private final ToIntFunction<Fit> edgeCount;
  private final Criterion criterion;
  private final double smallestVariance;

  /**
   * Prepares a search.
   *
   * @param smallestVariance the smallest positive diagonal entry of the Gram matrix
   */
  public PenaltySearch(
      PathSolver solver,
      ToIntFunction<Fit> edgeCount,
      Criterion criterion,
      double smallestVariance) {
    this.solver = solver;
    this.edgeCount = edgeCount;
    this.criterion = criterion;
    this.smallestVariance = smallestVariance;
  }

  /** Solves at one penalty, from an earlier fit to like data if there is one. */
  public Selection fixed(double penalty, @Nullable Fit earlier) {
    Fit fit =
        solver
            .solve(new double[] {penalty}, earlier == null ? null : earlier.coefficients())
            .get(0);
    return new Selection(fit, criterion.score(fit), List.of(), Set.of());
  }

  /**
   * The penalty with the lowest score. The path stops once the score has clearly turned.
   *
   * @param earlier the choice for like data. The path then starts from it, a little above its
   *     penalty, and from the top only if that proves too low.
   */
  public Selection byScore(@Nullable Fit earlier) {
    Fit empty = empty();
    if (earlier != null && earlier.penalty() > 0) {
      double above = earlier.penalty() / Math.pow(RATIO, STEPS_BACK);
      Fit start = above < empty.penalty() ? fixed(above, earlier).fit() : empty;
      if (start.penalty() < empty.penalty() && criterion.applies(start)) {
        Selection selection = byScore(empty, start);
        if (Selection.improves(
            selection.score(), Math.min(criterion.score(start), criterion.score(empty)))) {
          return selection;
        }
      }
    }
    return byScore(empty, empty);
  }

  private Selection byScore(Fit empty, Fit start) {
    Descent descent = new Descent(empty, start);
    Fit best = start;
    descent.note(best);
    Fit previous = best;
    int worse = 0;
    boolean turned = false;
    while (!turned && descent.advance() && criterion.applies(descent.last)) {
      Fit fit = descent.last;
      descent.note(fit);
      // Penalties that select the same predictors tie, and the smallest shrinks their effects
      // least.
      boolean ties = worse == 0 && !Selection.improves(criterion.score(best), criterion.score(fit));
      if (ties || Selection.improves(criterion.score(fit), criterion.score(best))) {
        best = fit;
        worse = 0;
      } else if (fit.coefficients().size() != previous.coefficients().size()) {
        worse++;
      }
      previous = fit;
      turned =
          worse >= 12
              || (worse >= 3 && fit.coefficients().size() >= 2L * best.coefficients().size() + 20);
    }
    Set<Selection.Doubt> doubts = EnumSet.noneOf(Selection.Doubt.class);
    if (worse == 0 && !descent.isComplete()) {
      doubts.add(Selection.Doubt.AT_PATH_END);
    }
    if (edgeCount.applyAsInt(best) > 0 && !criterion.beatsChance(best, empty)) {
      doubts.add(Selection.Doubt.LIKE_CHANCE);
    }
    return descent.choose(best, doubts);
  }

  /**
   * The penalty whose graph has the number of edges nearest to the wanted one, by bisection to half
   * a percent.
   */
  public Selection byEdges(int wanted) {
    Fit sparse = empty();
    Descent descent = new Descent(sparse, sparse);
    int reached = descent.note(sparse);
    while (reached < wanted) {
      sparse = descent.last;
      if (!descent.advance()) {
        break;
      }
      reached = descent.note(descent.last);
    }
    Fit dense = descent.last;
    ToIntFunction<Fit> miss = fit -> Math.abs(edgeCount.applyAsInt(fit) - wanted);
    for (int step = 0;
        reached > wanted
            && step < MOST_BISECTIONS
            && Math.min(miss.applyAsInt(sparse), miss.applyAsInt(dense)) > wanted / 200;
        step++) {
      double middle = Math.sqrt(sparse.penalty()) * Math.sqrt(dense.penalty());
      Fit fit = solver.solve(new double[] {middle}, sparse.coefficients()).get(0);
      if (descent.note(fit) < wanted) {
        sparse = fit;
      } else {
        dense = fit;
      }
    }
    Fit nearest = miss.applyAsInt(sparse) < miss.applyAsInt(dense) ? sparse : dense;
    Set<Selection.Doubt> doubts = EnumSet.noneOf(Selection.Doubt.class);
    if (miss.applyAsInt(nearest) > wanted / 10) {
      doubts.add(Selection.Doubt.EDGES_MISSED);
    }
    return descent.choose(nearest, doubts);
  }

  /** The fit without penalised coefficients, at the smallest penalty that gives it. */
  private Fit empty() {
    Fit fit = solver.solve(new double[] {Double.MAX_VALUE}, null).get(0);
    return new Fit(
        fit.entryPenalty(),
        fit.coefficients(),
        fit.unexplained(),
        fit.shrinkage(),
        fit.entryPenalty(),
        fit.certificate());
  }

  /** A walk down the grid, with the record of what was tried. */
  private final class Descent {
    private final Deque<Fit> solved = new ArrayDeque<>();
    private final List<Selection.Candidate> path = new ArrayList<>();
    private final double floor;
    private Fit last;
    private int steps;

    Descent(Fit empty, Fit start) {
      last = start;
      floor = DEPTH * Math.min(empty.penalty(), smallestVariance);
    }

    /** Whether no predictor is left that a smaller penalty on the grid would bring in. */
    boolean isComplete() {
      return last.entryPenalty() <= floor;
    }

    boolean advance() {
      if (isComplete() || ++steps > MOST_STEPS) {
        return false;
      }
      if (solved.isEmpty()) {
        double[] penalties =
            DoubleStream.iterate(RATIO * last.penalty(), penalty -> RATIO * penalty)
                .limit(
                    last.coefficients().rowCount() <= FEW_REGRESSIONS
                        ? 5 * STEPS_PER_ROUND
                        : STEPS_PER_ROUND)
                .toArray();
        solved.addAll(solver.solve(penalties, last.coefficients()));
      }
      last = solved.remove();
      return true;
    }

    /** Records a candidate, and returns its number of edges. */
    int note(Fit fit) {
      int edges = edgeCount.applyAsInt(fit);
      path.add(
          new Selection.Candidate(fit.penalty(), edges, criterion.score(fit), fit.certificate()));
      return edges;
    }

    Selection choose(Fit fit, Set<Selection.Doubt> doubts) {
      if (fit.certificate().converged()
          && !path.stream().allMatch(tried -> tried.certificate().converged())) {
        doubts.add(Selection.Doubt.INEXACT_PATH);
      }
      path.sort(Comparator.comparingDouble(Selection.Candidate::penalty).reversed());
      return new Selection(fit, criterion.score(fit), List.copyOf(path), doubts);
    }
  }
}
