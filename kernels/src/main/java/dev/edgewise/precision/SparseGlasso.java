package dev.edgewise.precision;

import dev.edgewise.graph.DisjointSets;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.pairs.Covariances;
import dev.edgewise.pairs.PairCollector;
import dev.edgewise.pairs.Pairs;
import dev.edgewise.solving.Workers;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/**
 * The graphical lasso with components of any size. Those that are too large for {@link Glasso} are
 * solved without a dense matrix, and the others by it.
 *
 * <p>As in BigQUIC (Hsieh and others 2013), columns of {@code W = T^-1} come from iterative solves
 * and are not stored. A pair without an edge is optimal if {@code |S_ij - W_ij| <= lambda w_ij}.
 * One scan finds the pairs whose {@code |S_ij|} is within a margin of that bound, and any other
 * needs its S_ij only if {@code |W_ij|} is above the margin. So all pairs are checked.
 *
 * @param mostPairs how many pairs the scan may keep
 * @param tasks how many tasks run at once
 * @param taskBytes what one of them may hold
 */
public record SparseGlasso(Glasso method, int mostPairs, int tasks, long taskBytes) {
  public SparseGlasso {
    if (method.attractive()) {
      throw new IllegalArgumentException("the sparse solver cannot restrict signs");
    }
  }

  /** A component is too large for the dense solver, and not sparse enough for this one. */
  public static final class TooDense extends RuntimeException {
    private static final long serialVersionUID = 1;

    TooDense(String message) {
      super(message);
    }
  }

  /** The fit at one penalty. Its entry penalty is not exact, so it cannot start a path. */
  public Precision solve(Covariances matrix, double penalty, Workers workers) {
    double added = method.penalizeDiagonal() ? penalty : 0;
    double[] deviations =
        Arrays.stream(matrix.diagonal()).map(own -> own > 0 ? Math.sqrt(own + added) : 0).toArray();
    int n = deviations.length;
    MarginScreen screen =
        MarginScreen.of(matrix.pairs(), method.weights(), penalty, deviations, mostPairs);
    if (screen.isFull()) {
      try {
        return dense(matrix, penalty, workers);
      } catch (Glasso.TooLarge e) {
        throw new TooDense(
            e.getMessage()
                + String.format(
                    Locale.ROOT,
                    ". The sparse solver takes %,d pairs near or above lambda, and there are more",
                    mostPairs));
      }
    }
    SparseRows near = screen.pairs().triangle(n);
    int[] large = inLargeComponents(near, penalty);
    Precision small = dense(new Remainder(matrix, near, large), penalty, workers);
    if (large.length == 0) {
      return small;
    }
    ScreenedPairs pairs =
        new ScreenedPairs(
            near.map((i, j, value) -> value / deviations[i] / deviations[j]).among(large),
            screen.margin(),
            method.weights().among(large),
            penalty,
            Vectors.gather(deviations, large));
    NodeRanges ranges = new NodeRanges(workers, tasks, taskBytes);
    Precision rest =
        new SparseBlock(matrix, large, pairs, method.stopping(), ranges)
            .solve()
            .orElseThrow(() -> outOfReach(penalty, large.length));
    return Precision.ofBlocks(
        penalty, n, List.of(IntStream.range(0, n).toArray(), large), List.of(small, rest), 0);
  }

  private Precision dense(Covariances matrix, double penalty, Workers workers) {
    return method.solver(matrix, workers).solve(new double[] {penalty}, null).get(0);
  }

  private int[] inLargeComponents(SparseRows near, double penalty) {
    DisjointSets sets = new DisjointSets(near.rowCount());
    near.forEach(
        (i, j, value) -> {
          if (Math.abs(value) / method.weights().of(i, j) > penalty) {
            sets.join(i, j);
          }
        });
    return sets.components().stream()
        .filter(nodes -> nodes.length > method.largestComponent())
        .flatMapToInt(Arrays::stream)
        .sorted()
        .toArray();
  }

  private TooDense outOfReach(double penalty, int nodes) {
    return new TooDense(
        String.format(
            Locale.ROOT,
            "at lambda %.4g, %,d nodes are connected, and there is memory to solve %,d together."
                + " Their dependence reaches too far along the graph for the sparse solver",
            penalty,
            nodes,
            method.largestComponent()));
  }

  /**
   * The matrix with some rising nodes made constant. Of its pairs it passes on only the near ones,
   * which settle the components without another scan.
   */
  private record Remainder(Covariances whole, SparseRows near, int[] without)
      implements Covariances, Pairs {
    @Override
    public double[] diagonal() {
      double[] diagonal = whole.diagonal().clone();
      Arrays.stream(without).forEach(node -> diagonal[node] = 0);
      return diagonal;
    }

    @Override
    public Pairs pairs() {
      return this;
    }

    @Override
    public List<double[][]> submatrices(List<int[]> sets) {
      return whole.submatrices(sets);
    }

    @Override
    public int nodes() {
      return near.rowCount();
    }

    @Override
    public <S extends PairCollector<S>> S scan(PairCollector.Factory<S> collectors) {
      S collector = collectors.create();
      double[] diagonal = diagonal();
      near.forEach(
          (i, j, value) -> {
            if (diagonal[i] > 0 && diagonal[j] > 0) {
              collector.accept(i, j, 1, new double[] {value});
            }
          });
      return collector;
    }
  }
}
