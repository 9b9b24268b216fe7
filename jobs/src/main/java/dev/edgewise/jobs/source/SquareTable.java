package dev.edgewise.jobs.source;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * A matrix whose columns are named, and whose rows are those of the same nodes: by name if a column
 * of labels has them, and else in the same order.
 */
public record SquareTable(List<String> nodes, double[][] rows) {
  /**
   * Entries that differ by less, relative to the largest in their rows, were rounded from the same.
   */
  private static final double ROUNDING = 1e-6;

  private static final int SAMPLED_ROWS = 50;

  public static SquareTable read(SourceTable table) throws IOException {
    List<Column> numeric = table.columns().stream().filter(Column::isNumeric).toList();
    List<Column> labels =
        table.columns().stream()
            .filter(column -> !column.isNumeric() && column.kind() != Column.Kind.FOLDER)
            .limit(1)
            .toList();
    if (labels.isEmpty()
        && !numeric.isEmpty()
        && numeric.get(0).name().matches("(?i)(node|id|name)_*")
        && numeric.stream().skip(1).allMatch(column -> Time.number(column.name()).isPresent())) {
      labels = numeric.subList(0, 1);
      numeric = numeric.subList(1, numeric.size());
    }
    List<String> nodes = numeric.stream().map(Column::name).toList();
    List<double[]> values = new ArrayList<>();
    List<String> names = new ArrayList<>();
    try (Rows rows = table.read(new Projection(numeric, labels))) {
      while (values.size() <= nodes.size() && rows.next()) {
        double[] row = rows.numbers();
        int gap =
            IntStream.range(0, row.length).filter(k -> Double.isNaN(row[k])).findFirst().orElse(-1);
        if (gap >= 0) {
          throw new Refusal(
              rows.where()
                  + ", column "
                  + Words.quote(nodes.get(gap))
                  + ": the entry is missing. A matrix needs all its entries, in both triangles.");
        }
        values.add(row.clone());
        names.add(labels.isEmpty() ? "" : rows.text(0));
      }
    }
    if (values.size() != nodes.size() || nodes.size() < 2) {
      throw new Refusal(
          table.name()
              + " is no square matrix: it has "
              + Words.count(nodes.size(), "numeric column")
              + " and "
              + (values.size() > nodes.size() ? "more rows" : Words.count(values.size(), "row"))
              + ". Give each node a column and a row.");
    }
    boolean namedByRows =
        !table.hasHeader() && Set.copyOf(names).size() == names.size() && !names.contains("");
    return new SquareTable(
        namedByRows ? names : nodes, arranged(table, namedByRows ? names : nodes, names, values));
  }

  /** Whether the first rows of a table mirror its first columns. */
  public static boolean startsSymmetric(SourceTable table, List<Column> numbers)
      throws IOException {
    List<Column> columns = numbers.stream().limit(SAMPLED_ROWS).toList();
    List<double[]> values = new ArrayList<>();
    try (Rows rows = table.read(new Projection(columns, List.of()))) {
      while (values.size() < columns.size() && rows.next()) {
        values.add(rows.numbers().clone());
      }
    }
    return values.size() == columns.size()
        && new SquareTable(List.of(), values.toArray(double[][]::new)).asymmetry().length == 0;
  }

  /** The row and column of an entry that differs from its mirror image, or none. */
  public int[] asymmetry() {
    double[] sizes =
        Arrays.stream(rows)
            .mapToDouble(row -> Arrays.stream(row).map(Math::abs).max().orElse(0))
            .toArray();
    for (int i = 0; i < rows.length; i++) {
      for (int j = 0; j < i; j++) {
        if (!(Math.abs(rows[i][j] - rows[j][i]) <= ROUNDING * Math.min(sizes[i], sizes[j]))) {
          return new int[] {i, j};
        }
      }
    }
    return new int[0];
  }

  /** Refuses a matrix that is not symmetric. */
  public void checkSymmetric(String source) {
    int[] at = asymmetry();
    if (at.length > 0) {
      throw new Refusal(
          source
              + " is not symmetric: the row of "
              + Words.quote(nodes.get(at[0]))
              + " has "
              + rows[at[0]][at[1]]
              + " for "
              + Words.quote(nodes.get(at[1]))
              + ", and that one's row has "
              + rows[at[1]][at[0]]
              + ". Give both triangles, with the rows in the order of the columns or under their"
              + " names.");
    }
  }

  /** Labels that name no column, such as a count, say nothing of the order. */
  private static double[][] arranged(
      SourceTable table, List<String> nodes, List<String> names, List<double[]> values) {
    Names labelled = new Names();
    names.forEach(labelled::numberOf);
    List<String> lacking = nodes.stream().filter(node -> labelled.find(node) < 0).toList();
    if (lacking.isEmpty()) {
      return nodes.stream().map(node -> values.get(labelled.find(node))).toArray(double[][]::new);
    }
    boolean misplaced =
        IntStream.range(0, nodes.size())
            .anyMatch(k -> labelled.find(nodes.get(k)) >= 0 && !names.get(k).equals(nodes.get(k)));
    if (misplaced) {
      throw new Refusal(
          table.name()
              + " has columns that no row is named for: "
              + Words.names(lacking)
              + ". Give rows and columns the same names.");
    }
    return values.toArray(double[][]::new);
  }
}
