package dev.edgewise.diffusion;

import dev.edgewise.linalg.Eigen;
import dev.edgewise.linalg.Packed;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.solving.Layer;
import dev.edgewise.solving.Milestones;
import dev.edgewise.solving.Splitting;
import dev.edgewise.solving.Stopping;
import dev.edgewise.solving.Workers;
import java.util.Arrays;
import java.util.List;

/**
 * Minimises a function of the shift among those within a distance of having the templates, and
 * whose anchor node has degree 1 (Segarra, Marques, Mateos and Ribeiro 2017). A prior's factors
 * weigh the l1 and the reweighted objective.
 *
 * @param spectral whether the distance is the spectral norm, and not Frobenius's
 * @param epsilon the distance; NaN for just above the least. One below the least is raised to it.
 */
public record EigenvectorModel(
    Objective objective, boolean spectral, double epsilon, int anchor, Stopping stopping)
    implements TemplateModel {
  private static final double MARGIN = 1.05;
  private static final int ROUNDS = 4;

  /** A weight below this share of the largest counts as about 0 in reweighting. */
  private static final double SMALL = 0.02;

  /** What is minimised. */
  public enum Objective {
    L1,
    REWEIGHTED,
    FROBENIUS,
    MAX,
    /** Minus the second smallest eigenvalue, for a Laplacian. */
    FIEDLER
  }

  @Override
  public Solution learn(Templates templates, Workers workers, Milestones milestones) {
    Commuting nearest = problem(templates, Double.NaN);
    Splitting.Iterate closest = closest(nearest, milestones);
    double least = told(distance(nearest, closest), templates);
    boolean settled =
        least > 0 ? epsilon <= least * (1 + 1e-6) : !(epsilon > 0) && templates.identifies();
    if (settled) {
      return Solution.of(
          nearest.shifts(),
          closest.solution()[0],
          least,
          least,
          least,
          closest.certificate(),
          stopping);
    }
    Commuting problem = bounded(templates, least, milestones);
    Splitting.Iterate start = problem.at(closest.solution()[0], 0.1);
    Splitting.Iterate end =
        objective != Objective.REWEIGHTED
            ? problem.solve(start, stopping, milestones.within("bounded"))
            : WeightedModel.best(
                templates,
                templates.laplacian()
                    ? WeightedModel.guesses(templates)
                    : List.of(new double[templates.gaps().length]),
                (guess, own) -> reweight(problem, start, guess, own),
                workers,
                milestones);
    return Solution.of(
        problem.shifts(),
        end.solution()[0],
        distance(problem, end),
        least,
        problem.bound(),
        end.certificate(),
        stopping);
  }

  @Override
  public Layer layer(Templates templates, double shared) {
    Commuting nearest = problem(templates, Double.NaN);
    double least = told(distance(nearest, closest(nearest, Milestones.NONE)), templates);
    return new TemplateLayer(bounded(templates, least, Milestones.NONE), 0, shared);
  }

  private Commuting bounded(Templates templates, double least, Milestones milestones) {
    Commuting problem =
        problem(
            templates,
            Double.isNaN(epsilon)
                ? usualBound(templates, least, milestones)
                : Math.max(epsilon, least));
    return problem.with(
        switch (objective) {
          case L1, REWEIGHTED ->
              problem
                  .shifts()
                  .with(Shifts.Term.NONE, Packed.fill(templates.size(), (i, j, place) -> 1));
          case FROBENIUS -> problem.shifts().with(Shifts.Term.SQUARES, new double[0]);
          case MAX -> problem.shifts().with(Shifts.Term.LARGEST, new double[0]);
          case FIEDLER -> problem.shifts();
        });
  }

  private Commuting problem(Templates templates, double bound) {
    return new Commuting(
        templates,
        templates.shifts(anchor),
        templates.mask(),
        spectral,
        bound,
        objective == Objective.FIEDLER && !Double.isNaN(bound));
  }

  private Splitting.Iterate closest(Commuting nearest, Milestones milestones) {
    return nearest.solve(
        nearest.at(new double[nearest.trust().length], 1), stopping, milestones.within("closest"));
  }

  /** A distance that the tolerance cannot tell from 0 is 0. */
  private double told(double distance, Templates templates) {
    return distance > 10 * templates.size() * stopping.tolerance() ? distance : 0;
  }

  private double distance(Commuting problem, Splitting.Iterate end) {
    return spectral
        ? Eigen.of(Packed.matrix(end.solution()[1])).radius()
        : Math.sqrt(problem.misfit(end.solution()[0]));
  }

  private Splitting.Iterate reweight(
      Commuting problem, Splitting.Iterate start, double[] guess, Milestones milestones) {
    Splitting.Iterate end = start;
    double[] weights = guess;
    for (int round = 0; round <= ROUNDS; round++) {
      double small = Math.max(Double.MIN_NORMAL, SMALL * Vectors.largest(weights));
      end =
          problem
              .with(
                  problem
                      .shifts()
                      .with(
                          Shifts.Term.NONE,
                          Arrays.stream(weights).map(weight -> small / (weight + small)).toArray()))
              .solve(
                  end,
                  round == ROUNDS
                      ? stopping
                      : new Stopping(
                          Math.max(1e-5, stopping.tolerance()), stopping.maxIterations()),
                  milestones.within("round " + round));
      weights = problem.shifts().weights(end.solution()[0]);
    }
    return end;
  }

  /**
   * The complete graph has any templates, so a Laplacian's least distance is 0 unless pairs are
   * barred. It gets that of the weighted model's graph instead.
   */
  private double usualBound(Templates templates, double least, Milestones milestones) {
    if (!templates.laplacian()) {
      return MARGIN * least;
    }
    double[][] shift =
        new WeightedModel(ROUNDS, stopping)
            .learn(templates, Workers.SERIAL, milestones.within("usual bound"))
            .shift();
    double[] outside = Vectors.times(templates.into(Packed.of(shift)), templates.mask());
    double distance =
        spectral
            ? Eigen.of(Packed.matrix(outside)).radius()
            : Math.sqrt(Vectors.dot(outside, outside));
    double usual =
        told(distance / (shift[anchor][anchor] > 0 ? shift[anchor][anchor] : 1), templates);
    return MARGIN * (templates.prior().isEmpty() ? usual : Math.max(usual, least));
  }
}
