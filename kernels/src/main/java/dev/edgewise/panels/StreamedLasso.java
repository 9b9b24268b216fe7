package dev.edgewise.panels;

import dev.edgewise.lasso.Fit;
import dev.edgewise.lasso.Regression;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.linalg.SparseVector;
import dev.edgewise.pairs.Partners;
import dev.edgewise.solving.Stopping;
import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The lasso on a matrix in panels. Each regression is solved on a small working set by the one
 * lasso. All are then checked against every other variable in one pass, until none has a violator
 * left. Where each variable's strongest {@link Partners} are known, most need no such pass.
 *
 * @param longest the largest root of the matrix's diagonal
 */
public record StreamedLasso(double longest, Stopping stopping) implements Serializable {
  /** A fit per penalty, as {@link Lasso#path} gives. */
  public List<Fit> path(
      PanelView view,
      @Nullable Partners partners,
      List<Regression> regressions,
      double[] penalties,
      @Nullable SparseRows start) {
    List<StreamedRegression> all =
        IntStream.range(0, regressions.size())
            .mapToObj(
                r ->
                    new StreamedRegression(
                        this,
                        regressions.get(r),
                        penalties,
                        start == null ? SparseVector.EMPTY : start.row(r)))
            .toList();
    PullBounds bounds = partners == null ? null : new PullBounds(partners);
    List<StreamedRegression> open = all;
    while (!open.isEmpty()) {
      List<StreamedRegression> grown =
          open.stream().filter(StreamedRegression::lacksMatrix).toList();
      List<double[][]> matrices =
          grown.isEmpty()
              ? List.of()
              : view.submatrices(grown.stream().map(StreamedRegression::variables).toList());
      IntStream.range(0, grown.size()).forEach(k -> grown.get(k).take(matrices.get(k)));
      open.stream().filter(one -> !one.isWaiting()).forEach(StreamedRegression::advance);
      open = open.stream().filter(regression -> !regression.isDone()).toList();
      // A pass waits until no regression can go on without one.
      if (bounds != null && open.stream().filter(one -> one.consult(bounds)).count() > 0) {
        continue;
      }
      List<Search> searches = open.stream().map(StreamedRegression::search).toList();
      if (!searches.isEmpty()) {
        view.search(searches);
      }
      for (int k = 0; k < searches.size(); k++) {
        open.get(k).admit(searches.get(k));
      }
    }
    return Fit.stackPaths(all.stream().map(StreamedRegression::fits).toList());
  }
}
