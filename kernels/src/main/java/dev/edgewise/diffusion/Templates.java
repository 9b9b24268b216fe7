package dev.edgewise.diffusion;

import dev.edgewise.graph.EdgePrior;
import dev.edgewise.linalg.Eigen;
import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.Packed;
import dev.edgewise.linalg.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/**
 * The eigenvectors that a shift should have, and how far they can be trusted.
 *
 * <p>The sample eigenvectors a and b of a covariance mix with a variance of about {@code 1 / (P
 * g)}, where {@code g = (c_a - c_b)^2 / |c_a c_b|} (Anderson 1963). A Laplacian has the constant
 * eigenvector, so that is made the first template, and the others come from the matrix without it.
 *
 * @param gaps g for each pair, where a packed matrix has it; 0 where a rotation of the two would do
 *     as well
 * @param samples P; 0 if it is not known
 * @param prior what is known of the shift's edges. Its finite factors weigh a model's l1 term, and
 *     have no effect on one that has none.
 */
public record Templates(
    Eigen eigen, boolean laplacian, double[] gaps, double samples, EdgePrior prior)
    implements Serializable {
  /** Eigenvalues that differ by less, relative to the largest, are equal. */
  private static final double TIED = 1e-12;

  /** Two templates are resolved if they mix by under a third. */
  private static final double RESOLVED = 9;

  public Templates(Eigen eigen, boolean laplacian, double[] gaps, double samples) {
    this(eigen, laplacian, gaps, samples, EdgePrior.NONE);
  }

  /**
   * Of a covariance or another symmetric matrix.
   *
   * @param known how many templates count: those whose eigenvalues are largest in size
   * @param filter whether it is a filter, whose eigenvalues are known as well as their squares
   *     would be
   */
  public static Templates of(
      double[][] matrix, boolean laplacian, int known, boolean filter, double samples) {
    int n = matrix.length;
    double largest = Arrays.stream(matrix).mapToDouble(Vectors::largest).max().orElseThrow();
    double[][] scaled = Matrices.times(matrix, largest > 0 ? 1 / largest : 1);
    Eigen eigen = Eigen.of(laplacian ? withConstantFirst(scaled) : scaled);
    double[] c = eigen.values();
    c[0] = laplacian ? 0 : c[0];
    double tied = TIED * eigen.radius();
    int[] order = Vectors.order(Arrays.stream(c).map(Math::abs).toArray());
    boolean[] free = new boolean[n];
    Arrays.stream(order).limit(Math.max(0, n - known)).forEach(a -> free[a] = true);
    double[] gaps =
        Packed.fill(
            n,
            (a, b, place) -> {
              double gap = c[a] - c[b];
              boolean open = Math.abs(gap) <= tied || (free[a] && free[b]) || (laplacian && b == 0);
              return open
                  ? 0
                  : gap
                      * gap
                      / (filter
                          ? (c[a] * c[a] + c[b] * c[b]) / 8
                          : Math.max(Math.abs(c[a] * c[b]), tied * tied));
            });
    return new Templates(
        new Eigen(Vectors.scaled(c, largest), eigen.vectors()), laplacian, gaps, samples);
  }

  /** The same templates with this prior. */
  public Templates restricted(EdgePrior known) {
    if (IntStream.range(0, size())
        .noneMatch(i -> IntStream.range(0, i).anyMatch(j -> known.allows(i, j)))) {
      throw new IllegalArgumentException("no pair of nodes is allowed to be an edge");
    }
    return new Templates(eigen, laplacian, gaps, samples, known);
  }

  /** The shifts that the prior allows, at no cost. See {@link Shifts} for the anchor. */
  Shifts shifts(int anchor) {
    if (anchor >= 0
        && IntStream.range(0, size()).noneMatch(j -> j != anchor && prior.allows(anchor, j))) {
      throw new IllegalArgumentException(
          "the anchor must have an allowed pair, but node " + anchor + " has none");
    }
    double[] factors =
        prior.isEmpty() ? new double[0] : Packed.fill(size(), (i, j, place) -> prior.of(i, j));
    return new Shifts(size(), laplacian, anchor, factors, Shifts.Term.NONE, new double[0]);
  }

  public int size() {
    return eigen.values().length;
  }

  /** How many pairs of templates the matrix does not tell apart. */
  public long unresolved() {
    return (long)
        Arrays.stream(
                Packed.fill(
                    size(),
                    (a, b, place) ->
                        a != b
                                && !(laplacian && b == 0)
                                && (gaps[place] == 0
                                    || (samples > 0 && samples * gaps[place] < RESOLVED))
                            ? 1
                            : 0))
            .sum();
  }

  /**
   * Whether the templates alone leave one graph up to scale. An adjacency's zero diagonal must fix
   * its eigenvalues (Segarra and others 2017); a Laplacian's are never fixed.
   */
  public boolean identifies() {
    if (laplacian || unresolved() > 0) {
      return false;
    }
    double[][] squares =
        Arrays.stream(eigen.vectors())
            .map(vector -> Vectors.times(vector, vector))
            .toArray(double[][]::new);
    return Eigen.of(Matrices.innerProducts(squares, squares)).values()[1] > TIED;
  }

  /** The weighted model's K: g over its lower quartile, and at most 1. */
  double[] trust() {
    double[] sorted = Arrays.stream(gaps).filter(gap -> gap > 0).sorted().toArray();
    return Arrays.stream(gaps)
        .map(gap -> gap == 0 ? 0 : Math.min(1, gap / sorted[(sorted.length - 1) / 4]))
        .toArray();
  }

  /** 1 for the pairs that a shift must not mix. */
  double[] mask() {
    return Arrays.stream(gaps).map(Math::signum).toArray();
  }

  /** A packed matrix in the basis of the templates. */
  double[] into(double[] packed) {
    return Packed.of(Matrices.congruent(eigen.vectors(), Packed.matrix(packed)));
  }

  double[] outOf(double[] packed) {
    return Packed.of(
        Matrices.congruent(Matrices.transposed(eigen.vectors()), Packed.matrix(packed)));
  }

  /**
   * Removes the means of rows and columns, and gives the constant vector an eigenvalue below all
   * others.
   */
  private static double[][] withConstantFirst(double[][] matrix) {
    int n = matrix.length;
    double[] means =
        Arrays.stream(matrix).mapToDouble(row -> Arrays.stream(row).sum() / n).toArray();
    double shift =
        Arrays.stream(means).sum() / n - (1 + 2 * Math.sqrt(Matrices.dot(matrix, matrix))) / n;
    double[][] centred = new double[n][n];
    IntStream.range(0, n)
        .forEach(i -> Arrays.setAll(centred[i], j -> matrix[i][j] - means[i] - means[j] + shift));
    return centred;
  }

  /**
   * A Bayesian information criterion for a shift: how badly its eigenvectors diagonalise the
   * matrix, and its edges. A shift with many equal eigenvalues, as a star has, nearly has any
   * templates, but explains little.
   */
  double criterion(double[] shift) {
    double worth = samples > 0 ? samples : 1e6;
    double floor = 1e-6 * Vectors.largest(shift);
    return worth * deficit(shift)
        + Math.log(worth)
            * (double) Arrays.stream(shift).filter(value -> Math.abs(value) > floor).count();
  }

  /**
   * Twice the Gaussian log-likelihood per sample that is lost by taking a shift's eigenvectors for
   * the matrix's.
   */
  double deficit(double[] shift) {
    double radius = eigen.radius();
    DoubleUnaryOperator size = value -> Math.abs(value) / radius + TIED;
    double[][] overlaps =
        Matrices.innerProducts(Eigen.of(Packed.matrix(shift)).vectors(), eigen.vectors());
    double[] variances = Arrays.stream(eigen.values()).map(size).toArray();
    variances[0] = laplacian ? 1 : variances[0];
    return IntStream.range(0, size())
        .mapToDouble(
            a ->
                Math.log(
                    Vectors.dot(Vectors.times(overlaps[a], overlaps[a]), variances) / variances[a]))
        .sum();
  }
}
