package dev.edgewise.jobs.methods.smooth;

import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.fit.ChanceCheck;
import dev.edgewise.jobs.fit.EdgeParts;
import dev.edgewise.jobs.fit.GraphResult;
import dev.edgewise.jobs.fit.Restarts;
import dev.edgewise.jobs.fit.Scaling;
import dev.edgewise.jobs.signals.Missing;
import dev.edgewise.jobs.signals.SignalTable;
import dev.edgewise.jobs.signals.Signals;
import dev.edgewise.jobs.statistics.InputRequirements;
import dev.edgewise.jobs.statistics.Statistic;
import dev.edgewise.jobs.statistics.moments.DistancePass;
import dev.edgewise.jobs.statistics.moments.NodeMoments;
import dev.edgewise.jobs.statistics.moments.SampleMoments;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.moments.Centre;
import dev.edgewise.pairs.Pairs;
import dev.edgewise.smooth.Alternated;
import dev.edgewise.smooth.Denoiser;
import dev.edgewise.solving.Certificate;
import dev.edgewise.spectral.Operator;
import dev.edgewise.statistical.Chance;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;

/** The distances between nodes, from which the smooth methods work. */
record NodeDistances(SampleMoments signals, Pairs pairs, boolean standardized) {
  private static final String DISTANCE = "distance";

  /**
   * How they are found.
   *
   * @param matrices how many dense matrices of all nodes the method holds
   * @param keepsRows whether the denoised signals will be written
   */
  static Statistic<NodeDistances> statistic(Scaling scaling, int matrices, boolean keepsRows) {
    return (input, context) -> {
      if (keepsRows) {
        input.missing().checkAmong("--write-signals", Missing.MEAN);
      }
      SampleMoments signals =
          input.moments(
              InputRequirements.rowsFor(keepsRows ? "--write-signals" : "")
                  .withDense(matrices)
                  .withLeastSamples(1)
                  .spreading(true),
              context);
      List<String> constant = signals.named().nodesWhere(signals.moments()::isConstant);
      if (scaling.standardize() && !constant.isEmpty()) {
        context
            .journal()
            .warn(
                "these nodes are constant, and stand at 0 under --standardize true: "
                    + Words.names(constant)
                    + ".");
      }
      Pairs sums = DistancePass.pairs(context, signals, scaling.standardize());
      double share = input.share();
      return new NodeDistances(
          signals,
          share == 1 ? sums : sums.map((node, earlier, sum) -> sum / share),
          scaling.standardize());
    };
  }

  /** A result whose edges have these distances. */
  static GraphResult result(
      NodeMoments signals, Graph graph, double[] lengths, Certificate certificate) {
    return GraphResult.of(signals.nodes(), signals.moments().count(), graph, certificate)
        .withEdges(table -> table.number(DISTANCE, e -> lengths[e]));
  }

  List<String> nodes() {
    return signals.nodes();
  }

  /** Counts edges by the correlations that their distances imply. Tasks can apply it. */
  BiFunction<Graph, double[], Chance> counter() {
    ChanceCheck check = ChanceCheck.of(signals);
    Centre centre = signals.moments().centre();
    boolean scaled = standardized;
    double[] deviations =
        Vectors.times(
            signals.moments().deviations(),
            Arrays.stream(signals.moments().scales(scaled)).map(scale -> 1 / scale).toArray());
    return (BiFunction<Graph, double[], Chance> & Serializable)
        (graph, lengths) ->
            check.count(
                graph,
                e -> {
                  int i = graph.sources()[e];
                  int j = graph.targets()[e];
                  double apart = scaled ? 0 : centre.mean(i) - centre.mean(j);
                  double one = deviations[i];
                  double other = deviations[j];
                  double unrelated = one * one + other * other + apart * apart;
                  return one == 0 || other == 0
                      ? 0
                      : (unrelated - lengths[e] / centre.weight()) / (2 * one * other);
                });
  }

  /** Raises the finding {@code chance} if edges with these distances deserve it. */
  void checkChance(Graph graph, double[] lengths, Journal journal) {
    ChanceCheck.of(signals).report(counter().apply(graph, lengths), journal);
  }

  /** The same, given the distances of all pairs. */
  void checkChance(Graph graph, double[][] all, Journal journal) {
    double[] lengths = new double[graph.edgeCount()];
    Arrays.setAll(lengths, e -> all[graph.sources()[e]][graph.targets()[e]]);
    checkChance(graph, lengths, journal);
  }

  /** A result whose edges are on the executors. */
  GraphResult result(Engine engine, Partitions<EdgeParts.Part> parts) {
    return GraphResult.of(
        nodes(), signals.moments().count(), new EdgeParts(engine, parts, List.of(DISTANCE)));
  }

  /**
   * The result of an alternating method, with its objectives, and if asked with the denoised
   * signals.
   */
  GraphResult result(Alternated found, double alpha, boolean withSignals, String remark) {
    double[] objectives = found.objectives();
    GraphResult result =
        result(signals.named(), found.graph(), found.distances(), found.certificate())
            .withTable(Restarts.objectives(objectives))
            .withRemark(
                remark
                    + "; objective "
                    + Words.number(objectives[objectives.length - 1])
                    + " after "
                    + Words.count(objectives.length, "round"));
    if (!withSignals) {
      return result;
    }
    Signals rows = signals.rows().signals();
    return result.withTable(
        new SignalTable(
                standardized ? DistancePass.scaled(rows, signals.moments()) : rows, List.of())
            .mapped("signals", nodes(), Operator.of(Denoiser.on(found.graph(), alpha).filter())));
  }
}
