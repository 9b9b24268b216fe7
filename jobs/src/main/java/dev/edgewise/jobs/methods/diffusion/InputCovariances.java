package dev.edgewise.jobs.methods.diffusion;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.Names;
import dev.edgewise.jobs.source.Projection;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.linalg.Eigen;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads the covariances of the processes' inputs: a table of entries, in which an absent pair is 0.
 */
final class InputCovariances {

  private InputCovariances() {}

  /**
   * One for each process, in the order of their labels and of some nodes. An empty label stands for
   * the only process.
   */
  static List<Eigen> read(SourceTable table, List<String> processes, List<String> nodes)
      throws IOException {
    String purpose = "for --input-covariances";
    List<Column> texts =
        new ArrayList<>(List.of(table.require("src", purpose), table.require("dst", purpose)));
    table.find("process").ifPresent(texts::add);
    if (texts.size() == 3 && processes.contains("")) {
      throw new Refusal(
          table.name()
              + " has the column 'process'. Name the signals' column for it with"
              + " --process-column.");
    }
    Names names = Names.of(nodes);
    Map<String, double[][]> matrices = new HashMap<>();
    try (Rows rows =
        table.read(new Projection(List.of(table.require("covariance", purpose)), texts))) {

      while (rows.next()) {
        int i = names.find(rows.text(0));
        int j = names.find(rows.text(1));
        String process = texts.size() == 3 ? rows.text(2) : "";
        if (Math.min(i, j) >= 0 && processes.contains(process)) {
          enter(
              matrices.computeIfAbsent(process, label -> new double[nodes.size()][nodes.size()]),
              Math.max(i, j),
              Math.min(i, j),
              rows);
        }
      }
    }
    return processes.stream()
        .map(process -> checked(matrices.get(process), process, table, nodes))
        .toList();
  }

  private static void enter(double[][] matrix, int row, int column, Rows rows) throws IOException {
    double value = rows.numbers()[0];
    if (Double.isNaN(value)
        || (matrix[row][column] != 0
            && Math.abs(matrix[row][column] - value) > 1e-6 * Math.abs(value))) {
      throw new Refusal(
          rows.where()
              + ": the covariance is missing, or differs from that of an earlier row for the same"
              + " pair. Give each pair one value.");
    }
    matrix[row][column] = value;
  }

  private static Eigen checked(
      double @Nullable [][] matrix, String process, SourceTable table, List<String> nodes) {
    String which = process.isEmpty() ? "" : " for the process " + Words.quote(process);
    List<String> lacking =
        IntStream.range(0, nodes.size())
            .filter(i -> matrix == null || !(matrix[i][i] > 0))
            .mapToObj(nodes::get)
            .toList();
    if (matrix == null || !lacking.isEmpty()) {
      throw new Refusal(
          table.name()
              + " has no variance above 0"
              + which
              + " at "
              + Words.names(lacking)
              + ". It needs the columns process, src, dst and covariance, with a row of each node"
              + " with itself.");
    }
    Eigen eigen = Eigen.of(matrix);
    if (!(eigen.values()[0] > 1e-12 * eigen.radius())) {
      throw new Refusal(
          "the input covariance"
              + which
              + " in "
              + table.name()
              + " is not positive definite, so it cannot identify a filter. Correct it.");
    }
    return eigen;
  }
}
