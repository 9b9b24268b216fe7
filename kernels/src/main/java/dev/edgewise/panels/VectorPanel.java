package dev.edgewise.panels;

import dev.edgewise.linalg.Cosines;
import dev.edgewise.linalg.RunConsumer;
import dev.edgewise.linalg.Tiles;
import dev.edgewise.linalg.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Some variables as vectors, whose inner products are the Gram matrix's entries.
 *
 * @param vectors in the order of {@link Cut#variables}
 * @param directions the same in single precision, with length 1
 */
public record VectorPanel(
    Cut cut, int index, double[][] vectors, double[] lengths, float[][] directions)
    implements Serializable {
  public static VectorPanel of(Cut cut, int index, double[][] vectors) {
    double[] lengths =
        Arrays.stream(vectors)
            .mapToDouble(vector -> Math.sqrt(Vectors.dot(vector, vector, 0, vector.length)))
            .toArray();
    return new VectorPanel(
        cut,
        index,
        vectors,
        lengths,
        IntStream.range(0, vectors.length)
            .mapToObj(k -> Cosines.direction(vectors[k], lengths[k]))
            .toArray(float[][]::new));
  }

  /** Some variables' stretches of the vectors, from the rows of a factor. */
  public static double[][] stretches(double[][] rows, int[] variables, double[] divisors) {
    double[][] stretches = new double[variables.length][rows.length];
    for (int first = 0; first < rows.length; first += 16) {
      int end = Math.min(rows.length, first + 16);
      for (int k = 0; k < variables.length; k++) {
        for (int r = first; r < end; r++) {
          stretches[k][r] = rows[r][variables[k]] / divisors[variables[k]];
        }
      }
    }
    return stretches;
  }

  /** Each variable's stretches, one after the other. */
  public static double[][] joined(List<double[][]> stretches) {
    double[][] vectors =
        new double[stretches.get(0).length]
            [stretches.stream().mapToInt(part -> part[0].length).sum()];
    int at = 0;
    for (double[][] part : stretches) {
      for (int k = 0; k < vectors.length; k++) {
        System.arraycopy(part[k], 0, vectors[k], at, part[k].length);
      }
      at += part[0].length;
    }
    return vectors;
  }

  public int first() {
    return cut.first(index);
  }

  /** The number of nodes. */
  public int count() {
    return vectors.length / cut.layers();
  }

  public int depth() {
    return vectors[0].length;
  }

  /**
   * Whether the task that has this panel is the one to pair it with another. Each pair of panels is
   * taken once, and each panel has about half.
   */
  public boolean takes(VectorPanel other) {
    return index == other.index || (index > other.index) == ((index + other.index) % 2 == 0);
  }

  /** Passes on the inner products of this panel's nodes with another's. */
  public void products(VectorPanel other, RunConsumer collector) {
    VectorPanel later = index > other.index ? this : other;
    VectorPanel earlier = index > other.index ? other : this;
    try (Tiles tiles = new Tiles(depth())) {
      tiles.multiply(later.vectors, later.first(), earlier.vectors, earlier.first(), collector);
    }
  }
}
