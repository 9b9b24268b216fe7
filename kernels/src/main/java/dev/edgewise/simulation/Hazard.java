package dev.edgewise.simulation;

import dev.edgewise.linalg.Vectors;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.DoubleStream;

/** What real rows do to independent Gaussian ones, without changing the graph behind them. */
public enum Hazard {
  CLEAN,
  AUTOCORRELATED,
  RANDOM_WALKS,
  SEASONS,
  TRENDS,
  /** Each {@link #SUBJECT_ROWS} rows have their own means. */
  SUBJECTS,
  COMPOSITIONAL,
  WRONG_UNIT,
  MISSING_CODES,
  SKEWED,
  HEAVY_TAILS,
  LOUD_DAYS,
  REPEATED_ROWS,
  HIDDEN_DRIVER;

  public static final int SUBJECT_ROWS = 50;

  /** New rows from some with mean 0 and variance 1. */
  public double[][] apply(double[][] clean, long seed) {
    Random random = new Random(seed);
    int nodes = clean[0].length;
    double[] traits = gaussians(random, nodes);
    double[] level = traits;
    double[][] rows = new double[clean.length][];
    for (int t = 0; t < rows.length; t++) {
      double[] x = clean[t];
      double[] before = t == 0 ? new double[nodes] : rows[t - 1];
      double time = t;
      level = t % SUBJECT_ROWS == 0 ? gaussians(random, nodes) : level;
      rows[t] =
          switch (this) {
            case CLEAN -> x;
            case AUTOCORRELATED -> Vectors.sum(x, 0.9, before);
            case RANDOM_WALKS -> Vectors.sum(x, 1, before);
            case SEASONS ->
                Vectors.sum(
                    x,
                    1.5,
                    Arrays.stream(traits)
                        .map(phase -> Math.sin(2 * Math.PI * (time / 24 + phase)))
                        .toArray());
            case TRENDS -> Vectors.sum(x, 4 * time / rows.length, traits);
            case SUBJECTS -> Vectors.sum(x, 1, level);
            case COMPOSITIONAL -> counts(Vectors.sum(Vectors.scaled(x, 0.7), 0.5, traits), random);
            case WRONG_UNIT -> Vectors.scaled(x, t == rows.length / 8 ? 100 : 1);
            case MISSING_CODES ->
                random.nextInt(40) > 0
                    ? x
                    : Arrays.stream(x).map(value -> random.nextBoolean() ? -999 : value).toArray();
            case SKEWED -> Arrays.stream(x).map(value -> Math.exp(1.5 * value)).toArray();
            case HEAVY_TAILS ->
                Vectors.scaled(
                    x, Math.sqrt(3 / Arrays.stream(gaussians(random, 3)).map(z -> z * z).sum()));
            case LOUD_DAYS -> Vectors.scaled(x, t / SUBJECT_ROWS % 4 == 0 ? 4 : 1);
            case REPEATED_ROWS -> clean[t % (rows.length / 2)];
            case HIDDEN_DRIVER -> Vectors.sum(x, random.nextGaussian(), traits);
          };
    }
    return rows;
  }

  /** Reads out of a total from 5,000 to 50,000, with about a count's noise. */
  private static double[] counts(double[] logarithms, Random random) {
    double depth = (5000 + random.nextInt(45_000)) / Arrays.stream(logarithms).map(Math::exp).sum();
    return Arrays.stream(logarithms)
        .map(value -> depth * Math.exp(value))
        .map(mean -> Math.max(0, Math.rint(mean + Math.sqrt(mean) * random.nextGaussian())))
        .toArray();
  }

  private static double[] gaussians(Random random, int count) {
    return DoubleStream.generate(random::nextGaussian).limit(count).toArray();
  }
}
