package dev.edgewise.jobs.fit;

import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.signals.Missing;
import dev.edgewise.jobs.signals.Profile;
import dev.edgewise.jobs.signals.Signals;
import dev.edgewise.linalg.Gram;
import dev.edgewise.moments.Marginal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What the signals are like, as far as that bears on the choice of a method.
 *
 * @param binary how many nodes have two values
 * @param autocorrelation the median, among the nodes that vary, at lag 1
 * @param heavy how many nodes with more values have heavy tails
 * @param led whether some node clearly follows another's last value
 */
public record DataProfile(
    int nodes,
    long samples,
    int varying,
    int binary,
    double autocorrelation,
    int heavy,
    boolean led) {
  /** A normal variable has a kurtosis of 3, and a Laplace one of 6. */
  private static final double HEAVY = 8;

  /** From the windows of one lag, and their correlations if there is room for those. */
  public static DataProfile of(Profile profile, Signals windows, @Nullable Gram correlations) {
    List<Marginal> marginals = profile.marginals();
    int n = marginals.size();
    double[] means = marginals.stream().mapToDouble(Marginal::mean).toArray();
    double[] scales =
        marginals.stream()
            .mapToDouble(one -> one.deviation() > 0 ? 1 / one.deviation() : 0)
            .toArray();
    List<Marginal> products =
        Profile.of(
                windows.rewrite(
                    2 * n,
                    (row, target) ->
                        Arrays.setAll(
                            target,
                            k ->
                                (row[k % n] - means[k % n])
                                    * scales[k % n]
                                    * (row[k] - means[k % n])
                                    * scales[k % n])),
                Missing.DROP_ROWS)
            .marginals();
    int[] varying = IntStream.range(0, n).filter(i -> scales[i] > 0).toArray();
    double[] lagged =
        Arrays.stream(varying).mapToDouble(i -> products.get(n + i).mean()).sorted().toArray();
    IntPredicate binary = i -> marginals.get(i).levels().length == 2;
    return new DataProfile(
        n,
        profile.rows(),
        varying.length,
        (int) Arrays.stream(varying).filter(binary).count(),
        lagged.length == 0 ? 0 : lagged[lagged.length / 2],
        (int)
            Arrays.stream(varying)
                .filter(binary.negate())
                .filter(i -> 1 + Math.pow(products.get(i).deviation(), 2) > HEAVY)
                .count(),
        correlations != null
            && IntStream.range(0, n * n)
                .anyMatch(
                    k ->
                        Math.abs(correlations.entry(k / n, n + k % n))
                            > Math.max(
                                0.2, Math.sqrt((4 * Math.log(n) + 14) / (double) profile.rows()))));
  }

  public double samplesPerNode() {
    return (double) samples / nodes;
  }

  /** Whether every node that varies has two values. */
  public boolean isBinary() {
    return binary == varying;
  }

  public boolean isSeries() {
    return led || isAutocorrelated();
  }

  private boolean isAutocorrelated() {
    return Math.abs(autocorrelation) > Math.max(0.1, 2.5 / Math.sqrt((double) samples));
  }

  /** In plain words, each with what follows from it. */
  public List<String> observations() {
    List<String> seen = new ArrayList<>();
    if (led && !isAutocorrelated()) {
      seen.add("some nodes follow the row before, which svarm and granger use.");
    }
    if (isAutocorrelated()) {
      seen.add(
          "each row depends on the one before: the median autocorrelation is "
              + Words.number(autocorrelation)
              + ". If the rows are times, svarm and granger use that; rows sorted by condition look"
              + " the same. Either way the other methods' tests and penalties are too eager."
              + (autocorrelation > 0.9
                  ? " So high a value suggests trends: try --transform diff."
                  : ""));
    }
    if (binary > 0) {
      seen.add(
          binary == varying
              ? "all nodes have two values, which is the model of ising."
              : "there are just two values at "
                  + Words.count(binary, "node")
                  + ", which mixed allows for.");
    }
    if (heavy > 0) {
      seen.add(
          "there are heavy tails at "
              + Words.count(heavy, "node")
              + ", so a few rows can make an edge. Try --transform"
              + " rank.");
    }
    if (samples < nodes) {
      seen.add(
          "there are fewer samples than nodes, so the covariance is singular. Only the penalised"
              + " methods can tell direct links from indirect ones.");
    }
    return seen;
  }
}
