package dev.edgewise.diagnosis;

import dev.edgewise.linalg.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * How many rows hold the evidence of one independent Gaussian row, by cause. A cause that is
 * slight, or that chance could explain, has exactly 1.
 *
 * <p>Pairs differ in how much the variance of their correlation is raised. The one figure for all
 * is that which gives as many false edges at a strict level, so the worst pairs count most.
 *
 * @param loud from rows in which all variables are far out together
 * @param shape from skewed, heavy-tailed and rare values, whose correlations are far from normal
 */
public record Inflation(
    double serial, double clustered, double repeated, double loud, double shape) {
  /** Fewer rows show nothing with any certainty. */
  public static final int LEAST_ROWS = 30;

  private static final Inflation NONE = new Inflation(1, 1, 1, 1, 1);

  /** The z-score of the strict level, which is 0.001. */
  private static final double LEVEL = 3.3;

  private static final double SLIGHT = 1.2;
  private static final int SPREAD = 48;

  @FunctionalInterface
  interface OfPair {
    double of(int one, int other);
  }

  /**
   * That of all pairs but the worst share, so that a few bad nodes need not cost all others their
   * evidence.
   */
  public static Inflation of(Symptoms symptoms, Dependence dependence, double spared) {
    if (symptoms.count() < LEAST_ROWS) {
      return NONE;
    }
    double serial = notable(dependence.serial(spared));
    double clustered = notable(dependence.clustered(spared));
    double rows = (double) symptoms.count() / Math.max(serial, clustered);
    return new Inflation(
        serial,
        clustered,
        notable(dependence.repeated()),
        notable(loud(symptoms, rows)),
        notable(shape(symptoms, spared)));
  }

  /** From dependence alone. Its causes overlap, so the largest stands for all. */
  public double ofRows() {
    return Math.max(serial, Math.max(clustered, repeated));
  }

  /** From all causes. Loud rows make heavy tails too, so again the larger stands. */
  public double all() {
    return ofRows() * Math.max(loud, shape);
  }

  /**
   * The lower triangle of each pair's own figure. It has this one's dependence at least, since a
   * pair's own is known only from one lag.
   */
  public double[][] byPair(Symptoms symptoms, Dependence dependence, boolean ordered) {
    int size = symptoms.shapes().origin().length;
    List<Shape> shapes = IntStream.range(0, size).mapToObj(symptoms.shapes()::of).toList();
    double[] lags = IntStream.range(0, size).mapToDouble(dependence::firstLag).toArray();
    double[][] each = new double[size][];
    Arrays.setAll(
        each,
        one ->
            IntStream.range(0, one)
                .mapToDouble(
                    other ->
                        (ordered
                                ? Math.max(
                                    ofRows(),
                                    notable(dependence.ofFirstLags(lags[one], lags[other])))
                                : 1)
                            * Math.max(loud, notable(ofShapes(shapes.get(one), shapes.get(other)))))
                .toArray());
    return each;
  }

  /**
   * One figure for the pairs of so many variables. None is taken as better than independent rows.
   */
  static double overPairs(int variables, double spared, OfPair inflation) {
    double[] all =
        IntStream.range(0, variables)
            .boxed()
            .flatMapToDouble(
                one -> IntStream.range(0, one).mapToDouble(other -> inflation.of(one, other)))
            .map(factor -> factor > 1 ? factor : 1)
            .sorted()
            .toArray();
    double[] each = Arrays.copyOf(all, all.length - (int) (spared * all.length));
    double low = 1;
    double high = Arrays.stream(each).max().orElse(1);
    while (high > 1.002 * low && Double.isFinite(high)) {
      double middle = Math.sqrt(low * high);
      double sum = 0;
      for (double factor : each) {
        sum += tail(LEVEL * Math.sqrt(middle / factor));
      }
      if (sum > each.length * tail(LEVEL)) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return low;
  }

  /** A few values that stand for all, at even ranks. */
  static double[] spread(double[] values) {
    return Vectors.gather(values, evenRanks(values));
  }

  /** The middle value; 0 if there is none. */
  public static double median(double[] values) {
    double[] sorted = Arrays.stream(values).filter(Double::isFinite).sorted().toArray();
    return sorted.length == 0
        ? 0
        : (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
  }

  private static int[] evenRanks(double[] values) {
    int[] order = Vectors.order(values);
    int count = Math.min(SPREAD, values.length);
    return IntStream.range(0, count)
        .map(k -> order[(int) ((k + 0.5) * values.length / count)])
        .toArray();
  }

  /**
   * The normal tail beyond z, but for a constant factor. It is within 6% everywhere, and only
   * ratios matter.
   */
  private static double tail(double z) {
    return Math.exp(-z * z / 2) / (z + Math.sqrt(z * z + 8 / Math.PI));
  }

  private static double notable(double factor) {
    return factor > SLIGHT ? factor : 1;
  }

  private static double loud(Symptoms symptoms, double rows) {
    double[] shared =
        symptoms
            .partnered()
            .mapToDouble(Probe::sharedLoudness)
            .filter(Double::isFinite)
            .sorted()
            .toArray();
    if (median(shared) < 1.1 + 6 / Math.sqrt(rows * shared.length)) {
      return 1;
    }
    // The few highest may be pairs with an edge.
    return Arrays.stream(shared, 0, shared.length - shared.length / 8).average().orElseThrow();
  }

  private static double shape(Symptoms symptoms, double spared) {
    double rows = (double) symptoms.count();
    List<Shape> shapes = symptoms.varying().mapToObj(symptoms.shapes()::of).toList();
    double[] kurtoses = shapes.stream().mapToDouble(Shape::kurtosis).toArray();
    int[] some = evenRanks(kurtoses);
    return median(kurtoses) < 3 + 15 / Math.sqrt(rows)
            && Arrays.stream(kurtoses)
                    .filter(kurtosis -> kurtosis > 5 + 50 / Math.sqrt(rows))
                    .count()
                < 2
        ? 1
        : overPairs(
            some.length,
            spared,
            (one, other) -> ofShapes(shapes.get(some[one]), shapes.get(some[other])));
  }

  /**
   * From where the correlation of two independent variables passes the level. Its skewness and
   * kurtosis follow from theirs (Pitman 1937).
   */
  static double ofShapes(Shape one, Shape other) {
    double rows = one.count();
    double skewness = Math.abs(one.skewness() * other.skewness()) / Math.sqrt(rows);
    double excess = Math.max(0, one.kurtosis() - 3) * Math.max(0, other.kurtosis() - 3) / rows;
    double cornishFisher = LEVEL + excess * LEVEL * (LEVEL * LEVEL - 3) / 24;
    return Math.pow(
        Math.max(gammaQuantile(skewness), Math.min(cornishFisher, gammaQuantile(Math.sqrt(excess))))
            / LEVEL,
        2);
  }

  /**
   * That of a standardised gamma variable (Wilson and Hilferty 1931), which holds up to a skewness
   * of 8.
   */
  private static double gammaQuantile(double skewness) {
    double sixth = Math.max(1e-6, Math.min(8, skewness)) / 6;
    return (Math.pow(1 + sixth * LEVEL - sixth * sixth, 3) - 1) / (3 * sixth);
  }
}
