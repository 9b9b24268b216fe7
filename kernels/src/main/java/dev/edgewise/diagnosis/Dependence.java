package dev.edgewise.diagnosis;

import dev.edgewise.linalg.Vectors;
import java.util.Arrays;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * How the rows of some {@link Symptoms} depend on each other. What chance could explain counts as
 * nothing.
 */
public final class Dependence {
  /** Quarters, working days, days, months and hours. */
  private static final Set<Integer> SEASONS = Set.of(4, 5, 7, 12, 24);

  private final Symptoms symptoms;
  private final double rows;
  private final int[] live;

  /** For each live probe, its autocorrelations at the lags that the rows are enough for. */
  private final double[][] curves;

  public Dependence(Symptoms symptoms) {
    this.symptoms = symptoms;
    rows = (double) symptoms.count();
    live = symptoms.live().toArray();
    int lags = (int) Arrays.stream(Probe.LAGS).filter(lag -> lag <= rows / 4).count();
    curves = new double[live.length][lags];
    // Probes that are correlated err together.
    double together =
        Inflation.median(Arrays.stream(symptoms.correlations()).map(Math::abs).toArray());
    for (int lag = 0; lag < lags; lag++) {
      int at = lag;
      double[] found =
          Arrays.stream(live)
              .mapToDouble(k -> symptoms.probes().get(k).autocorrelation(at))
              .toArray();
      // One probe cannot show a weak memory, but all together can.
      double common = Inflation.median(found);
      double usual =
          Math.abs(common) > (1 + 4 / Math.sqrt(live.length) + 3 * together) / Math.sqrt(rows)
              ? common
              : 0;
      for (int k = 0; k < live.length; k++) {
        curves[k][lag] = isClear(found[k], symptoms.probed()[live[k]]) ? found[k] : usual;
      }
    }
  }

  /** By how much serial dependence raises the variance of a correlation (Bartlett 1935). */
  double serial(double spared) {
    double[] first = Inflation.spread(symptoms.varying().mapToDouble(this::firstLag).toArray());
    return Math.max(
        Inflation.overPairs(
            live.length,
            spared,
            (one, other) -> bartlett(Vectors.times(curves[one], curves[other]))),
        Inflation.overPairs(
            first.length, spared, (one, other) -> ofFirstLags(first[one], first[other])));
  }

  /** The same for two variables whose memory decays geometrically from these autocorrelations. */
  double ofFirstLags(double one, double other) {
    return 1 + 2 * decayed(one * other, 1);
  }

  /** At lag 1, or 0 unless it is clear. */
  double firstLag(int variable) {
    double found = symptoms.shapes().autocorrelation(variable);
    return isClear(found, variable) ? Math.max(-1, found) : 0;
  }

  /** The same for the rows of a segment sharing their means. */
  double clustered(double spared) {
    double[] shares = Arrays.stream(live).mapToDouble(this::between).toArray();
    double size = symptoms.segments().typicalSize();
    return Inflation.overPairs(
        live.length, spared, (one, other) -> 1 + (size - 1) * shares[one] * shares[other]);
  }

  /**
   * How often a random row comes. Rows of few or whole values can be equal by chance, or in a few
   * common patterns, so their copies count only if most of many distinct rows have some.
   */
  double repeated() {
    Sketch repeats = symptoms.repeats();
    boolean discrete =
        symptoms.isWhole()
            || Arrays.stream(live).anyMatch(k -> symptoms.shapes().isBinary(symptoms.probed()[k]));
    return live.length < 5 || (discrete && !(chanceCopies() < 0.01 && repeats.isMostlyCopied()))
        ? 1
        : repeats.typicalSize();
  }

