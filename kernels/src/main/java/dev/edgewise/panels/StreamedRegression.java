package dev.edgewise.panels;

import dev.edgewise.lasso.Fit;
import dev.edgewise.lasso.Lasso;
import dev.edgewise.lasso.Regression;
import dev.edgewise.linalg.DenseGram;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.linalg.SparseVector;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.solving.Certificate;
import dev.edgewise.solving.PathSolver;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * One regression of a {@link StreamedLasso} along its path.
 *
 * <p>A search bounds the pulls outside the working set on one residual. A later residual is a
 * multiple of that one plus a rest, so the same bound and the rest's length often show, without
 * another search, that nothing outside would enter.
 */
final class StreamedRegression {
  private static final int LEAST_ADMITTED = 16;

  /** Candidates that pull with this share of the last penalty join the set. */
  private static final double NEAR = 0.7;

  private final StreamedLasso method;
  private final Regression regression;
  private final double[] penalties;
  private final List<Fit> fits = new ArrayList<>();

  /** How many variables a candidate has. */
  private final int size;

  /** The candidates of the working set, rising. */
  private int[] members;

  /** Their variables layer by layer, then the listed ones and the target. */
  private int[] variables = new int[0];

  private double[][] matrix = new double[0][];
  private SparseVector coefficients;
  private SparseVector searched = SparseVector.EMPTY;
  private double outside = Double.POSITIVE_INFINITY;
  private int searches;

  /** Whether only a search can take it further. */
  private boolean waiting;

  StreamedRegression(
      StreamedLasso method, Regression regression, double[] penalties, SparseVector start) {
    this.method = method;
    this.regression = regression;
    this.penalties = penalties;
    coefficients = start;
    int groups = regression.groups();
    size = groups == 0 ? 1 : (regression.end() - regression.first()) / groups;
    members =
        IntStream.concat(Arrays.stream(start.indices()), regression.unpenalised())
            .filter(variable -> variable >= regression.first() && variable < regression.end())
            .map(variable -> groups == 0 ? variable : (variable - regression.first()) % groups)
            .sorted()
            .distinct()
            .toArray();
  }

  boolean lacksMatrix() {
    return matrix.length == 0;
  }

  int[] variables() {
    IntStream ranged =
        IntStream.range(0, size)
            .flatMap(
                layer ->
                    Arrays.stream(members)
                        .map(
                            member ->
                                regression.groups() == 0
                                    ? member
                                    : regression.first() + layer * regression.groups() + member));
    variables =
        IntStream.concat(
                IntStream.concat(ranged, Arrays.stream(regression.listed().indices())),
                IntStream.of(regression.target()))
            .distinct()
            .toArray();
    return variables;
  }

  void take(double[][] submatrix) {
    matrix = submatrix;
  }

  boolean isDone() {
    return fits.size() == penalties.length;
  }

  List<Fit> fits() {
    return fits;
  }

  /** Solves one penalty after another, until one needs a search. */
  void advance() {
    Regression local = local();
    while (!isDone()) {
      double penalty = penalties[fits.size()];
      Fit fit =
          Lasso.path(
                  new DenseGram(matrix),
                  List.of(local),
                  new double[] {penalty},
                  SparseRows.of(List.of(toLocal(coefficients))),
                  method.stopping())
              .get(0);
      SparseVector row = fit.coefficients().row(0);
      coefficients = new SparseVector(Vectors.gather(variables, row.indices()), row.values());
      double bound = regression.end() == regression.first() ? 0 : boundOutside();
      if (!(bound <= penalty) && searches < method.stopping().maxIterations()) {
        return;
      }
      fits.add(
          new Fit(
              penalty,
              SparseRows.of(List.of(coefficients)),
              fit.unexplained(),
              fit.shrinkage(),
              Math.max(fit.entryPenalty(), bound),
              bound <= penalty
                  ? fit.certificate()
                  : Certificate.of(
                      Math.max(fit.certificate().residual(), 1 - penalty / bound),
                      method.stopping())));
      searches = 0;
    }
    matrix = new double[0][];
  }

  boolean isWaiting() {
    return waiting;
  }

