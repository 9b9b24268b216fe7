package dev.edgewise.jobs.bridge;

import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.ForwardingRows;
import dev.edgewise.jobs.source.Part;
import dev.edgewise.jobs.source.Rows;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The numbers of two tables with the same number of rows, joined by position. A task reads its part
 * of the left, and the parts of the right that overlap it, so nothing is shuffled.
 *
 * @param leftStarts the position of each part's first row, and then the number of rows
 */
public record SideBySide(
    TableScan left, long[] leftStarts, TableScan right, long[] rightStarts, List<Column> numbers)
    implements RowSource {
  @Override
  public int parts() {
    return left.parts();
  }

  @Override
  public Rows open(int part) throws IOException {
    int first =
        (int)
            Arrays.stream(rightStarts, 1, right.parts())
                .filter(start -> start <= leftStarts[part])
                .count();
    Rows others =
        Rows.concat(
            IntStream.range(first, right.parts())
                .<Part>mapToObj(k -> () -> right.open(k))
                .toList());
    return new Joined(
        left.open(part), others, leftStarts[part] - rightStarts[first], new double[numbers.size()]);
  }

  private static final class Joined extends ForwardingRows {
    private final Rows right;
    private final double[] numbers;
    private long behind;

    Joined(Rows left, Rows right, long behind, double[] numbers) {
      super(left);
      this.right = right;
      this.behind = behind;
      this.numbers = numbers;
    }

    @Override
    public boolean next() throws IOException {
      if (!rows.next()) {
        return false;
      }
      for (behind++; behind > 0; behind--) {
        if (!right.next()) {
          throw new IOException("an input changed while it was read");
        }
      }
      int width = rows.numbers().length;
      System.arraycopy(rows.numbers(), 0, numbers, 0, width);
      System.arraycopy(right.numbers(), 0, numbers, width, numbers.length - width);
      return true;
    }

    @Override
    public double[] numbers() {
      return numbers;
    }

    @Override
    public String where() throws IOException {
      return rows.where() + " (beside " + right.where() + ")";
    }

    @Override
    public void close() throws IOException {
      try (right) {
        rows.close();
      }
    }
  }
}
