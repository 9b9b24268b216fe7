package dev.edgewise.simulation;

import dev.edgewise.graph.Graph;
import dev.edgewise.linalg.Chebyshev;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.linalg.Spectrum;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;

/**
 * Independent samples of a Gaussian graphical model. Its precision matrix is {@code T = d I - A},
 * with A the planted weights and d such that the smallest eigenvalue is 0.1.
 *
 * <p>A sample is {@code T^(-1/2)} times white noise. The root is a Chebyshev series in A, so no
 * dense matrix is needed at any size.
 *
 * @param truth the graph, weighted by partial correlations, A / d
 */
public record GaussianModel(Graph truth, SparseRows weights, Chebyshev root, long seed)
    implements SignalModel {
  private static final double SMALLEST_EIGENVALUE = 0.1;

  /** Room for the error of the estimated spectrum. */
  private static final double MARGIN = 0.02;

  public static GaussianModel on(Graph planted, long seed) {
    SparseRows weights = planted.adjacency();
    Spectrum spectrum = Spectrum.of(weights);
    double diagonal = spectrum.highest() + SMALLEST_EIGENVALUE;
    Chebyshev root =
        Chebyshev.fit(
            a -> 1 / Math.sqrt(diagonal - a),
            spectrum.lowest() - MARGIN,
            spectrum.highest() + MARGIN,
            1e-8);
    double[] partial = Arrays.stream(planted.weights()).map(weight -> weight / diagonal).toArray();
    return new GaussianModel(
        new Graph(planted.nodes(), false, planted.sources(), planted.targets(), partial),
        weights,
        root,
        seed);
  }

  @Override
  public void generate(long first, long count, Consumer<double[]> sink) {
    int nodes = truth.nodes();
    int batch = Math.max(8, Math.min(512, (1 << 20) / nodes));
    double[] row = new double[nodes];
    for (long done = 0; done < count; done += batch) {
      int width = (int) Math.min(batch, count - done);
      double[][] noise = new double[nodes][width];
      for (int s = 0; s < width; s++) {
        SplittableRandom random = Seeds.at(seed, first + done + s);
        for (int i = 0; i < nodes; i++) {
          noise[i][s] = random.nextGaussian();
        }
      }
      double[][] signals = root.apply(weights, noise);
      for (int s = 0; s < width; s++) {
        for (int i = 0; i < nodes; i++) {
          row[i] = signals[i][s];
        }
        sink.accept(row);
      }
    }
  }

  @Override
  public Timeline timeline() {
    return new Timeline(List.of(truth), Long.MAX_VALUE);
  }
}
