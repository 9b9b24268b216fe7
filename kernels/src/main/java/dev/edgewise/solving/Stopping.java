package dev.edgewise.solving;

import java.io.Serializable;

/**
 * When a solver stops.
 *
 * @param tolerance the largest relative violation of optimality that counts as solved
 * @param maxIterations the most sweeps for one regression at one penalty
 */
public record Stopping(double tolerance, int maxIterations) implements Serializable {
  public Stopping {
    if (!(tolerance > 0 && tolerance < 1)) {
      throw new IllegalArgumentException("tolerance must be between 0 and 1, but is " + tolerance);
    }
    if (maxIterations < 1) {
      throw new IllegalArgumentException(
          "maxIterations must be at least 1, but is " + maxIterations);
    }
  }

  /** Every solver asks for this at each iteration, so an interrupted thread stops here. */
  @Override
  public int maxIterations() {
    if (Thread.currentThread().isInterrupted()) {
      throw new java.util.concurrent.CancellationException("interrupted while solving");
    }
    return maxIterations;
  }
}
