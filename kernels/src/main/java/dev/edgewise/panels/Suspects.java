package dev.edgewise.panels;

import dev.edgewise.linalg.Cosines;
import java.util.Arrays;

/**
 * Marks the few cosines of a run that deserve a closer look.
 *
 * <p>A loop that stops at the first such cosine is scalar. These go through the whole run without a
 * branch and in single precision, which the compiler turns into vector instructions. They err only
 * towards marking, also on overflow and underflow.
 */
final class Suspects {
  /** Covers the rounding of a few operations in single precision. */
  private static final double SLACK = 1e-6;

  /** Covers their underflow. */
  private static final double TINY = 1e-30;

  private static final float[] UNMARKED = new float[Cosines.WIDTH];

  private final float[] marks;
  private final float[] spare;
  private final double unit;
  private final float[] lengths;
  private int marked;

  /** For runs of cosines with vectors of these lengths. */
  Suspects(double[] given) {
    double longest = Arrays.stream(given).max().orElse(0);
    unit = longest > 0 ? longest : 1;
    marks = new float[given.length];
    spare = new float[given.length];
    lengths = new float[given.length];
    for (int k = 0; k < given.length; k++) {
      lengths[k] = (float) (given[k] / unit);
    }
  }

  /** Marks at least those with {@code (|cosine| + error) length > least}. */
  void markLarge(float[] cosines, double error, double least) {
    float added = (float) error;
    float floor = (float) Math.min(4, least / unit * (1 - SLACK) - TINY);
    marked = marks.length;
    for (int k = 0; k < marks.length; k++) {
      marks[k] = positive((Math.abs(cosines[k]) + added) * lengths[k] - floor);
    }
  }

  /** A squared length less an allowance, rounded down and scaled for {@link #markNear}. */
  float excess(double square, double allowance) {
    return (float)
        Math.min(
            1e30,
            (square - allowance - SLACK * (square + Math.abs(allowance))) / unit / unit - TINY);
  }

  /**
   * Marks at least those among the first so many whose doubled product with a vector of this length
   * reaches {@code own + others[k]} or {@code otherOwn + otherOthers[k]}. These come from {@link
   * #excess}.
   */
  void markNear(
      float[] cosines,
      int count,
      double length,
      float own,
      float[] others,
      float otherOwn,
      float[] otherOthers) {
    float twice = (float) (2 * length / unit);
    marked = count;
    for (int k = 0; k < count; k++) {
      marks[k] = twice * lengths[k] * cosines[k];
    }
    // The compiler vectorises only short loops.
    for (int k = 0; k < count; k++) {
      spare[k] = positive(marks[k] - (own + others[k]));
    }
    for (int k = 0; k < count; k++) {
      marks[k] = positive(marks[k] - (otherOwn + otherOthers[k])) + spare[k];
    }
  }

  /**
   * Zero unless a number is above that or is infinite. It takes fewer instructions than a maximum.
   */
  private static float positive(float number) {
    return number + Math.abs(number);
  }

  /** The first marked place from this one on, or -1. */
  int next(int from) {
    int ahead = Arrays.mismatch(marks, from, marked, UNMARKED, from, marked);
    return ahead < 0 ? -1 : from + ahead;
  }
}
