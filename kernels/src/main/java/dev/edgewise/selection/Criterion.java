package dev.edgewise.selection;

import dev.edgewise.lasso.Fit;

/** A score of fits, of which the lowest is chosen. */
public interface Criterion {
  double score(Fit fit);

  /** Whether the score still means something for a fit this dense. */
  default boolean applies(Fit fit) {
    return true;
  }

  /** Whether a fit's gain over the one without edges is more than independent nodes would give. */
  default boolean beatsChance(Fit fit, Fit empty) {
    return true;
  }
}
