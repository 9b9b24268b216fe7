package dev.edgewise.diffusion;

import dev.edgewise.linalg.Packed;
import dev.edgewise.solving.Certificate;
import dev.edgewise.solving.Layer;
import dev.edgewise.solving.Stopping;
import java.util.Arrays;

/**
 * A template model of one period: its shifts, and their distance from its templates. The weighted
 * model's rounds follow each other.
 */
public final class TemplateLayer implements Layer {
  private static final long serialVersionUID = 1;

  private final Commuting problem;
  private final int rounds;
  private final double shared;

  TemplateLayer(Commuting problem, int rounds, double shared) {
    this.problem = problem;
    this.rounds = rounds;
    this.shared = shared;
  }

  /** The graph of a solution, which is a Laplacian if it has a diagonal. */
  public static TemplateModel.Solution solution(double[] packed, Stopping stopping) {
    boolean laplacian = Arrays.stream(packed).anyMatch(value -> value < 0);
    return TemplateModel.Solution.of(
        new Shifts(
            Packed.size(packed), laplacian, -1, new double[0], Shifts.Term.NONE, new double[0]),
        packed,
        Double.NaN,
        Double.NaN,
        Double.NaN,
        Certificate.EXACT,
        stopping);
  }

  @Override
  public int pieces() {
    return 2;
  }

  @Override
  public double[] prox(int piece, double[] point, double step) {
    double[][] alone = {point};
    return (piece == 0 ? problem.first(alone, step) : problem.second(alone, step))[0];
  }

  @Override
  public double loss(double[] solution) {
    return problem.templates().deficit(solution);
  }

  @Override
  public double slope() {
    return 1;
  }

  @Override
  public double curvature() {
    return 0.3;
  }

  @Override
  public int roundsLeft() {
    return rounds;
  }

  @Override
  public Layer next(double[] solution) {
    return new TemplateLayer(
        rounds == 1
            ? WeightedModel.restricted(problem, solution)
            : WeightedModel.penalised(problem, solution, WeightedModel.SETTLED, shared),
        rounds - 1,
        shared);
  }
}
