package dev.edgewise.jobs.fit;

import dev.edgewise.coupled.Coupling;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.statistics.InputRequirements;
import dev.edgewise.jobs.statistics.Statistic;
import dev.edgewise.jobs.statistics.moments.NodeMoments;
import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.Packed;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.moments.Moments;
import dev.edgewise.solving.Layer;
import java.io.IOException;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntToDoubleFunction;

/** A method whose periods can also be solved together. */
public interface CoupledMethod {
  default Set<Coupling.Kind> couplings() {
    return EnumSet.of(Coupling.Kind.SQUARED, Coupling.Kind.L1);
  }

  /** Whether it works from sums of squared differences, and not from covariances. */
  default boolean usesDistances() {
    return false;
  }

  /**
   * The moments of a period, or of a third of one, which may have no sample at all. Options that
   * cannot be coupled are refused here.
   */
  default Statistic<NodeMoments> periodStatistic(InputRequirements needs) {
    return (input, context) -> input.moments(needs, context).named();
  }

  /** Settles the method's own parameters for these periods. */
  Model couple(List<NodeMoments> periods, FitContext context) throws IOException;

  /** The method on given periods. A window is about how many periods a fit averages over. */
  interface Model {
    /** The solution of all periods as one. */
    double[] start();

    /**
     * The objective of some of a period's samples, on the scale of them all, and as if there were
     * so many.
     */
    Layer layer(Moments part, Moments whole, double samples, double window);

    /**
     * A period's result. With {@code trimmed}, a graph whose density was left to the method has no
     * more edges than that of all periods as one.
     *
     * @param floor the size of an entry that the tolerance cannot tell from 0
     */
    GraphResult result(NodeMoments period, double[] solution, double floor, boolean trimmed);

    /** Records the parameters, and returns the summary's line on them. */
    String report(double window);
  }

  /**
   * A packed solution without the entries beside the diagonal that are within a floor of their two
   * nodes'.
   */
  static double[] cleared(double[] packed, IntToDoubleFunction floors) {
    return Packed.fill(
        Packed.size(packed),
        (i, j, place) ->
            i == j
                    || Math.abs(packed[place])
                        > Math.min(floors.applyAsDouble(i), floors.applyAsDouble(j))
                ? packed[place]
                : 0);
  }

  /** The mean of the periods' covariances or correlations over all their samples. */
  static NodeMoments pooled(List<NodeMoments> periods, boolean standardize) {
    int size = periods.get(0).moments().size();
    double[][] mean = new double[size][size];
    long samples = periods.stream().mapToLong(period -> period.moments().count()).sum();
    periods.forEach(
        period ->
            Matrices.addScaled(
                (double) period.moments().count() / (double) samples,
                period.moments().gram(standardize).dense(),
                mean));
    if (Vectors.largest(Matrices.flat(mean)) == 0) {
      throw new Refusal(
          "no node varies within any period, so there is no covariance. Use longer periods.");
    }
    return new NodeMoments(periods.get(0).nodes(), Moments.ofCovariance(samples, mean), 0);
  }
}
