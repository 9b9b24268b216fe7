package dev.edgewise.jobs.statistics.moments;

import dev.edgewise.jobs.statistics.diagnosis.Diagnosis;
import dev.edgewise.statistical.FisherZ;
import java.util.Arrays;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What some samples are worth.
 *
 * @param samples their number, or what weighted ones are worth, less the degrees of freedom that
 *     covariates took; under pairwise deletion, what a pair has on average
 * @param pairCounts under pairwise deletion, the lower triangle of each pair's number of rows; else
 *     empty
 * @param inflation how many of them hold the evidence of one independent Gaussian sample
 * @param diagnosis if given, it knows that for each pair of nodes
 */
public record Evidence(
    double samples, double[][] pairCounts, double inflation, @Nullable Diagnosis diagnosis) {
  /** Of samples that are inflated alike. */
  public static Evidence of(double samples, double inflation) {
    return new Evidence(samples, new double[0][], inflation, null);
  }

  public static Evidence of(double samples, double[][] pairCounts, Diagnosis diagnosis) {
    return new Evidence(samples, pairCounts, diagnosis.inflation(), diagnosis);
  }

  /** How many independent Gaussian samples would tell as much. */
  public double effective() {
    return samples / inflation;
  }

  /** The inflation of the worst pairs. */
  public double worstInflation() {
    return diagnosis == null ? inflation : diagnosis.worstInflation();
  }

  /** The lower triangle of each pair's inflation; empty if none is known. */
  public double[][] pairInflations() {
    return diagnosis == null ? new double[0][] : diagnosis.pairInflations();
  }

  /** The test of the correlations among so many nodes, each of which has lost so many samples. */
  public FisherZ fisherZ(int nodes, int lost) {
    double common = worstInflation();
    if (common == 1) {
      return FisherZ.among(nodes, samples, lost, pairCounts);
    }
    DoubleBinaryOperator worth =
        (count, factor) -> count <= lost ? count : lost + (count - lost) / factor;
    double[][] own = pairInflations();
    double[][] counts = new double[Math.max(own.length, pairCounts.length)][];
    Arrays.setAll(
        counts,
        i ->
            IntStream.range(0, i)
                .mapToDouble(
                    j ->
                        worth.applyAsDouble(
                            pairCounts.length == 0 ? samples : pairCounts[i][j],
                            own.length == 0 ? common : own[i][j]))
                .toArray());
    return FisherZ.among(nodes, worth.applyAsDouble(samples, common), lost, counts);
  }
}
