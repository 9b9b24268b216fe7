package dev.edgewise.jobs.fit;

import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.diagnostics.Finding;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.statistics.moments.SampleMoments;
import dev.edgewise.jobs.statistics.moments.Similarity;
import dev.edgewise.moments.Scatter;
import dev.edgewise.statistical.Chance;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;

/**
 * Raises the finding {@code chance}, for a method that returns some graph whatever the signals.
 *
 * @param nodes how many vary
 * @param samples what they are worth to the worst pairs, which are those that noise would join
 */
public record ChanceCheck(int nodes, double samples) implements Serializable {
  /** With fewer, a true graph could seldom be told from noise either. */
  private static final int LEAST_SAMPLES = 10;

  public static ChanceCheck of(SampleMoments signals) {

    return new ChanceCheck(
        signals.named().varying(), signals.samples() / signals.evidence().worstInflation());
  }

  /** Checks a graph against moments that the driver holds. */
  public static void check(SampleMoments signals, Graph graph, Journal journal) {
    Scatter scatter = signals.moments().scatter();
    double[] deviations = signals.moments().deviations();
    double weight = signals.moments().centre().weight();
    ChanceCheck check = of(signals);
    check.report(
        check.count(
            graph,
            e -> {
              int i = graph.sources()[e];
              int j = graph.targets()[e];
              return scatter.entry(i, j) / weight / deviations[i] / deviations[j];
            }),
        journal);
  }

  /** Checks a graph on all nodes against a covariance, if its number of samples is known. */
  public static void check(Similarity covariance, Graph graph, Journal journal) {
    double[][] matrix = covariance.matrix();
    ChanceCheck check = new ChanceCheck(matrix.length, (double) covariance.samples());
    check.report(
        check.count(
            graph,
            e -> {
              int i = Arrays.binarySearch(covariance.active(), graph.sources()[e]);
              int j = Arrays.binarySearch(covariance.active(), graph.targets()[e]);
              return matrix[i][j] / Math.sqrt(matrix[i][i]) / Math.sqrt(matrix[j][j]);
            }),
        journal);
  }

  /** Counts some of the edges, given their correlations. */
  public Chance count(Graph graph, IntToDoubleFunction correlations) {
    return Chance.of(graph, correlations, samples);
  }

  /** Judges the counts of all edges. */
  public void report(Chance edges, Journal journal) {
    if (samples >= LEAST_SAMPLES && edges.explains(nodes)) {
      journal.find(
          new Finding(
              Finding.Code.CHANCE,
              "this graph fits no better than one would after shuffling each column on its own: the"
                  + " nodes that it joins are no more correlated than the best pairs of unrelated"
                  + " ones. This method always returns some graph, and this one shows only noise,"
                  + " or which nodes have like means and variances.",
              List.of(),
              List.of()));
    }
  }
}
