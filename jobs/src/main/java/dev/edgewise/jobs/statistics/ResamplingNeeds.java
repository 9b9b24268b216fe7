package dev.edgewise.jobs.statistics;

import dev.edgewise.jobs.statistics.moments.Resampler;

/**
 * The resamples that a run will take, which the scan must prepare for.
 *
 * @param flag what asks for them, in the user's words; empty if nothing does
 * @param folds of cross-validation; 0 for none
 */
public record ResamplingNeeds(String flag, int folds, boolean subsamples, long seed) {
  public static final ResamplingNeeds NONE = new ResamplingNeeds("", 0, false, 1);

  public boolean isEmpty() {
    return flag.isEmpty();
  }

  /**
   * Into how many blocks dependent samples are summed. Folds that follow time need one more, which
   * is only trained on.
   */
  int blocks(boolean inTime) {
    return Resampler.blocks(folds == 0 ? 1 : folds + (inTime ? 1 : 0), subsamples);
  }
}
