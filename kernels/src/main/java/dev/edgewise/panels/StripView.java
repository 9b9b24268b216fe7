package dev.edgewise.panels;

import dev.edgewise.linalg.DenseGram;
import dev.edgewise.linalg.Vectors;
import java.util.Arrays;
import java.util.List;

/** A view of strips. A group is a node's layers. */
record StripView(Iterable<StripPanel> panels) implements PanelView {
  @Override
  public List<double[][]> submatrices(List<int[]> sets) {
    List<double[][]> parts = sets.stream().map(set -> new double[set.length][]).toList();
    for (StripPanel panel : panels) {
      int[] variables = panel.cut().variables(panel.index());
      for (int s = 0; s < sets.size(); s++) {
        int[] set = sets.get(s);
        for (int k = 0; k < set.length; k++) {
          int row = Arrays.binarySearch(variables, set[k]);
          if (row >= 0) {
            parts.get(s)[k] = Vectors.gather(panel.rows()[row], set);
          }
        }
      }
    }
    parts.forEach(DenseGram::fromLower);
    return parts;
  }

  @Override
  public void search(List<Search> searches) {
    Search[] all = searches.toArray(Search[]::new);
    for (StripPanel panel : panels) {
      int[] variables = panel.cut().variables(panel.index());
      int count = panel.count();
      for (int node = 0; node < count; node++) {
        for (Search search : all) {
          offer(search, panel.rows(), variables, node, count);
        }
      }
    }
  }

  /** Offers a node's layers, which lie so many rows apart, one by one or as a group. */
  private static void offer(Search search, double[][] rows, int[] variables, int node, int step) {
    boolean grouped = search.regression.groups() > 0;
    double squares = 0;
    for (int k = node; k < rows.length; k += step) {
      double pull = search.isPredictor(variables[k]) ? Math.abs(search.residual.dot(rows[k])) : 0;
      squares += pull * pull;
      if (!grouped && pull >= search.bound()) {
        search.offer(variables[k], pull);
      }
    }
    if (grouped && Math.sqrt(squares) >= search.bound()) {
      search.offer(variables[node], Math.sqrt(squares));
    }
  }
}
