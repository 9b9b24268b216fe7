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
   * With so few predictors even dense fits cost less than starting a round, so rounds are longer.
   */
  private static final int FEW_PREDICTORS = 100;

  private static final int MOST_STEPS = 400;
  private static final int MOST_BISECTIONS = 30;

  /** The path ends this far below the largest penalty, or below the smallest variance. */
  private static final double DEPTH = 1e-5;

  private final PathSolver solver;
  private final ToIntFunction<Fit> edgeCount;
  private final Ebic ebic;
  private final double smallestVariance;

  /**
   * Prepares a search.
   *
   * @param smallestVariance the smallest positive diagonal entry of the Gram matrix
   */
  public PenaltySearch(
      PathSolver solver, ToIntFunction<Fit> edgeCount, Ebic ebic, double smallestVariance) {
    this.solver = solver;
    this.edgeCount = edgeCount;
    this.ebic = ebic;
    this.smallestVariance = smallestVariance;
  }

  public Selection fixed(double penalty) {
    return new Selection(solver.solve(new double[] {penalty}, null).get(0), List.of(), Set.of());
  }

  /**
   * The largest penalty with the lowest score. The path stops once the score has clearly turned.
   */
  public Selection byEbic() {
    Descent descent = new Descent();
    Fit best = descent.last;
    descent.note(best);
    Fit previous = best;
    int worse = 0;
    boolean turned = false;
    while (!turned && descent.advance() && ebic.applies(descent.last)) {
      Fit fit = descent.last;
      descent.note(fit);
      if (ebic.score(fit) < ebic.score(best) - 1e-9 * Math.abs(ebic.score(best))) {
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
    if (edgeCount.applyAsInt(best) > 0 && !ebic.beatsChance(best)) {
      doubts.add(Selection.Doubt.LIKE_CHANCE);
    }
    return descent.choose(best, doubts);
  }

  /**
   * The penalty whose graph has the number of edges nearest to the wanted one, by bisection to half
   * a percent.
   */
  public Selection byEdges(int wanted) {
    Descent descent = new Descent();
    Fit sparse = descent.last;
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

  /** A walk down the grid, with the record of what was tried. */
  private final class Descent {
    private final Deque<Fit> solved = new ArrayDeque<>();
    private final List<Selection.Candidate> path = new ArrayList<>();
    private final double floor;
    private Fit last;
    private int steps;

    Descent() {
      Fit empty = solver.solve(new double[] {Double.MAX_VALUE}, null).get(0);
      last =
          new Fit(
              empty.entryPenalty(),
              empty.coefficients(),
              empty.unexplained(),
              empty.entryPenalty(),
              empty.certificate());
      floor = DEPTH * Math.min(last.penalty(), smallestVariance);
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
                .limit(ebic.predictors() <= FEW_PREDICTORS ? 5 * STEPS_PER_ROUND : STEPS_PER_ROUND)
                .toArray();
        solved.addAll(solver.solve(penalties, last.coefficients()));
      }
      last = solved.remove();
      return true;
    }

    /** Records a candidate, and returns its number of edges. */
    int note(Fit fit) {
      int edges = edgeCount.applyAsInt(fit);
      path.add(new Selection.Candidate(fit.penalty(), edges, ebic.score(fit), fit.certificate()));
      return edges;
    }

    Selection choose(Fit fit, Set<Selection.Doubt> doubts) {
      if (fit.certificate().converged()
          && !path.stream().allMatch(tried -> tried.certificate().converged())) {
        doubts.add(Selection.Doubt.INEXACT_PATH);
      }
      path.sort(Comparator.comparingDouble(Selection.Candidate::penalty).reversed());
      return new Selection(fit, List.copyOf(path), doubts);
    }
  }
}
