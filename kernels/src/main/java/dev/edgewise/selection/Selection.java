package dev.edgewise.selection;

import dev.edgewise.lasso.Certificate;
import dev.edgewise.lasso.Fit;
import java.util.List;
import java.util.Set;

/**
 * A chosen fit, and how it was found.
 *
 * @param path the candidates by falling penalty; empty if the penalty was given
 */
public record Selection(Fit fit, double score, List<Candidate> path, Set<Doubt> doubts) {
  /** Whether a score is lower than another by more than rounding. */
  public static boolean improves(double score, double other) {
    return score < other - 1e-9 * Math.abs(other);
  }

  /** One penalty that was tried. */
  public record Candidate(double penalty, int edges, double score, Certificate certificate) {}

  /** A reason to distrust the choice. */
  public enum Doubt {
    /** The score was still falling where the path had to end. */
    AT_PATH_END,
    /** Independent nodes would give edges as strong as these. */
    LIKE_CHANCE,
    /** No penalty gives nearly the number of edges that was asked for. */
    EDGES_MISSED,
    /** Another candidate did not converge, so its score is not exact. */
    INEXACT_PATH
  }
}
