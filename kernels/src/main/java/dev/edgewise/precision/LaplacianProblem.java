package dev.edgewise.precision;

import dev.edgewise.graph.DisjointSets;
import dev.edgewise.graph.EdgePrior;
import dev.edgewise.graph.Graph;
import dev.edgewise.linalg.DenseGram;
import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.solving.Certificate;
import dev.edgewise.solving.PathSolver;
import dev.edgewise.solving.Stopping;
import dev.edgewise.solving.Workers;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A {@link LaplacianGmrf} on nodes that all vary, at one penalty.
 *
 * <p>The concave penalty acts on an edge's weight times its unit: the variance of {@code x_i -
 * x_j}, or for an M-matrix the product of the deviations. In a Laplacian that is 1 for a bridge and
 * less for any other edge, whatever the data's scale. On the plain weights a large penalty would
 * make the graph denser (Ying, Cardoso and Palomar 2020).
 *
 * @param covariance S over its mean variance, so that products of two entries cannot overflow
 * @param scale that mean variance
 */
record LaplacianProblem(
    LaplacianGmrf.Model model,
    LaplacianGmrf.Penalty kind,
    double[][] covariance,
    double[] deviations,
    double scale,
    EdgePrior allowed,
    double penalty,
    Stopping stopping)
    implements Cone, Serializable {
  /** The concave penalty is flat from this multiple of lambda on. */
  private static final double KNEE = 1.01;

  /** Nodes whose difference has a smaller share of their variance count as the same. */
  private static final double SAME = 1e-10;

  static LaplacianProblem of(
      LaplacianGmrf.Model model,
      LaplacianGmrf.Penalty kind,
      double[][] covariance,
      EdgePrior allowed,
      Stopping stopping) {
    double scale =
        IntStream.range(0, covariance.length)
            .mapToDouble(i -> covariance[i][i])
            .average()
            .orElse(1);
    double[] deviations =
        IntStream.range(0, covariance.length)
            .mapToDouble(i -> Math.sqrt(covariance[i][i] / scale))
            .toArray();
    return new LaplacianProblem(
        model,
        kind,
        Matrices.times(covariance, 1 / scale),
        deviations,
        scale,
        allowed,
        0,
        stopping);
  }

  LaplacianProblem at(double other) {
    return new LaplacianProblem(
        model,
        kind,
        covariance,
        deviations,
        scale,
        allowed,
        other == PathSolver.SPARSEST ? largestPenalty() : other,
        stopping);
  }

  /** Under a penalty that bounds the weights, only unpenalised pairs count. */
  int[] twins(boolean bounded) {
    for (int i = 0; i < nodes(); i++) {
      for (int j = 0; j < i; j++) {
        if ((bounded ? allowed.of(i, j) == 0 : isAllowed(i, j)) && likeness(i, j) >= 1 - SAME) {
          return new int[] {j, i};
        }
      }
    }
    return new int[0];
  }

  /** Solves from the unpenalised fit, if that is given. */
  Precision solve(@Nullable Precision unpenalised) {
    LogDetNewton.Solution solution =
        new LogDetNewton(this, stopping)
            .solve(unpenalised == null ? start() : unpenalised.lower().times(scale));
    double[] trace = new double[1];
    solution
        .lower()
        .forEach((i, j, value) -> trace[0] += (i == j ? 1 : 2) * value * covariance[i][j]);
    double logDeterminant =
        solution.logDeterminant() - (nodes() - components().size()) * Math.log(scale);
    return new Precision(
        penalty,
        solution.lower().times(1 / scale),
        logDeterminant,
        trace[0] - logDeterminant,
        Double.NaN,
        penalty,
        Certificate.of(solution.residual(), stopping));
  }

  @Override
  public Form form() {
    return switch (model) {
      case COMBINATORIAL -> Form.LAPLACIAN;
      case LOADED -> Form.LOADED;
      case GENERALIZED -> Form.ATTRACTIVE;
    };
  }

  @Override
  public int nodes() {
    return covariance.length;
  }

  @Override
  public double nodeCost(int node) {
    return covariance[node][node] + diagonalPenalty();
  }

  @Override
  public double edgeCost(int i, int j, double sign, double weight) {
    if (sign > 0 || !isAllowed(i, j)) {
      return Double.POSITIVE_INFINITY;
    }
    boolean free = model == LaplacianGmrf.Model.GENERALIZED;
    double unit = spread(i, j);
    double fit = free ? -unit * Math.min(likeness(i, j), 1 - SAME) : unit;
    return fit + (edgePenalty(i, j, weight) + 2 * diagonalPenalty());
  }

  /** The slope of the penalty on an allowed pair's two entries, in its weight. */
  double edgePenalty(int i, int j, double weight) {
    if (kind != LaplacianGmrf.Penalty.MCP) {
      return 2 * linearPenalty() * allowed.of(i, j);
    }
    double unit = spread(i, j);
    double size = weight * (model == LaplacianGmrf.Model.GENERALIZED ? unit / 2 : unit);
    return unit * Math.max(0, penalty * allowed.of(i, j) - size / KNEE);
  }

  /** The slope of the penalty on an entry of the diagonal. */
  double diagonalPenalty() {
    return model == LaplacianGmrf.Model.LOADED ? linearPenalty() : 0;
  }

  @Override
  public double unit(int i, int j) {
    return spread(i, j) + 2 * linearPenalty() * allowed.of(i, j);
  }

  /**
   * The variance of the difference of two nodes, or for an M-matrix twice the product of their
   * deviations.
   */
  private double spread(int i, int j) {
    if (model == LaplacianGmrf.Model.GENERALIZED) {
      return 2 * deviations[i] * deviations[j];
    }
    double both = covariance[i][i] + covariance[j][j];
    double difference = both - 2 * covariance[i][j];
    return difference > SAME * both ? difference : SAME * both;
  }

  @Override
  public List<int[]> components() {
    if (model != LaplacianGmrf.Model.COMBINATORIAL) {
      return List.of();
    }
    DisjointSets sets = new DisjointSets(nodes());
    Graph forest = forest();
    IntStream.range(0, forest.edgeCount())
        .forEach(e -> sets.join(forest.sources()[e], forest.targets()[e]));
    return sets.components();
  }

  private double linearPenalty() {
    return kind == LaplacianGmrf.Penalty.L1 ? penalty / scale : 0;
  }

  private boolean isAllowed(int i, int j) {
    return Double.isFinite(allowed.of(i, j));
  }

  /** It is 1 for nodes that the model cannot tell apart. */
  private double likeness(int i, int j) {
    return model == LaplacianGmrf.Model.GENERALIZED
        ? covariance[i][j] / (deviations[i] * deviations[j])
        : 2 * covariance[i][j] / (covariance[i][i] + covariance[j][j]);
  }

  /**
   * Where a path starts: at which l1 leaves no penalised edge, or the concave penalty just spares a
   * bridge.
   */
  private double largestPenalty() {
    if (kind == LaplacianGmrf.Penalty.MCP) {
      return 1 / KNEE;
    }
    double largest = 0;
    for (int i = 0; i < nodes(); i++) {
      for (int j = 0; j < i; j++) {
        double entry =
            model == LaplacianGmrf.Model.GENERALIZED ? covariance[i][j] : 1 - spread(i, j) / 2;
        largest = allowed.of(i, j) > 0 ? Math.max(largest, entry / allowed.of(i, j)) : largest;
      }
    }
    return largest * scale;
  }

  /**
   * The best Laplacian without cycles, or loaded one without edges. An M-matrix is a graphical
   * lasso with signs, which block descent solves far faster.
   */
  private SparseRows start() {
    if (model == LaplacianGmrf.Model.COMBINATORIAL) {
      Graph forest = forest();
      double[] signs = DoubleStream.generate(() -> -1).limit(forest.edgeCount()).toArray();
      return new Atoms(form(), nodes(), forest.sources(), forest.targets(), signs)
          .sum(forest.weights());
    }
    if (model == LaplacianGmrf.Model.GENERALIZED) {
      return new Glasso(allowed, false, true, stopping, nodes())
          .solver(new DenseGram(covariance), Workers.SERIAL)
          .solve(new double[] {linearPenalty()}, null)
          .get(0)
          .lower();
    }
    double[] diagonal =
        DoubleStream.generate(() -> 1 / (1 + linearPenalty())).limit(nodes()).toArray();
    return Atoms.lower(diagonal, new int[0], new int[0], new double[0]);
  }

  /**
   * The spanning forest of least cost, by Prim's method, with each edge weighted by one over its
   * cost.
   */
  private Graph forest() {
    Graph.Builder forest = new Graph.Builder(nodes(), false);
    double[] costs = new double[nodes()];
    Arrays.fill(costs, Double.POSITIVE_INFINITY);
    int[] parents = new int[nodes()];
    boolean[] reached = new boolean[nodes()];
    for (int step = 0, next = 0; step < nodes(); step++) {
      int node = next;
      reached[node] = true;
      forest.add(parents[node], node, 1 / costs[node]);
      for (int other = 0; other < nodes(); other++) {
        if (!reached[other]) {
          double cost = edgeCost(node, other, -1, 0);
          parents[other] = cost < costs[other] ? node : parents[other];
          costs[other] = Math.min(cost, costs[other]);
          next = reached[next] || costs[other] < costs[next] ? other : next;
        }
      }
    }
    return forest.build();
  }
}
