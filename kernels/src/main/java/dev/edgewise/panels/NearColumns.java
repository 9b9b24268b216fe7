package dev.edgewise.panels;

import dev.edgewise.linalg.Cosines;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.moments.Centre;
import dev.edgewise.pairs.PairCollector;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * The nodes on the left of a product in {@link NearPairs}, with what the collector said of them
 * last.
 */
final class NearColumns {
  final int from;
  final int first;
  final int width;
  private final VectorPanel panel;
  private final PairCollector<?> collector;
  private final double shrink;
  private final double[] lengths;
  private final double[] squares;
  private final boolean allows;

  /** Each node's allowance if the collector has those, and else its limit. */
  private final double[] limits;

  private final Suspects suspects;
  private final float[] wholeSquares;
  private final float[] excesses;
  private final double[] exact = new double[1];

  NearColumns(VectorPanel panel, int from, PairCollector<?> collector) {
    this.panel = panel;
    this.from = from;
    this.collector = collector;
    first = panel.first() + from;
    width = Math.min(Cosines.WIDTH, panel.count() - from);
    // Twice the product of two lengths is at most the sum of their squares, so this covers the
    // cosine's error.
    shrink = 1 - Cosines.error(panel.depth());
    lengths = Arrays.copyOfRange(panel.lengths(), from, from + width);
    squares = Arrays.stream(lengths).map(length -> shrink * length * length).toArray();
    allows = collector.allowance(first) < Double.POSITIVE_INFINITY;
    limits = IntStream.range(first, first + width).mapToDouble(this::limit).toArray();
    suspects = new Suspects(lengths);
    wholeSquares = new float[width];
    excesses = new float[width];
    for (int k = 0; k < width; k++) {
      wholeSquares[k] = suspects.excess(squares[k], 0);
      excesses[k] = suspects.excess(squares[k], limits[k]);
    }
  }

  /**
   * Gives the collector the distances it could want between a node and the first so many of these.
   */
  void offer(NearPairs.Node node, float[] cosines, int count, Centre centre, IntPredicate wanted) {
    int row = node.number();
    double square = shrink * node.length() * node.length();
    double limit = limit(row);
    float excess = suspects.excess(square, limit);
    suspects.markNear(
        cosines,
        count,
        node.length(),
        excess,
        allows ? excesses : wholeSquares,
        allows ? excess : suspects.excess(square, 0),
        excesses);
    for (int k = suspects.next(0); k >= 0; k = suspects.next(k + 1)) {
      int column = first + k;
      double least = square + squares[k] - 2 * node.length() * lengths[k] * cosines[k];
      if (least <= (allows ? limit + limits[k] : Math.max(limit, limits[k]))
          && wanted.test(column)) {
        double gap = centre.gap(row, column);
        exact[0] =
            Vectors.squaredDistance(node.vector(), panel.vectors()[from + k], panel.depth() - 1)
                + centre.weight() * gap * gap;
        collector.accept(Math.max(row, column), Math.min(row, column), 1, exact);
        limit = limit(row);
        limits[k] = limit(column);
        excesses[k] = suspects.excess(squares[k], limits[k]);
      }
    }
  }

  private double limit(int node) {
    return allows ? collector.allowance(node) : collector.limit(node);
  }
}
