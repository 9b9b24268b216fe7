package dev.edgewise.moments;

import dev.edgewise.linalg.Vectors;
import java.io.Serializable;

/**
 * The total weight and the mean of some samples.
 *
 * <p>The mean is {@code origin + offset}, where the origin is one of the samples. A single double
 * would round a mean near 1e9 by 1e-7, and every merge would carry that error into the covariance.
 */
public record Centre(double weight, double[] origin, double[] offset) implements Serializable {
  public double mean(int i) {
    return origin[i] + offset[i];
  }

  /** The mean of variable i less that of variable j. */
  public double gap(int i, int j) {
    return (origin[i] - origin[j]) + (offset[i] - offset[j]);
  }

  /** The other's mean less this one's. */
  public double[] shiftTo(Centre other) {
    double[] shift = new double[origin.length];
    for (int i = 0; i < shift.length; i++) {
      shift[i] = (other.origin[i] - origin[i]) + (other.offset[i] - offset[i]);
    }
    return shift;
  }

  /** The centre after adding weight whose mean lies {@code shift} away. */
  Centre plus(double addedWeight, double[] shift) {
    double total = weight + addedWeight;
    double[] moved = offset.clone();
    Vectors.addScaled(addedWeight / total, shift, moved, 0, moved.length);
    return new Centre(total, origin, moved);
  }
}
