package dev.edgewise.simulation;

import dev.edgewise.linalg.SparseRows;
import java.util.SplittableRandom;
import java.util.function.Consumer;

/**
 * Independent samples of {@code x = W x + u + e}, with standard normal inputs u and noise e a tenth
 * as large. A row holds x and then u.
 */
public record SemModel(Timeline timeline, long seed) implements SignalModel {
  private static final double RADIUS = 0.8;
  private static final double NOISE = 0.1;
  private static final int MOST_SWEEPS = 1000;

  public static SemModel on(Timeline planted, long seed) {
    return new SemModel(planted.damped(RADIUS), seed);
  }

  @Override
  public void generate(long first, long count, Consumer<double[]> sink) {
    int nodes = timeline.nodes();
    double[] row = new double[2 * nodes];
    double[] drive = new double[nodes];
    for (long sample = first; sample < first + count; ) {
      int period = timeline.periodOf(sample);
      SparseRows effects = timeline.graphs().get(period).adjacency();
      for (; sample < first + count && timeline.periodOf(sample) == period; sample++) {
        SplittableRandom random = Seeds.at(seed, sample);
        for (int i = 0; i < nodes; i++) {
          row[nodes + i] = random.nextGaussian();
          drive[i] = row[nodes + i] + NOISE * random.nextGaussian();
          row[i] = drive[i];
        }
        settle(effects, drive, row);
        sink.accept(row);
      }
    }
  }

  /**
   * Solves {@code x = W x + drive} by Gauss-Seidel sweeps, which converge since the radius of |W|
   * is below 1.
   */
  private static void settle(SparseRows effects, double[] drive, double[] x) {
    double change = 1;
    for (int sweep = 0; sweep < MOST_SWEEPS && change > 1e-12; sweep++) {
      change = 0;
      for (int i = 0; i < drive.length; i++) {
        double value = drive[i];
        for (int at = effects.starts()[i]; at < effects.starts()[i + 1]; at++) {
          value += effects.values()[at] * x[effects.columns()[at]];
        }
        change = Math.max(change, Math.abs(value - x[i]));
        x[i] = value;
      }
    }
  }
}
