package dev.edgewise.precision;

import dev.edgewise.graph.EdgePrior;
import dev.edgewise.linalg.Gram;
import dev.edgewise.pairs.Covariances;
import dev.edgewise.pairs.Pairs;
import dev.edgewise.selection.GramMethod;
import dev.edgewise.selection.HeldOut;
import dev.edgewise.solving.PathSolver;
import dev.edgewise.solving.Stopping;
import dev.edgewise.solving.Workers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/**
 * The graphical lasso (Yuan and Lin 2007): minimises {@code -log det T + tr(ST) + lambda sum w_ij
 * |T_ij|} over positive definite T, the sum being over i != j.
 *
 * <p>S may be singular. The problem falls apart into components, which are solved as separate
 * pieces of work. A penalty never starts from another's solution, which would cost about what it
 * saves, so a hard one cannot spoil the next.
 *
 * @param penalizeDiagonal whether the sum includes i = j, with weight 1
 * @param attractive whether T may have no positive entry off its diagonal
 * @param largestComponent the most nodes that there is memory to solve together
 */
public record Glasso(
    EdgePrior weights,
    boolean penalizeDiagonal,
    boolean attractive,
    Stopping stopping,
    int largestComponent)
    implements GramMethod<Precision> {
  /** Small components are packed until a piece has about so many entries. */
  private static final long LEAST_PIECE = 20_000;

  @Override
  public PathSolver<Precision> solver(Gram gram, Workers workers) {
    return solver(Covariances.of(gram), workers);
  }

  public PathSolver<Precision> solver(Covariances matrix, Workers workers) {
    return (penalties, start) -> path(matrix, penalties, workers);
  }

  @Override
  public double loss(Precision fit, HeldOut held) {
    return fit.loss(held);
  }

  /** A component has more nodes than there is memory for. */
  public static final class TooLarge extends RuntimeException {
    private static final long serialVersionUID = 1;

    TooLarge(double penalty, int nodes, int most) {
      super(
          String.format(
              Locale.ROOT,
              "at lambda %.4g, %,d nodes are connected, and there is memory to solve %,d together",
              penalty,
              nodes,
              most));
    }
  }

  private record Screened(double penalty, List<int[]> components, double entryPenalty) {}

  private List<Precision> path(Covariances matrix, double[] penalties, Workers workers) {
    double[] variances = matrix.diagonal();
    List<Screened> steps =
        Arrays.stream(penalties)
            .mapToObj(penalty -> screen(variances, matrix.pairs(), penalty))
            .toList();
    Iterator<double[][]> parts =
        matrix
            .submatrices(
                steps.stream()
                    .flatMap(step -> step.components.stream())
                    .filter(nodes -> nodes.length > 1)
                    .toList())
            .iterator();
    List<List<GlassoBlock>> pieces = new ArrayList<>();
    long room = 0;
    for (Screened step : steps) {
      double diagonal =
          !penalizeDiagonal
              ? 0
              : step.penalty == PathSolver.SPARSEST ? step.entryPenalty : step.penalty;
      for (int[] nodes : step.components) {
        if (room <= 0) {
          pieces.add(new ArrayList<>());
          room = LEAST_PIECE;
        }
        room -= (long) nodes.length * nodes.length;
        pieces
            .get(pieces.size() - 1)
            .add(
                new GlassoBlock(
                    weighted(weights.among(nodes)),
                    nodes.length > 1 ? parts.next() : new double[][] {{variances[nodes[0]]}},
                    step.penalty,
                    diagonal));
      }
    }
    Iterator<Precision> solved =
        workers
            .<List<GlassoBlock>, List<Precision>>map(
                pieces, piece -> piece.stream().map(GlassoBlock::solve).toList())
            .stream()
            .flatMap(List::stream)
            .iterator();
    List<Precision> path = new ArrayList<>();
    for (Screened step : steps) {
      List<Precision> blocks = Stream.generate(solved::next).limit(step.components.size()).toList();
      path.add(
          Precision.ofBlocks(
              step.penalty, variances.length, step.components, blocks, step.entryPenalty));
    }
    return path;
  }

  /** The same with other weights. */
  public Glasso weighted(EdgePrior others) {
    return new Glasso(others, penalizeDiagonal, attractive, stopping, largestComponent);
  }

  /** How hard a pair pulls, when S exceeds the fitted covariance by so much. */
  double pull(double excess) {
    return attractive ? excess : Math.abs(excess);
  }

  private Screened screen(double[] variances, Pairs pairs, double penalty) {
    int nodes = variances.length;
    Screen screen = pairs.scan(() -> new Screen(nodes, this, penalty));
    List<int[]> components =
        screen.sets.components().stream().filter(members -> variances[members[0]] > 0).toList();
    int largest = components.stream().mapToInt(members -> members.length).max().orElse(0);
    if (largest > largestComponent) {
      throw new TooLarge(penalty, largest, largestComponent);
    }
    return new Screened(penalty, components, screen.entryPenalty);
  }
}
