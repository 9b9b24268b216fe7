package dev.edgewise.simulation;

import dev.edgewise.graph.Graph;
import java.io.Serializable;
import java.util.function.Consumer;

/** A seeded source of rows, any range of which can be made on any machine. */
public interface SignalModel extends Serializable {
  /** The graph that a method should find. */
  Graph truth();

  /** Passes on the rows {@code [first, first + count)}, in one array that is reused. */
  void generate(long first, long count, Consumer<double[]> sink);
}
