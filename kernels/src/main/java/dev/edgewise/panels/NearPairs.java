package dev.edgewise.panels;

import dev.edgewise.linalg.Backend;
import dev.edgewise.linalg.Cosines;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.moments.Centre;
import dev.edgewise.pairs.PairCollector;
import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Finds the distances between two panels' nodes that a collector could want.
 *
 * <p>Single precision bounds each distance from below. Those within the collector's limits are then
 * summed from the differences themselves, so they are accurate however near the nodes are.
 *
 * @param centre of the nodes, whose vectors are centred
 */
public record NearPairs(Centre centre) implements Serializable {
  /**
   * A panel for this: each vector less one that all share, which changes no distance and spares
   * digits, and with its mean as a last entry.
   */
  public VectorPanel prepare(Cut cut, int index, double[][] centred, double[] common) {
    double[][] vectors = new double[centred.length][];
    for (int k = 0; k < vectors.length; k++) {
      vectors[k] = Arrays.copyOf(centred[k], common.length + 1);
      Vectors.addScaled(-1, common, vectors[k], 0, common.length);
      vectors[k][common.length] = Math.sqrt(centre.weight()) * centre.gap(cut.first(index) + k, 0);
    }
    return VectorPanel.of(cut, index, vectors);
  }

  public void scan(VectorPanel one, VectorPanel other, PairCollector<?> collector) {
    try (CosineTiles tiles = new CosineTiles(one, other)) {
      NearColumns columns = null;
      while (tiles.next()) {
        if (columns == null || columns.from != tiles.left) {
          columns = new NearColumns(tiles.earlier, tiles.left, collector);
        }
        tiles.multiply();
        for (int k = 0; k < tiles.height; k++) {
          Node node = new Node(tiles.later.first() + tiles.top + k, tiles.later, tiles.top + k);
          columns.offer(node, tiles.row(k), tiles.count(k), centre, column -> true);
        }
      }
    }
  }

  /** One node, without the rest of its panel. */
  public record Node(int number, double[] vector, double length, float[] direction) {
    Node(int number, VectorPanel panel, int at) {
      this(number, panel.vectors()[at], panel.lengths()[at], panel.directions()[at]);
    }

    /** Those of a panel's nodes that are wanted. */
    public static List<Node> among(VectorPanel panel, BitSet wanted) {
      return IntStream.range(0, panel.count())
          .filter(at -> wanted.get(panel.first() + at))
          .mapToObj(at -> new Node(panel.first() + at, panel, at))
          .toList();
    }
  }

  /**
   * The same for the pairs of some nodes with a panel's. A pair of two of them is its later node's.
   */
  public void scan(
      List<Node> nodes, BitSet numbers, VectorPanel panel, PairCollector<?> collector) {
    float[] run = new float[Cosines.WIDTH];
    try (Cosines cosines = Backend.get().cosines(panel.depth())) {
      for (int left = 0; left < panel.count(); left += Cosines.WIDTH) {
        NearColumns columns = new NearColumns(panel, left, collector);
        IntStream.range(0, columns.width)
            .forEach(k -> cosines.setLeft(k, panel.directions()[columns.from + k]));
        for (int top = 0; top < nodes.size(); top += Cosines.HEIGHT) {
          List<Node> some = nodes.subList(top, Math.min(nodes.size(), top + Cosines.HEIGHT));
          IntStream.range(0, some.size()).forEach(k -> cosines.setRight(k, some.get(k).direction));
          cosines.multiply(columns.width, some.size());
          for (int k = 0; k < some.size(); k++) {
            Node node = some.get(k);
            cosines.read(k, run, columns.width);
            columns.offer(
                node,
                run,
                columns.width,
                centre,
                column -> column < node.number || !numbers.get(column));
          }
        }
      }
    }
  }
}
