package dev.edgewise.cascades;

import java.io.Serializable;

/**
 * The distribution of the time that a transmission takes. Its hazard is the edge's rate times
 * {@link #hazard}.
 */
public record Delay(Family family, double minimum) implements Serializable {
  /** The shape of the hazard. */
  public enum Family {
    /** Constant. */
    EXPONENTIAL,
    /** Rising with the time since the source was reached. */
    RAYLEIGH,
    /** One over that time, once the minimum delay has passed. */
    POWER_LAW
  }

  public Delay {
    if (family == Family.POWER_LAW && !(minimum > 0)) {
      throw new IllegalArgumentException(
          "a power law's minimum must be above 0, but is " + minimum);
    }
  }

  /**
   * The hazard at rate 1. It is 0 without a positive gap: simultaneous events do not cause each
   * other.
   */
  public double hazard(double gap) {
    if (gap <= 0) {
      return 0;
    }
    return switch (family) {
      case EXPONENTIAL -> 1;
      case RAYLEIGH -> gap;
      case POWER_LAW -> gap > minimum ? 1 / gap : 0;
    };
  }

  /** The integral of the hazard up to a gap of at least 0. */
  public double exposure(double gap) {
    return switch (family) {
      case EXPONENTIAL -> gap;
      case RAYLEIGH -> gap * gap / 2;
      case POWER_LAW -> gap > minimum ? Math.log(gap / minimum) : 0;
    };
  }

  /** The gap at which an exposure is reached. */
  public double gap(double exposure) {
    return switch (family) {
      case EXPONENTIAL -> exposure;
      case RAYLEIGH -> Math.sqrt(2 * exposure);
      case POWER_LAW -> minimum * Math.exp(exposure);
    };
  }
}
