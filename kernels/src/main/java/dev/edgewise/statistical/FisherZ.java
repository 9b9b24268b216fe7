package dev.edgewise.statistical;

import dev.edgewise.pairs.Association;
import org.apache.commons.math3.special.Erf;
import org.apache.commons.math3.util.FastMath;

/**
 * Correlations, tested two-sided by Fisher's z: without dependence, {@code atanh(r)} is about
 * normal with variance {@code 1 / (P - lost)}.
 *
 * @param lost 3, plus the number of nodes that are held fixed
 * @param counts the lower triangle of each pair's own P; empty if all have {@code samples}
 */
public record FisherZ(double samples, int lost, double[][] counts, long tests)
    implements Association {
  /** For so many nodes that vary. */
  public static FisherZ among(int nodes, double samples, int lost, double[][] counts) {
    return new FisherZ(samples, lost, counts, (long) nodes * (nodes - 1) / 2);
  }

  @Override
  public double weight(int node, int earlier, double value) {
    return value > 1 ? 1 : value < -1 ? -1 : value;
  }

  @Override
  public boolean isWithinSize() {
    return true;
  }

  @Override
  public boolean isBySize() {
    return counts.length == 0 && samples > lost;
  }

  /** The size of the correlation, or where the counts differ that of its z-score. */
  @Override
  public double evidence(int node, int earlier, double value) {
    double size = samples > lost ? Math.abs(value) : 0;
    if (counts.length == 0) {
      return size;
    }
    double freedom = counts[node][earlier] - lost;
    return freedom > 0 ? FastMath.atanh(Math.min(1, size)) * Math.sqrt(freedom) : 0;
  }

  @Override
  public double pValue(double evidence) {
    double z =
        counts.length == 0
            ? FastMath.atanh(Math.min(1, evidence)) * Math.sqrt(Math.max(0, samples - lost))
            : evidence;
    return Erf.erfc(z / Math.sqrt(2));
  }
}
