package dev.edgewise.smooth;

import dev.edgewise.graph.Graph;
import dev.edgewise.solving.Certificate;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * A graph from minimising in turn over it and over the denoised signals.
 *
 * @param distances of its edges, in the given signals
 * @param objectives after each round; they never rise
 */
public record Alternated(
    Graph graph, double[] distances, double[] objectives, Certificate certificate)
    implements Serializable {
  /** The objectives so far, and one more. */
  static double[] append(double[] objectives, double last) {
    return DoubleStream.concat(Arrays.stream(objectives), DoubleStream.of(last)).toArray();
  }

  static Alternated of(
      Graph graph, double[][] distances, double[] objectives, Certificate certificate) {
    return new Alternated(
        graph,
        IntStream.range(0, graph.edgeCount())
            .mapToDouble(e -> distances[graph.sources()[e]][graph.targets()[e]])
            .toArray(),
        objectives,
        certificate);
  }
}
