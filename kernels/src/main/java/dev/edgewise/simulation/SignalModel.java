package dev.edgewise.simulation;

import java.io.Serializable;
import java.util.function.Consumer;

/** A seeded source of samples, any range of which can be made on any machine. */
public interface SignalModel extends Serializable {
  /** The graphs that a method should find. */
  Timeline timeline();

  /**
   * Passes on the rows of the samples {@code [first, first + count)}, in an array that may be
   * reused.
   */
  void generate(long first, long count, Consumer<double[]> sink);
}
