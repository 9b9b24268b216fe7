package dev.edgewise.diffusion;

import dev.edgewise.linalg.Eigen;
import dev.edgewise.linalg.Packed;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.solving.Layer;
import dev.edgewise.solving.Milestones;
import dev.edgewise.solving.Splitting;
import dev.edgewise.solving.Stopping;
import dev.edgewise.solving.Workers;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Minimises {@code sum K_ab (V'SV)_ab^2} over shifts S with a mean degree of 1, where K trusts each
 * pair of templates as far as the data allow.
 *
 * <p>That optimum has many small false edges, and for a Laplacian or hundreds of nodes it is nearly
 * complete. So some rounds add a penalty {@code log(w + sigma)} by reweighting (Candes, Wakin and
 * Boyd 2008), sigma being the noise that the templates leave in an entry. The weights are then
 * fitted on the edges that remain, without the penalty. This starts from guesses too, and keeps the
 * graph that best explains the matrix. A prior's factors multiply that penalty.
 */
public record WeightedModel(int rounds, Stopping stopping) implements TemplateModel {
  /** The penalty, in units of the noise's variance. */
  private static final double PENALTY = 12;

  /** With less noise than this the penalty would move nothing in any reasonable time. */
  private static final double LEAST_NOISE = 1e-3;

  /** The variance of the mixing of two templates whose eigenvalues are equal. */
  private static final double MOST_MIXING = 0.125;

  private static final double FIRST_STEP = 10;

  /** After so many, rounds go on only while they drop edges. */
  private static final int USUAL_ROUNDS = 4;

  /** So many rounds after a guess, its weights are taken at their word. */
  static final int SETTLED = 2;

  @Override
  public Solution learn(Templates templates, Workers workers, Milestones milestones) {
    Commuting problem = problem(templates);
    Shifts shifts = problem.shifts();
    List<double[]> starts = new ArrayList<>();
    if (!templates.laplacian()) {
      starts.add(new double[0]);
    }
    if (rounds > 0) {
      bestGuesses(templates, shifts).limit(templates.laplacian() ? 3 : 1).forEach(starts::add);
    }
    Splitting.Iterate end =
        best(templates, starts, (start, own) -> from(problem, start, own), workers, milestones);
    return Solution.of(
        shifts,
        end.solution()[0],
        Math.sqrt(problem.misfit(end.solution()[0])),
        Double.NaN,
        Double.NaN,
        end.certificate(),
        stopping);
  }

  @Override
  public Layer layer(Templates templates, double shared) {
    Commuting plain = problem(templates);
    if (rounds == 0) {
      return new TemplateLayer(plain, 0, shared);
    }
    return new TemplateLayer(
        penalised(plain, bestGuesses(templates, plain.shifts()).findFirst().orElseThrow(), 0, 1),
        Math.min(rounds, USUAL_ROUNDS),
        shared);
  }

  /** A run of solves from a start. */
  @FunctionalInterface
  interface Attempt extends Serializable {
    Splitting.Iterate from(double[] start, Milestones milestones);
  }

  /** A start, with the milestones of its run. */
  private record Start(double[] point, Milestones milestones) implements Serializable {}

  /** Of the runs from some starts, the one whose end best explains the matrix. */
  static Splitting.Iterate best(
      Templates templates,
      List<double[]> starts,
      Attempt attempt,
      Workers workers,
      Milestones milestones) {
    return workers
        .<Start, Splitting.Iterate>map(
            IntStream.range(0, starts.size())
                .mapToObj(k -> new Start(starts.get(k), milestones.within("start " + k)))
                .toList(),
            start -> attempt.from(start.point, start.milestones))
        .stream()
        .min(Comparator.comparingDouble(found -> templates.criterion(found.solution()[0])))
        .orElseThrow();
  }

  static Commuting problem(Templates templates) {
    return new Commuting(
        templates, templates.shifts(-1), templates.trust(), false, Double.NaN, false);
  }

  /**
   * Weights to start from, with a mean degree of 1: the squared entries of the matrix, of its
   * inverse and of its logarithm, on the allowed pairs.
   */
  static List<double[]> guesses(Templates templates) {
    Eigen eigen = templates.eigen();
    double radius = Math.max(Double.MIN_NORMAL, eigen.radius());
    return Stream.<DoubleUnaryOperator>of(
            c -> c / radius,
            c -> 1 / (Math.abs(c) / radius + 1e-12),
            c -> Math.log(Math.abs(c) / radius + 1e-12))
        .map(
            function -> {
              double[] values = Arrays.stream(eigen.values()).map(function).toArray();
              values[0] =
                  templates.laplacian()
                      ? Arrays.stream(values).skip(1).average().orElseThrow()
                      : values[0];
              double[][] matrix = new Eigen(values, eigen.vectors()).map(value -> value);
              double[] weights =
                  Packed.fill(
                      values.length,
                      (i, j, place) ->
                          i == j || !templates.prior().allows(i, j)
                              ? 0
                              : matrix[i][j] * matrix[i][j] + 1e-200);
              return Vectors.scaled(weights, values.length / (2 * Arrays.stream(weights).sum()));
            })
        .toList();
  }

  /**
   * The problem with the penalty of a round, about a shift.
   *
   * @param shared how many times its own samples stand behind the shift. A coupling averages noise
   *     only in part, so the root counts.
   */
  static Commuting penalised(Commuting problem, double[] shift, int round, double shared) {
    Templates templates = problem.templates();
    double[] rotated = templates.into(shift);
    boolean guessed = round == 0;
    double expected =
        Arrays.stream(
                Packed.fill(
                    templates.size(),
                    (a, b, place) ->
                        templates.samples() == 0
                            ? 0
                            : problem.trust()[place]
                                * Math.min(
                                    MOST_MIXING,
                                    1 / (templates.samples() * templates.gaps()[place]))
                                * (guessed
                                    ? 0.7
                                    : Math.pow(
                                        rotated[Packed.place(a, a)] - rotated[Packed.place(b, b)],
                                        2))))
            .sum();
    double seen = guessed ? 0 : Vectors.dot(Vectors.times(rotated, problem.trust()), rotated);
    double noise =
        Math.max(
            LEAST_NOISE,
            Math.sqrt(
                Math.max(expected, seen)
                    / (rotated.length - templates.size())
                    / Math.sqrt(shared)));
    double[] weights = problem.shifts().weights(shift);
    double offset = Math.max(noise, round < SETTLED ? Vectors.largest(weights) / 20 : 0);
    return problem.with(
        problem
            .shifts()
            .with(
                Shifts.Term.NONE,
                Arrays.stream(weights)
                    .map(weight -> PENALTY * noise * noise / (weight + offset))
                    .toArray()));
  }

  /** The problem on the edges of a shift alone. */
  static Commuting restricted(Commuting problem, double[] shift) {
    return problem.with(
        problem
            .shifts()
            .with(
                Shifts.Term.NONE,
                Arrays.stream(problem.shifts().weights(shift))
                    .map(weight -> weight > 0 ? 0 : Double.POSITIVE_INFINITY)
                    .toArray()));
  }

  /** The shifts of the guesses, the one that best explains the matrix first. */
  private static Stream<double[]> bestGuesses(Templates templates, Shifts shifts) {
    List<double[]> guessed = guesses(templates).stream().map(shifts::shift).toList();
    return Arrays.stream(Vectors.order(guessed.stream().mapToDouble(templates::deficit).toArray()))
        .mapToObj(guessed::get);
  }

  /** All rounds from a guessed shift, or for none from the optimum without a penalty. */
  private Splitting.Iterate from(Commuting problem, double[] guess, Milestones milestones) {
    boolean guessed = guess.length > 0;
    Splitting.Iterate end =
        guessed
            ? problem.at(guess, FIRST_STEP)
            : problem.solve(
                problem.at(new double[problem.trust().length], FIRST_STEP),
                rounds == 0 ? stopping : rough(),
                milestones.within("unpenalised"));
    if (rounds == 0) {
      return end;
    }
    long before = Long.MAX_VALUE;
    for (int round = 0; round < rounds; round++) {
      long edges =
          Arrays.stream(problem.shifts().weights(end.solution()[0]))
              .filter(weight -> weight > 0)
              .count();
      if (round >= USUAL_ROUNDS && (double) edges > 0.99 * (double) before) {
        break;
      }
      before = edges;
      end =
          penalised(problem, end.solution()[0], guessed ? round : SETTLED, 1)
              .solve(
                  end,
                  problem.templates().laplacian() ? new Stopping(1e-7, 1000) : rough(),
                  milestones.within("round " + round));
    }
    return restricted(problem, end.solution()[0]).solve(end, stopping, milestones.within("refit"));
  }

  /** An early round only sets the next one's penalty. */
  private Stopping rough() {
    return new Stopping(
        Math.max(stopping.tolerance(), 1e-5), Math.min(stopping.maxIterations(), 300));
  }
}
