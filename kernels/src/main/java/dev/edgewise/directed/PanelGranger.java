package dev.edgewise.directed;

import dev.edgewise.graph.EdgePrior;
import dev.edgewise.linalg.FactoredGram;
import dev.edgewise.linalg.Matrices;
import dev.edgewise.panels.Cut;
import dev.edgewise.panels.StripPanel;
import dev.edgewise.panels.VectorPanel;
import java.io.Serializable;
import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * The pairwise tests on a correlation matrix in panels, each of which has all lags of its nodes.
 *
 * @param own for each node, the correlations among its own lags, from lag 0
 */
public record PanelGranger(double[][][] own, long samples, EdgePrior prior)
    implements Serializable {
  /** About so many vectors are on each side of one product. */
  private static final int VECTORS = 1024;

  /** The entries of {@link #own} for a panel's nodes. */
  public static double[][][] own(VectorPanel panel) {
    return IntStream.range(0, panel.count())
        .mapToObj(node -> new FactoredGram(layers(panel, node, 1)).dense())
        .toArray(double[][][]::new);
  }

  public static double[][][] own(StripPanel strip) {
    Cut cut = strip.cut();
    double[][][] own = new double[strip.count()][cut.layers()][cut.layers()];
    for (int row = 0; row < strip.rows().length; row++) {
      double[] entries = strip.rows()[row];
      int node = row % own.length;
      Arrays.setAll(
          own[node][row / own.length], lag -> entries[lag * cut.nodes() + strip.first() + node]);
    }
    return own;
  }

  /** The tests of a strip's nodes as targets. */
  public Granger.Share share(StripPanel strip) {
    return outcomes -> test(strip.rows(), strip.first(), 0, outcomes);
  }

  /** The tests of a panel's nodes as targets, in one pass over all panels. */
  public Granger.Share share(VectorPanel targets, Iterable<VectorPanel> all) {
    int step = Math.max(1, VECTORS / targets.cut().layers());
    return outcomes -> {
      for (VectorPanel sources : all) {
        for (int top = 0; top < targets.count(); top += step) {
          double[][] rows = layers(targets, top, step);
          for (int left = 0; left < sources.count(); left += step) {
            test(
                Matrices.innerProducts(rows, layers(sources, left, step)),
                targets.first() + top,
                sources.first() + left,
                outcomes);
          }
        }
      }
    };
  }

  /** The rows are those of consecutive targets, lag by lag, and the columns those of sources. */
  private void test(
      double[][] tile, int firstTarget, int firstSource, IntFunction<Granger.Outcomes> outcomes) {
    int layers = own[0].length;
    int targets = tile.length / layers;
    int sources = tile[0].length / layers;
    PairwiseGranger granger =
        new PairwiseGranger(
            (node, lag, other, otherLag) ->
                node == other
                    ? own[node][lag][otherLag]
                    : tile[lag * targets + node - firstTarget][
                        otherLag * sources + other - firstSource],
            own.length,
            layers - 1,
            samples,
            prior);
    for (int target = firstTarget; target < firstTarget + targets; target++) {
      granger.test(target, firstSource, firstSource + sources, outcomes.apply(target));
    }
  }

  /** The vectors of at most so many of a panel's nodes, lag by lag. */
  private static double[][] layers(VectorPanel panel, int from, int most) {
    int count = Math.min(most, panel.count() - from);
    return IntStream.range(0, count * panel.cut().layers())
        .mapToObj(k -> panel.vectors()[k / count * panel.count() + from + k % count])
        .toArray(double[][]::new);
  }
}
