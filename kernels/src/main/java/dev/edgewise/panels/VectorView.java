package dev.edgewise.panels;

import dev.edgewise.linalg.Backend;
import dev.edgewise.linalg.Cosines;
import dev.edgewise.linalg.DenseGram;
import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.SparseVector;
import dev.edgewise.linalg.Vectors;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A view of vectors. It keeps those that it was asked for. A search screens in single precision,
 * and verifies in double.
 */
final class VectorView implements PanelView {
  /** Fewer inner products are not worth a native call. */
  private static final int FEW = 8;

  private final Iterable<VectorPanel> panels;
  private final double[][] kept;

  /** A residual as a vector, and its length. */
  private record Query(Search search, double[] vector, double length, float[] direction) {}

  VectorView(Iterable<VectorPanel> panels, int variables) {
    this.panels = panels;
    kept = new double[variables][];
  }

  @Override
  public List<double[][]> submatrices(List<int[]> sets) {
    BitSet wanted = new BitSet();
    sets.stream()
        .flatMapToInt(Arrays::stream)
        .filter(variable -> kept[variable] == null)
        .forEach(wanted::set);
    for (VectorPanel panel : wanted.isEmpty() ? List.<VectorPanel>of() : panels) {
      int[] variables = panel.cut().variables(panel.index());
      for (int k = 0; k < variables.length; k++) {
        kept[variables[k]] = wanted.get(variables[k]) ? panel.vectors()[k] : kept[variables[k]];
      }
    }
    return sets.stream().map(this::submatrix).toList();
  }

  @Override
  public void search(List<Search> searches) {
    List<Query> queries = searches.stream().map(this::query).toList();
    float[] run = new float[Cosines.WIDTH];
    try (Cosines cosines = Backend.get().cosines(queries.get(0).vector.length)) {
      for (VectorPanel panel : panels) {
        int layers = panel.cut().layers();
        int step = Cosines.WIDTH / layers;
        for (int from = 0; from < panel.count(); from += step) {
          Stretch stretch = new Stretch(panel, from, Math.min(step, panel.count() - from));
          int width = layers * stretch.count;
          IntStream.range(0, width)
              .forEach(k -> cosines.setLeft(k, panel.directions()[stretch.place(k)]));
          for (int top = 0; top < queries.size(); top += Cosines.HEIGHT) {
            List<Query> some = queries.subList(top, Math.min(queries.size(), top + Cosines.HEIGHT));
            IntStream.range(0, some.size())
                .forEach(k -> cosines.setRight(k, some.get(k).direction));
            cosines.multiply(width, some.size());
            for (int k = 0; k < some.size(); k++) {
              cosines.read(k, run, width);
              stretch.offer(some.get(k), run);
            }
          }
        }
      }
    }
  }

  private double[][] submatrix(int[] set) {
    double[][] vectors =
        Arrays.stream(set).mapToObj(variable -> kept[variable]).toArray(double[][]::new);
    if (set.length > FEW) {
      return DenseGram.fromLower(Matrices.innerProducts(vectors, vectors)).rows();
    }
    return Arrays.stream(vectors)
        .map(
            one ->
                Arrays.stream(vectors)
                    .mapToDouble(other -> Vectors.dot(one, other, 0, one.length))
                    .toArray())
        .toArray(double[][]::new);
  }

  private Query query(Search search) {
    SparseVector residual = search.residual;
    double[] vector = new double[kept[residual.indices()[0]].length];
    Vectors.addCombination(
        kept, residual.indices(), residual.values(), residual.size(), vector, vector.length);
    double length = Math.sqrt(Vectors.dot(vector, vector, 0, vector.length));
    return new Query(search, vector, length, Cosines.direction(vector, length));
  }

  /** All layers of some of a panel's nodes, as the left of a product has them. */
  private static final class Stretch {
    private final VectorPanel panel;
    private final int from;
    private final int count;
    private final double error;
    private final double[] lengths;
    private final Suspects suspects;

    Stretch(VectorPanel panel, int from, int count) {
      this.panel = panel;
      this.from = from;
      this.count = count;
      error = Cosines.error(panel.depth());
      lengths =
          IntStream.range(0, count * panel.cut().layers())
              .mapToDouble(k -> panel.lengths()[place(k)])
              .toArray();
      suspects = new Suspects(lengths);
    }

    int place(int k) {
      return k / count * panel.count() + from + k % count;
    }

    void offer(Query query, float[] cosines) {
      Search search = query.search;
      if (query.length == 0) {
        return;
      }
      if (search.regression.groups() > 0) {
        IntStream.range(0, count).forEach(node -> offerGroup(query, cosines, node));
        return;
      }
      suspects.markLarge(cosines, error, search.bound() / query.length);
      for (int k = suspects.next(0); k >= 0; k = suspects.next(k + 1)) {
        if ((Math.abs(cosines[k]) + error) * lengths[k] > search.bound(variable(k)) / query.length
            && search.isPredictor(variable(k))) {
          search.offer(variable(k), Math.abs(pull(query, k)));
        }
      }
    }

    /** A group is a node's layers. */
    private void offerGroup(Query query, float[] cosines, int node) {
      double most = 0;
      for (int k = node; k < lengths.length; k += count) {
        most +=
            variable(k) < query.search.regression.first()
                ? 0
                : Math.pow((Math.abs(cosines[k]) + error) * lengths[k], 2);
      }
      if (Math.sqrt(most) * query.length > query.search.bound(variable(node))) {
        double squares = 0;
        for (int k = node; k < lengths.length; k += count) {
          squares += query.search.isPredictor(variable(k)) ? Math.pow(pull(query, k), 2) : 0;
        }
        query.search.offer(variable(node), Math.sqrt(squares));
      }
    }

    private double pull(Query query, int k) {
      return Vectors.dot(panel.vectors()[place(k)], query.vector, 0, query.vector.length);
    }

    private int variable(int k) {
      return k / count * panel.cut().nodes() + panel.first() + from + k % count;
    }
  }
}
