package dev.edgewise.moments;

import dev.edgewise.linalg.SparseRows;
import dev.edgewise.linalg.SparseVector;
import dev.edgewise.linalg.Vectors;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Centred rows of sparse signals. In a block of rows, all zeros of a column have become one value,
 * so that value and the exceptions to it hold the rows exactly.
 */
public record SparseFactor(List<SparseFactor.Run> runs) implements Serializable {
  /** With more exceptions the rows are smaller as they are. */
  private static final double MOST_EXCEPTIONS = 0.4;

  /** A block of rows. */
  public record Run(double[] usual, SparseRows exceptions) implements Serializable {}

  /** The rows of a {@link MomentsAccumulator#wide} accumulator, if this form saves memory. */
  public static Optional<SparseFactor> of(double[][] rows) {
    List<Run> runs = new ArrayList<>();
    for (int from = 0; from < rows.length; from += MomentsAccumulator.BLOCK_ROWS) {
      double[][] block =
          Arrays.copyOfRange(
              rows, from, Math.min(rows.length, from + MomentsAccumulator.BLOCK_ROWS));
      double[] usual = majority(block);
      List<SparseVector> exceptions = new ArrayList<>();
      for (double[] row : block) {
        exceptions.add(exceptions(row, usual));
        if (from == 0
            && exceptions.size() == 8
            && exceptions.stream().mapToInt(SparseVector::size).sum()
                > MOST_EXCEPTIONS * 8 * usual.length) {
          return Optional.empty();
        }
      }
      runs.add(new Run(usual, SparseRows.of(exceptions)));
    }
    return Optional.of(new SparseFactor(runs));
  }

  public double[][] rows() {
    List<double[]> rows = new ArrayList<>();
    for (Run run : runs) {
      double[][] block = new double[run.exceptions.rowCount()][];
      Arrays.setAll(block, k -> run.usual.clone());
      run.exceptions.forEach((i, j, value) -> block[i][j] = value);
      rows.addAll(Arrays.asList(block));
    }
    return rows.toArray(double[][]::new);
  }

  /** For each column the value that most rows have, if there is one (Boyer and Moore 1991). */
  private static double[] majority(double[][] block) {
    double[] leading = block[0].clone();
    int[] leads = new int[leading.length];
    for (double[] row : block) {
      for (int j = 0; j < leading.length; j++) {
        leading[j] = leads[j] == 0 ? row[j] : leading[j];
        leads[j] += row[j] == leading[j] ? 1 : -1;
      }
    }
    return leading;
  }

  private static SparseVector exceptions(double[] row, double[] usual) {
    int[] indices = IntStream.range(0, row.length).filter(j -> row[j] != usual[j]).toArray();
    return new SparseVector(indices, Vectors.gather(row, indices));
  }
}