  /** Stands in for a search if the bounds are tight enough, or if there has been none. */
  boolean consult(PullBounds bounds) {
    if (waiting || regression.isRestricted() || regression.groups() > 0) {
      return false;
    }
    SparseVector residual = residual();
    double penalty = penalties[fits.size()];
    double[] most = {bounds.ofOthers(residual)};
    boolean first = searched.size() == 0;
    // The grid of penalties starts at the hardest pull, for which a bound will not do.
    waiting =
        penalty == PathSolver.SPARSEST ? residual.size() > 1 : !first && !(most[0] <= penalty);
    if (waiting) {
      return false;
    }
    double level =
        first
            ? Math.min(penalty, Math.max(most[0], NEAR * penalties[penalties.length - 1]))
            : penalty;
    IntStream.Builder admitted = IntStream.builder();
    bounds.ofPartners(
        residual,
        (other, bound) -> {
          if (bound > Math.min(level, most[0])
              && other >= regression.first()
              && other < regression.end()
              && other != regression.target()
              && Arrays.binarySearch(members, other) < 0) {
            if (bound > level) {
              admitted.add(other);
            } else {
              most[0] = bound;
            }
          }
        });
    searches++;
    admit(residual, admitted.build().toArray(), most[0]);
    return true;
  }

  Search search() {
    searches++;
    return new Search(
        regression,
        residual(),
        members,
        1 + Math.max(LEAST_ADMITTED, members.length),
        NEAR * penalties[penalties.length - 1]);
  }

  void admit(Search search) {
    int count = search.admitted();
    admit(search.residual, Arrays.copyOf(search.candidates, count), search.strengths[count]);
  }

  /** No other candidate pulls harder on this residual than the bound. */
  private void admit(SparseVector residual, int[] candidates, double bound) {
    waiting = false;
    searched = residual;
    outside = bound;
    if (candidates.length > 0) {
      members =
          IntStream.concat(Arrays.stream(members), Arrays.stream(candidates)).sorted().toArray();
      matrix = new double[0][];
    }
  }

  private Regression local() {
    Regression local = Regression.on(place(regression.target()), 0, members.length * size);
    if (regression.isRestricted()) {
      double[] weights =
          Arrays.stream(variables, 0, local.end()).mapToDouble(regression::weight).toArray();
      local = local.weighted(weights).with(SparseVector.EMPTY);
    }
    return regression.groups() > 0
        ? local.inGroups(members.length).barringOwn(regression.own())
        : local.with(toLocal(regression.listed()));
  }

  private SparseVector residual() {
    int count = coefficients.size();
    SparseVector residual =
        new SparseVector(Arrays.copyOf(coefficients.indices(), count + 1), new double[count + 1]);
    Arrays.setAll(residual.values(), k -> k < count ? -coefficients.values()[k] : 1);
    residual.indices()[count] = regression.target();
    return residual;
  }

  /** The most that a candidate outside the set can pull, over its weight. */
  private double boundOutside() {
    if (searched.size() == 0) {
      return outside;
    }
    double[] before = toLocal(searched).dense(variables.length);
    double[] rest = toLocal(residual()).dense(variables.length);
    if (Arrays.equals(before, rest)) {
      return outside;
    }
    double variance = product(before, before);
    double share = variance > 0 ? product(rest, before) / variance : 0;
    double rounding =
        1e-14
            * Math.pow(
                IntStream.range(0, rest.length)
                    .mapToDouble(
                        k ->
                            (Math.abs(rest[k]) + Math.abs(share * before[k]))
                                * Math.sqrt(matrix[k][k]))
                    .sum(),
                2);
    Vectors.addScaled(-share, before, rest, 0, rest.length);
    return Math.abs(share) * outside
        + Math.sqrt(size * (Math.max(0, product(rest, rest)) + rounding))
            * method.longest()
            / regression.leastFactor();
  }

  private double product(double[] one, double[] other) {
    return IntStream.range(0, one.length)
        .mapToDouble(k -> one[k] == 0 ? 0 : one[k] * Vectors.dot(matrix[k], other, 0, other.length))
        .sum();
  }

  private SparseVector toLocal(SparseVector vector) {
    return new SparseVector(
        Arrays.stream(vector.indices()).map(this::place).toArray(), vector.values());
  }

  private int place(int variable) {
    int at = 0;
    while (variables[at] != variable) {
      at++;
    }
    return at;
  }
}
