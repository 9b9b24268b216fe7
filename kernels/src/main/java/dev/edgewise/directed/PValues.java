package dev.edgewise.directed;

/**
 * The p-values of F tests up to a level. Most pairs have the same degrees of freedom and are far
 * from it, so the largest gain that has failed spares computing theirs.
 */
final class PValues {
  private final int lags;
  private final double level;
  private double failedGain;
  private double failedFreedom;

  PValues(int lags, double level) {
    this.lags = lags;
    this.level = level;
  }

  /** It may give 1 for any that is above the level. */
  double of(double gain, double freedom) {
    if (gain <= failedGain && freedom <= failedFreedom) {
      return 1;
    }
    double pValue = Granger.pValue(gain, lags, freedom);
    if (pValue > level) {
      failedGain = gain;
      failedFreedom = freedom;
    }
    return pValue;
  }
}
