package dev.edgewise.lasso;

import dev.edgewise.graph.EdgePrior;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.linalg.SparseVector;
import java.util.Arrays;
import java.util.BitSet;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** A seeded prior with every kind of factor, and the table of what it is meant to say. */
public record RandomPrior(EdgePrior prior, double[][] factors) {
  private static final double BARRED = Double.POSITIVE_INFINITY;

  /** About four pairs of each node are listed. */
  public static RandomPrior of(long seed, int nodes, boolean directed) {
    SplittableRandom random = new SplittableRandom(seed);
    double others = new double[] {1, 1, 0.5, BARRED, nodes < 20 ? 0 : 2}[random.nextInt(5)];
    BitSet nonSources = new BitSet();
    random.ints(random.nextInt(2) * nodes / 2, 0, nodes).forEach(nonSources::set);
    double[][] factors = new double[nodes][nodes];
    for (int i = 0; i < nodes; i++) {
      for (int j = 0; j < nodes; j++) {
        double drawn = new double[] {0, 0.3, 2.5, BARRED}[random.nextInt(4)];
        factors[i][j] =
            i == j
                ? 1
                : j < i && !directed ? factors[j][i] : random.nextInt(nodes) < 4 ? drawn : others;
      }
    }
    SparseRows listed =
        SparseRows.of(
            IntStream.range(0, nodes)
                .mapToObj(
                    i -> {
                      int[] sources =
                          IntStream.range(0, nodes)
                              .filter(j -> j != i && factors[i][j] != others)
                              .toArray();
                      return new SparseVector(
                          sources,
                          Arrays.stream(sources).mapToDouble(j -> factors[i][j]).toArray());
                    })
                .toList());
    IntStream.range(0, nodes)
        .forEach(
            i ->
                nonSources.stream()
                    .filter(j -> j != i && (directed || nonSources.get(i)))
                    .forEach(j -> factors[i][j] = BARRED));
    return new RandomPrior(new EdgePrior(listed, others, nonSources, directed), factors);
  }

  public boolean bars(int target, int source) {
    return factors[target][source] == BARRED;
  }

  /** The penalty of an edge. */
  public double bound(double lambda, int target, int source) {
    return bars(target, source) ? BARRED : lambda * factors[target][source];
  }
}
