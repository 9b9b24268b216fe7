package dev.edgewise.diffusion;

import dev.edgewise.graph.Graph;
import dev.edgewise.linalg.Packed;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.solving.Certificate;
import dev.edgewise.solving.Layer;
import dev.edgewise.solving.Milestones;
import dev.edgewise.solving.Stopping;
import dev.edgewise.solving.Workers;
import java.io.Serializable;
import java.util.Arrays;

/** A way from templates to a graph. */
public interface TemplateModel extends Serializable {
  /**
   * A learned shift.
   *
   * @param distance from the matrices that have the templates, in the model's own measure
   * @param least the least distance that any shift has; NaN where the model has no bound
   */
  record Solution(
      double[][] shift,
      Graph graph,
      double distance,
      double least,
      double bound,
      Certificate certificate)
      implements Serializable {
    /** Weights that the tolerance cannot tell from 0 are no edges. */
    static Solution of(
        Shifts shifts,
        double[] packed,
        double distance,
        double least,
        double bound,
        Certificate certificate,
        Stopping stopping) {
      double[] weights = shifts.weights(packed);
      double floor = Math.min(1e-3, 100 * stopping.tolerance()) * Vectors.largest(weights);
      Arrays.setAll(weights, place -> weights[place] > floor ? weights[place] : 0);
      return new Solution(
          Packed.matrix(shifts.shift(weights)),
          Graph.of(Packed.matrix(Vectors.scaled(weights, Packed.OFF)), false),
          distance,
          least,
          bound,
          certificate);
    }
  }

  default Solution learn(Templates templates, Workers workers) {
    return learn(templates, workers, Milestones.NONE);
  }

  /** The same, from where an earlier run ended or was stopped. The milestones go to the workers. */
  Solution learn(Templates templates, Workers workers, Milestones milestones);

  /**
   * The model as one of several coupled periods.
   *
   * @param shared about how many periods' samples stand behind each
   */
  Layer layer(Templates templates, double shared);
}
