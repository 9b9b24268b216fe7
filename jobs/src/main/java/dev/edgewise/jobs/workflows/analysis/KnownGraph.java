package dev.edgewise.jobs.workflows.analysis;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.options.TableName;
import dev.edgewise.jobs.source.EdgeList;
import dev.edgewise.jobs.source.Names;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.source.SquareTable;
import dev.edgewise.jobs.source.Time;
import dev.edgewise.jobs.storage.Manifest;
import dev.edgewise.jobs.workflows.run.Run;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.linalg.SparseVector;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A graph that the user gives: a result, a list of edges or a matrix.
 *
 * @param weights whose entry (i, j) is the edge from j to i
 */
record KnownGraph(List<String> nodes, SparseRows weights, boolean directed) {
  private static final double ROUNDED = 0.01;

  /**
   * Reads it on the driver.
   *
   * @param directed what the user said, if anything
   * @param period which of several graphs, if given
   */
  static KnownGraph read(
      Run run, TableName name, @Nullable Boolean directed, @Nullable String period)
      throws IOException {
    Optional<Manifest> manifest = run.sources().manifest(name);
    Names names = new Names();
    if (manifest.filter(found -> found.has("vertices")).isPresent()) {
      run.sources().column(manifest.get(), "vertices", "id").forEach(names::numberOf);
    } else if (manifest.filter(found -> found.is(Manifest.Kind.SIMULATION)).isPresent()) {
      IntStream.range(0, manifest.get().fields().path("nodes").asInt())
          .forEach(node -> names.numberOf("v" + node));
    }
    SourceTable table = run.sources().edges(name);
    if (!EdgeList.fits(table)) {
      Refusal.checkApplies(period == null, "--period", "a graph with periods");
      return matrix(run, table, directed);
    }
    boolean known =
        manifest.map(found -> found.fields().path("directed").asBoolean()).orElse(false);
    if (directed == null && manifest.isEmpty()) {
      run.journal()
          .notice("the list of edges is taken as undirected. If it is not, add --directed true.");
    }
    if (Boolean.TRUE.equals(directed) && manifest.isPresent() && !known) {
      throw new Refusal(
          "--directed true does not apply: this result is undirected, and lists each edge once."
              + " Leave it out.");
    }
    return listed(table, names, Objects.requireNonNullElse(directed, known), period);
  }

  private static KnownGraph listed(
      SourceTable table, Names names, boolean directed, @Nullable String period)
      throws IOException {
    EdgeList list = EdgeList.read(table, names);
    int[] rows = rows(list, period);
    int n = names.list().size();
    if (n < 2) {
      throw new Refusal(
          table.name() + " has " + Words.count(n, "node") + ", and a graph needs at least 2.");
    }
    int[] mirrored =
        directed
            ? new int[0]
            : Arrays.stream(rows).filter(e -> list.sources()[e] != list.targets()[e]).toArray();
    SparseRows entries =
        SparseRows.ofEntries(
            n,
            IntStream.concat(
                    Arrays.stream(rows).map(e -> list.targets()[e]),
                    Arrays.stream(mirrored).map(e -> list.sources()[e]))
                .toArray(),
            IntStream.concat(
                    Arrays.stream(rows).map(e -> list.sources()[e]),
                    Arrays.stream(mirrored).map(e -> list.targets()[e]))
                .toArray(),
            IntStream.concat(Arrays.stream(rows), Arrays.stream(mirrored))
                .mapToDouble(e -> list.weights()[e])
                .toArray());
    SparseRows weights =
        entries.merged(
            (i, j, one, other) -> {
              if (one != other) {
                throw new Refusal(
                    table.name()
                        + " has the weights "
                        + one
                        + " and "
                        + other
                        + " between "
                        + Words.quote(names.list().get(i))
                        + " and "
                        + Words.quote(names.list().get(j))
                        + (directed
                            ? ". Keep one."
                            : ". Keep one, or if they are two directions add --directed true."));
              }
              return one;
            });
    return new KnownGraph(names.list(), weights, directed);
  }

  private static int[] rows(EdgeList list, @Nullable String period) {
    if (list.byPeriod().isEmpty()) {
      Refusal.checkApplies(period == null, "--period", "a graph with periods");
      return IntStream.range(0, list.sources().length).toArray();
    }
    int[] rows = period == null ? null : list.byPeriod().get(period);
    if (rows == null) {
      throw new Refusal(
          "the graph has edges in the periods "
              + Words.names(Time.sorted(list.byPeriod().keySet()))
              + ". Choose one with --period.");
    }
    return rows;
  }

  private static KnownGraph matrix(Run run, SourceTable table, @Nullable Boolean directed)
      throws IOException {
    SquareTable matrix = SquareTable.read(table);
    boolean symmetric = matrix.asymmetry().length == 0;
    if (Boolean.FALSE.equals(directed)) {
      matrix.checkSymmetric(table.name());
    } else if (!symmetric) {
      run.journal()
          .notice(
              "the matrix is not symmetric, so the graph is directed: the entry in row i and column"
                  + " j is the edge from j to i.");
    }
    double[][] rows = matrix.rows();
    SparseRows weights =
        SparseRows.of(
            IntStream.range(0, rows.length)
                .mapToObj(
                    i ->
                        SparseVector.of(
                            IntStream.range(0, rows.length)
                                .mapToDouble(
                                    j -> symmetric ? (rows[i][j] + rows[j][i]) / 2 : rows[i][j])
                                .toArray(),
                            rows.length))
                .toList());
    if (isLaplacian(rows)) {
      run.journal()
          .notice(
              "the matrix is taken as a Laplacian, since its rows sum to 0: the weights are minus"
                  + " its entries off the diagonal.");
      weights = weights.withDiagonal(i -> 0).times(-1);
    } else if (hasLaplacianSigns(rows)) {
      run.journal()
          .warn(
              "the matrix has the signs of a Laplacian, but its rows do not sum to 0, so its"
                  + " entries are taken as weights. If they are not, give the weights themselves.");
    }
    return new KnownGraph(matrix.nodes(), weights, !symmetric || Boolean.TRUE.equals(directed));
  }

  /** Whether the rows sum to 0, as nearly as a matrix with a few digits can. */
  private static boolean isLaplacian(double[][] rows) {
    double largest =
        IntStream.range(0, rows.length).mapToDouble(i -> rows[i][i]).max().orElseThrow();
    return largest > 0
        && IntStream.range(0, rows.length)
            .allMatch(
                i ->
                    Math.abs(Arrays.stream(rows[i]).sum())
                        <= ROUNDED * Math.max(Math.abs(rows[i][i]), largest / 10));
  }

  /** Whether the diagonal is positive, and no other entry is. */
  private static boolean hasLaplacianSigns(double[][] rows) {
    return IntStream.range(0, rows.length).anyMatch(i -> rows[i][i] > 0)
        && IntStream.range(0, rows.length)
            .allMatch(
                i -> IntStream.range(0, rows.length).allMatch(j -> j == i || rows[i][j] <= 0));
  }
}
