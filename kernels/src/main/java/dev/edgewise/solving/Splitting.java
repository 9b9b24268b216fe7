package dev.edgewise.solving;

import dev.edgewise.linalg.Vectors;
import java.io.Serializable;
import java.util.Arrays;

/**
 * A convex problem as the sum of two functions whose proximal maps are known. A point is a list of
 * vectors.
 *
 * <p>It is solved by Douglas-Rachford splitting (Lions and Mercier 1979), which is ADMM, with
 * Anderson's extrapolation wherever that shrinks the residual (Fu, Zhang and Boyd 2020). The two
 * maps' results differ by a vector r, and their subgradients sum to r over the step. The residual
 * is the larger of the two, each relative to its scale.
 */
public interface Splitting {
  /**
   * The first function's proximal map, whose result is the solution. The point must not be changed.
   */
  double[][] first(double[][] point, double step);

  /** The second's. It may overwrite the point. */
  double[][] second(double[][] point, double step);

  /** The size of a derivative that matters. */
  double slope();

  /** The residual, from the difference of the two maps' results. */
  default double residual(double[][] gap, double[][] solution, double step) {
    return largest(gap) / Math.min(largest(solution), step * slope());
  }

  private static double largest(double[][] point) {
    return Arrays.stream(point).mapToDouble(Vectors::largest).max().orElseThrow();
  }

  /**
   * Where the iteration stands. Another can start from it.
   *
   * @param state the solution plus the step times its subgradient
   */
  record Iterate(double[][] solution, double[][] state, double step, Certificate certificate)
      implements Serializable {
    public static Iterate at(double[][] point, double step) {
      return new Iterate(point, point, step, Certificate.EXACT);
    }
  }

  default Iterate solve(Iterate start, Stopping stopping) {
    return solve(start, stopping, Milestones.NONE);
  }

  /** The same, from where an earlier run of this solve ended or was stopped. */
  default Iterate solve(Iterate start, Stopping stopping, Milestones milestones) {
    return adopt(
        milestones.recall(
            "solution",
            Iterate.class,
            () ->
                new DouglasRachford(
                        this, adopt(milestones.latest("iterate", Iterate.class).orElse(start)))
                    .solve(
                        stopping,
                        state -> milestones.offer("iterate", Iterate.class, () -> state))));
  }

  /** An iterate that was stored, perhaps by another splitting of the same problem. */
  default Iterate adopt(Iterate stored) {
    return stored;
  }
}
