package dev.edgewise.jobs.methods.smooth;

import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.fit.CoupledMethod;
import dev.edgewise.jobs.fit.GraphResult;
import dev.edgewise.jobs.statistics.moments.NodeMoments;
import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.Packed;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.moments.Distances;
import dev.edgewise.moments.Moments;
import dev.edgewise.solving.Certificate;
import dev.edgewise.solving.Layer;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * The coupled form of a smoothness model, whose solution is an adjacency or a Laplacian.
 *
 * @param layers a period's objective, from its distances
 * @param isolatesNone whether a far node's weights count on their own scale
 */
record CoupledDistances(
    boolean standardize,
    double[] start,
    int mostEdges,
    Function<double[][], Layer> layers,
    boolean isolatesNone,
    Supplier<String> remark)
    implements CoupledMethod.Model {
  static double[][] mean(List<NodeMoments> periods, boolean standardize) {
    int nodes = periods.get(0).nodes().size();
    double[][] mean = new double[nodes][nodes];
    periods.forEach(
        period ->
            Matrices.addScaled(
                1.0 / periods.size(),
                Distances.of(period.moments(), standardize).pairs().dense(),
                mean));
    return mean;
  }

  @Override
  public Layer layer(Moments part, Moments whole, double samples, double window) {
    return layers.apply(
        Matrices.times(
            Distances.of(part, standardize).pairs().dense(), samples / (double) part.count()));
  }

  @Override
  public GraphResult result(NodeMoments period, double[] solution, double floor, boolean trimmed) {
    double[] sizes = Arrays.stream(solution).map(Math::abs).toArray();
    double[] floors =
        Arrays.stream(Packed.matrix(sizes))
            .mapToDouble(row -> isolatesNone ? Math.min(floor, Vectors.largest(row) / 1000) : floor)
            .toArray();
    Graph all = Graph.of(Packed.matrix(CoupledMethod.cleared(sizes, node -> floors[node])), false);
    Graph graph = trimmed ? all.select(all.strongest(mostEdges)) : all;
    Distances distances = Distances.of(period.moments(), standardize);
    return NodeDistances.result(
        period,
        graph,
        IntStream.range(0, graph.edgeCount())
            .mapToDouble(e -> distances.between(graph.sources()[e], graph.targets()[e]))
            .toArray(),
        Certificate.EXACT);
  }

  @Override
  public String report(double window) {
    return remark.get() + " on the mean distances";
  }
}
