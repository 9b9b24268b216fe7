package dev.edgewise.jobs.fit;

import dev.edgewise.jobs.diagnostics.Finding;
import dev.edgewise.jobs.statistics.Statistic;
import java.io.IOException;
import java.util.Set;

/**
 * A way to learn a graph: a function from a statistic of the data to a result.
 *
 * <p>A method is a record whose components are its options, and which has a {@link Command}
 * annotation. Periods, resampling, comparison, files and front ends are none of its business.
 *
 * @param <S> the statistic
 */
public interface Method<S> {
  /** What a method tolerates if nodes that all move together are its model. */
  Set<Finding.Code> COMMON_MODE = Set.of(Finding.Code.COMMON_DRIVER);

  /** What it needs to know of the data. */
  Statistic<S> statistic();

  GraphResult fit(S statistic, FitContext context) throws IOException;

  /**
   * Whether {@code --edges K} keeps the K strongest edges of one fit. If so, that fit serves every
   * K when the number of edges is chosen by resampling.
   */
  default boolean ranksEdges() {
    return true;
  }

  /** The findings that do not bear on it, since it does not assume what they break. */
  default Set<Finding.Code> tolerates() {
    return Set.of();
  }

  /** Whether {@code --factors} can be advised for it. */
  default boolean takesFactors() {
    return true;
  }

  /**
   * Why its number of edges cannot be chosen by how well least squares on a node's neighbours
   * predicts held-out samples, as a clause; empty if it can.
   */
  default String obstacleToCrossValidation() {
    return "";
  }

  /** A method whose rows are a time series, and not independent samples. */
  interface OnSeries {}

  /** A method whose input is a table of events. */
  interface OnEvents {}

  /**
   * A method with a penalty, which it settles through {@link PenaltyOptions}. The others must have
   * {@link EdgeCount}, by which workflows settle their density.
   */
  interface Penalized {}

  /** A method that needs no more than a table of signals, so that {@code compare} can try it. */
  interface Compared {
    /** Whether to try it unasked. It must then be able to fit half the rows too. */
    boolean suits(DataProfile data);

    /**
     * Whether it is tried with {@code --standardize true}, to see shapes and not units as the
     * others do.
     */
    default boolean isComparedStandardized() {
      return false;
    }
  }
}
