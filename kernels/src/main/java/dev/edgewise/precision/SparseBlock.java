package dev.edgewise.precision;

import dev.edgewise.linalg.SparseRows;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.pairs.Covariances;
import dev.edgewise.pairs.PairList;
import dev.edgewise.solving.Certificate;
import dev.edgewise.solving.Stopping;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The graphical lasso on the large components, in the units of its {@link ScreenedPairs}.
 *
 * <p>It descends on a working set, and then checks all other pairs against every column of W. Those
 * that could violate optimality join the set, until there is none.
 *
 * @param nodes the rising nodes of the components, as the matrix numbers them
 */
record SparseBlock(
    Covariances matrix, int[] nodes, ScreenedPairs pairs, Stopping stopping, NodeRanges ranges) {
  /** The descent goes only so far while the working set grows fast. */
  private static final double ROUGH = 1e-3;

  /** The error of the first gradients. */
  private static final double FIRST_ERROR = 1e-2;

  /**
   * The errors of W in a check. The wider one lets in the pairs that may yet come to violate, so
   * that the last check seldom finds any.
   */
  private static final double EARLY_ERROR = 4e-3;

  private static final double LAST_ERROR = 1e-3;

  /** A descent that stalls below this has met rounding. */
  private static final double ROUNDING = 1e-11;

  /** Entries of S are fetched for so many pairs at once. */
  private static final int BATCH = 1 << 16;

  /** The fit, or nothing if W decays too slowly. */
  Optional<Precision> solve() {
    PairList working = pairs.strong();
    IntStream.range(0, nodes.length).forEach(i -> working.add(i, i, 1));
    LocalInverse inverse =
        new LocalInverse(working.triangle(nodes.length).map((i, j, s) -> i == j ? 1 : 0), 1);
    double goal = Math.max(ROUGH, stopping.tolerance());
    double error = FIRST_ERROR;
    int stepsLeft = stopping.maxIterations();
    while (true) {
      SparseRows set = working.triangle(nodes.length);
      SparseRows start = inverse.matrix();
      SparseNewton descent =
          new SparseNewton(set, set.map((i, j, s) -> pairs.bound(i, j)).values(), ranges);
      Optional<SparseNewton.Point> first =
          descent.at(set.map((i, j, s) -> start.get(i, j)).values(), inverse, error);
      if (first.isEmpty()) {
        return Optional.empty();
      }
      SparseNewton.Point point = descent.run(first.get(), goal, stepsLeft);
      stepsLeft -= descent.steps();
      inverse = point.inverse();
      error = point.error();
      boolean last = goal == stopping.tolerance();
      boolean stalled = stepsLeft > 0 && point.residual() > Math.max(goal, ROUNDING);
      Optional<PairList> missing =
          stalled ? Optional.empty() : missing(inverse, set, last ? LAST_ERROR : EARLY_ERROR);
      if (missing.isEmpty()) {
        return Optional.empty();
      }
      if (last && missing.get().size() == 0) {
        return fit(descent, set, point);
      }
      working.addAll(missing.get());
      goal = missing.get().size() > set.size() / 10 ? goal : stopping.tolerance();
    }
  }

  /** The pairs outside the working set that could violate optimality, with S. */
  private Optional<PairList> missing(LocalInverse inverse, SparseRows set, double widest) {
    double error = Math.min(widest, pairs.margin() * widest / (2 * EARLY_ERROR));
    return inverse
        .picked(pairs.doubtful(set, error), error, ranges)
        .map(
            doubtful -> {
              PairList missing = new PairList();
              for (int from = 0; from < doubtful.size(); from += BATCH) {
                int to = Math.min(doubtful.size(), from + BATCH);
                addViolators(doubtful.select(IntStream.range(from, to).toArray()), error, missing);
              }
              return missing;
            });
  }

  private void addViolators(PairList fitted, double error, PairList violators) {
    List<double[][]> exact =
        matrix.submatrices(
            IntStream.range(0, fitted.size())
                .mapToObj(at -> new int[] {nodes[fitted.lower(at)], nodes[fitted.higher(at)]})
                .toList());
    for (int at = 0; at < fitted.size(); at++) {
      int i = fitted.higher(at);
      int j = fitted.lower(at);
      double wanted = pairs.scaled(i, j, exact.get(at)[1][0]);
      if (pairs.mayViolate(i, j, wanted - fitted.value(at), error)) {
        violators.add(i, j, wanted);
      }
    }
  }

  /** The fit in the matrix's own units. */
  private Optional<Precision> fit(SparseNewton descent, SparseRows set, SparseNewton.Point point) {
    double[] variances = Vectors.gather(matrix.diagonal(), nodes);
    double trace =
        descent.inner(
            point.values(),
            set.map((i, j, s) -> i == j ? pairs.scaled(i, i, variances[i]) : s).values());
    double units = 2 * Arrays.stream(pairs.deviations()).map(Math::log).sum();
    LocalInverse inverse = point.inverse();
    return InverseFactor.of(inverse.matrix(), Math.sqrt(point.error() * inverse.floor()), ranges)
        .map(
            factor ->
                new Precision(
                    pairs.penalty(),
                    descent.matrix(point.values()).map(pairs::scaled).merged((i, j, a, b) -> a),
                    factor.logDeterminant() - units,
                    trace - factor.logDeterminant() + units,
                    gap(descent, point),
                    pairs.penalty(),
                    Certificate.of(point.residual(), stopping)));
  }

  /**
   * With the slopes E, {@code W + E} is feasible for the dual and leaves a gap of {@code tr(TE) -
   * log det(I + TE)}. That is at most {@code d^2 / (2 - 2d)} if {@code d = |T|_2 |E|_F} is below 1.
   */
  private static double gap(SparseNewton descent, SparseNewton.Point point) {
    double[] sizes = Arrays.stream(point.slopes()).map(e -> Math.abs(e) + point.error()).toArray();
    double[] rowSums = new double[point.inverse().matrix().rowCount()];
    point.inverse().matrix().forEach((i, j, value) -> rowSums[i] += Math.abs(value));
    double d = Vectors.largest(rowSums) * Math.sqrt(descent.inner(sizes, sizes));
    return d < 1 ? d * d / (2 - 2 * d) : Double.NaN;
  }
}
