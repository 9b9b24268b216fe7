package dev.edgewise.solving;

import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.Vectors;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * One solve of a {@link Splitting}. The step follows the ratio in which solution and subgradient
 * move (Applegate and others 2021).
 */
final class DouglasRachford {
  private static final double RELAXATION = 1.6;
  private static final int FIRST_REVIEW = 10;

  /** The step stays within this factor of the first. */
  private static final double STEP_RANGE = 1e4;

  /** Extrapolation keeps about so many numbers. */
  private static final long HISTORY = 1L << 27;

  private final Splitting problem;
  private final Anderson anderson;
  private final double firstStep;
  private double[][] state;
  private double step;
  private double[][] markedSolution = new double[0][];
  private double[][] markedSlopes = new double[0][];

  DouglasRachford(Splitting problem, Splitting.Iterate start) {
    this.problem = problem;
    state = start.state();
    step = start.step();
    firstStep = step;
    long size = Arrays.stream(state).mapToLong(part -> part.length).sum();
    anderson = new Anderson((int) Math.max(3, Math.min(10, HISTORY / (2 * size))));
  }

  Splitting.Iterate solve(Stopping stopping, Consumer<Splitting.Iterate> progress) {
    double[][] plain = state;
    double lastLength = Double.POSITIVE_INFINITY;
    for (int iteration = 1, review = FIRST_REVIEW / 2; ; iteration++) {
      double[][] solution = problem.first(state, step);
      double[][] reflected = Matrices.times(solution, 2);
      Matrices.addScaled(-1, state, reflected);
      double[][] gap = problem.second(reflected, step);
      Matrices.addScaled(-1, solution, gap);
      double length = Matrices.dot(gap, gap);
      if (!(length <= lastLength) && iteration < stopping.maxIterations()) {
        state = plain;
        lastLength = Double.POSITIVE_INFINITY;
        anderson.forget();
        continue;
      }
      double residual = length == 0 ? 0 : problem.residual(gap, solution, step);
      if (!(residual > stopping.tolerance()) || iteration >= stopping.maxIterations()) {
        return new Splitting.Iterate(solution, state, step, Certificate.of(residual, stopping));
      }
      if (iteration >= review) {
        progress.accept(new Splitting.Iterate(solution, state, step, Certificate.EXACT));
        review = iteration + Math.max(FIRST_REVIEW, iteration / 4);
        if (changesStep(solution)) {
          lastLength = Double.POSITIVE_INFINITY;
          anderson.forget();
          continue;
        }
      }
      plain = Matrices.copy(state);
      Matrices.addScaled(RELAXATION, gap, plain);
      state = anderson.next(plain, gap);
      lastLength = 1.5 * length;
    }
  }

  private boolean changesStep(double[][] solution) {
    double[][] slopes = Matrices.times(Anderson.difference(state, solution), 1 / step);
    double ratio =
        markedSlopes.length == 0
            ? 1
            : Math.sqrt(distance(solution, markedSolution) / distance(slopes, markedSlopes) / step);
    markedSolution = solution;
    markedSlopes = slopes;
    double next =
        Math.max(
            firstStep / STEP_RANGE,
            Math.min(firstStep * STEP_RANGE, step * Math.max(0.2, Math.min(5, ratio))));
    if (!(Math.abs(Math.log(next / step)) > 0.4)) {
      return false;
    }
    step = next;
    state = Matrices.copy(solution);
    Matrices.addScaled(step, slopes, state);
    return true;
  }

  private static double distance(double[][] one, double[][] other) {
    return Math.sqrt(
        IntStream.range(0, one.length)
            .mapToDouble(k -> Vectors.squaredDistance(one[k], other[k]))
            .sum());
  }
}
