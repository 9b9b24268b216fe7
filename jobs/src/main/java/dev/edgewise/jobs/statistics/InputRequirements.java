package dev.edgewise.jobs.statistics;

import dev.edgewise.jobs.context.Context;
import dev.edgewise.jobs.statistics.layout.ExogenousColumns;
import dev.edgewise.jobs.statistics.moments.Plan;
import java.util.Set;

/**
 * What a method needs of independent samples, beyond a covariance.
 *
 * @param rows what needs the rows themselves, in the user's words; empty if nothing does
 * @param count whether the number of samples matters
 * @param semidefinite whether the covariance must be one that some signals have
 * @param matrices how many dense matrices of all nodes it holds on one machine
 * @param leastSamples 2 for a covariance, 1 for distances, and 0 for a part of more samples
 * @param spreads the plans from which it can solve while the moments stay on the executors
 */
public record InputRequirements(
    String rows,
    boolean count,
    boolean semidefinite,
    int matrices,
    int leastSamples,
    Set<Plan.Shape> spreads,
    ExogenousColumns exogenous) {
  /** A true covariance on the driver, and its number of samples. */
  public static final InputRequirements COVARIANCE =
      new InputRequirements("", true, true, 0, 2, Set.of(), ExogenousColumns.NONE);

  /** Any symmetric matrix on the driver. */
  public static final InputRequirements ANY_MATRIX =
      new InputRequirements("", false, false, 0, 2, Set.of(), ExogenousColumns.NONE);

  /** The rows, for a user that is named in the user's words. */
  public static InputRequirements rowsFor(String user) {
    return new InputRequirements(user, true, true, 0, 2, Set.of(), ExogenousColumns.NONE);
  }

  public InputRequirements withCount(boolean needed) {
    return new InputRequirements(
        rows, needed, semidefinite, matrices, leastSamples, spreads, exogenous);
  }

  public InputRequirements withDense(int held) {
    return new InputRequirements(rows, count, semidefinite, held, leastSamples, spreads, exogenous);
  }

  public InputRequirements withLeastSamples(int least) {
    return new InputRequirements(rows, count, semidefinite, matrices, least, spreads, exogenous);
  }

  /** The same, with or without the wide and the tiled plan. */
  public InputRequirements spreading(boolean allowed) {
    return new InputRequirements(
        rows,
        count,
        semidefinite,
        matrices,
        leastSamples,
        allowed ? Set.of(Plan.Shape.WIDE, Plan.Shape.TILED) : Set.of(),
        exogenous);
  }

  public InputRequirements with(ExogenousColumns columns) {
    return new InputRequirements(
        rows, count, semidefinite, matrices, leastSamples, spreads, columns);
  }

  /** Refuses so many nodes if their dense matrices do not fit. */
  void checkNodes(int nodes, Context context) {
    context.checkDense(
        matrices, nodes, "use a method that needs none: neighborhood, smooth, correlation or knn.");
  }
}