  /** The rows after which most probes repeat themselves, having strayed between; 0 for none. */
  public int season(boolean bySegment) {
    int lags = curves.length == 0 ? 0 : curves[0].length;
    double[] usual = new double[lags];
    Arrays.setAll(
        usual,
        lag -> Inflation.median(Arrays.stream(curves).mapToDouble(curve -> curve[lag]).toArray()));
    double length = bySegment ? symptoms.segments().typicalSize() : rows;
    double clear = 0.15 + 3 / Math.sqrt(rows);
    int found = 0;
    double peak = 0;
    double trough = 0;
    for (int k = 0; k < lags && 8 * Probe.LAGS[k] <= length; k++) {
      // A multiple of the season does as well, and must do better to be taken.
      if (SEASONS.contains(Probe.LAGS[k])
          && usual[k] > Math.max(trough + clear, 1.2 * peak)
          && usual[k] > clear) {
        found = Probe.LAGS[k];
        peak = usual[k];
      }
      trough = k == 0 ? usual[k] : Math.min(trough, usual[k]);
    }
    return found;
  }

  /** At most how many equals a row would have, if its whole values were independent. */
  private double chanceCopies() {
    return Arrays.stream(live)
        .mapToDouble(
            k -> {
              Shapes shapes = symptoms.shapes();
              int variable = symptoms.probed()[k];
              double least = shapes.least().times()[variable] / rows;
              double most = shapes.most().times()[variable] / rows;
              return least * least + most * most + Math.pow(1 - least - most, 2);
            })
        .reduce(rows, (one, other) -> one * other);
  }

  /** The variables that clearly depend on their past. */
  public int[] remembering() {
    return IntStream.concat(
            symptoms.varying().filter(variable -> firstLag(variable) != 0),
            IntStream.range(0, live.length)
                .filter(k -> Vectors.largest(curves[k]) > 0)
                .map(k -> symptoms.probed()[live[k]]))
        .distinct()
        .sorted()
        .toArray();
  }

  /**
   * The variables that cannot be told from a random walk, by the test of Dickey and Fuller (1979).
   */
  public int[] wandering() {
    return symptoms
        .varying()
        .filter(
            variable -> 1 - symptoms.shapes().autocorrelation(variable) < Math.min(0.2, 14 / rows))
        .toArray();
  }

  /** The probed variables that follow a line, if for most that remember, the line is the cause. */
  public int[] trending() {
    int[] found =
        Arrays.stream(live)
            .filter(
                k -> {
                  Probe probe = symptoms.probes().get(k);
                  return probe.trend() > 0.02 + 20 / rows
                      && 1 - probe.autocorrelation(0) > 0.7 * (1 - probe.trend());
                })
            .map(k -> symptoms.probed()[k])
            .sorted()
            .toArray();
    long remembering = Arrays.stream(live).filter(k -> firstLag(symptoms.probed()[k]) != 0).count();
    return found.length >= Math.max(2, remembering / 2.0) ? found : new int[0];
  }

  /** The probed variables whose segments have their own means. */
  public int[] shifted() {
    return Arrays.stream(live)
        .filter(k -> between(k) > 0)
        .map(k -> symptoms.probed()[k])
        .sorted()
        .toArray();
  }

  private double between(int probe) {
    return symptoms.segments().between(probe, symptoms.probes().get(probe).variance());
  }

  /** Heavy tails give large autocorrelations by chance, as they do correlations. */
  private boolean isClear(double autocorrelation, int variable) {
    double score = Math.abs(autocorrelation) * Math.sqrt(rows) / 3.5;
    if (!(score > 1)) {
      return false;
    }
    Shape shape = symptoms.shapes().of(variable);
    return score * score > Inflation.ofShapes(shape, shape);
  }

  /** Between the known lags the products are joined by lines, and past the last they decay. */
  private double bartlett(double[] products) {
    if (products.length == 0) {
      return 1;
    }
    double sum = products[0];
    for (int k = 1; k < products.length; k++) {
      double skipped = Probe.LAGS[k] - Probe.LAGS[k - 1] - 1;
      sum += products[k] + skipped * (products[k] + products[k - 1]) / 2;
    }
    int last = products.length - 1;
    return 1 + 2 * (sum + decayed(products[last], Probe.LAGS[last]) * Math.max(0, products[last]));
  }

  /** The sum over all lags of a geometric decay that has this value at a lag. */
  private double decayed(double value, int lag) {
    double rate = value <= 0 ? 0 : lag == 1 ? value : Math.pow(value, 1.0 / lag);
    return rate < 1 ? Math.min(rows / 8, rate / (1 - rate)) : rows / 8;
  }
}
