package dev.edgewise.jobs.signals;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.engine.Shared;
import dev.edgewise.jobs.source.Part;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.jobs.table.DistributedTable;
import dev.edgewise.jobs.table.Field;
import dev.edgewise.jobs.table.Row;
import dev.edgewise.jobs.table.RowWriter;
import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.spectral.Operator;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Makes a function of each complete row a row of a table, on the executors and in the input's
 * order.
 *
 * @param labels the names of the rows' first texts, which are copied
 */
public record SignalTable(Signals signals, List<String> labels) {
  /** With more numbers in a row, Parquet holds them as one array. */
  private static final int MOST_COLUMNS = 10_000;

  private static final int BATCH_VALUES = 1 << 23;
  private static final int MOST_BATCH = 256;

  /**
   * What a table's rows add up to.
   *
   * @param given the sum of the input's squares
   * @param changed the sum of the squares of output less input, where they have one width
   * @param sums of the first two numbers of the output
   */
  public record Totals(long rows, Gaps gaps, double given, double changed, double[] sums)
      implements Serializable {
    /** The norm of the output less the input, over that of the input. */
    public double relativeChange() {
      return given == 0 ? 0 : Math.sqrt(changed / given);
    }

    public Totals plus(Totals other) {
      return new Totals(
          rows + other.rows,
          gaps.plus(other.gaps),
          given + other.given,
          changed + other.changed,
          new double[] {sums[0] + other.sums[0], sums[1] + other.sums[1]});
    }
  }

  /** The table of an operator's results, in columns of these names. */
  public DistributedTable<Totals> mapped(String name, List<String> columns, Operator operator) {
    Field.Type type = columns.size() > MOST_COLUMNS ? Field.Type.ELEMENT : Field.Type.NUMBER;
    Set<String> taken = new HashSet<>(columns);
    List<Field> fields =
        Stream.concat(
                labels.stream()
                    .map(
                        label ->
                            new Field(
                                Stream.iterate(label, next -> next + "_")
                                    .filter(taken::add)
                                    .findFirst()
                                    .orElseThrow(),
                                Field.Type.TEXT)),
                columns.stream().map(column -> new Field(column, type)))
            .toList();
    Shape shape = new Shape(signals.columns().size(), labels.size(), columns.size());
    Shared<Operator> shared = signals.engine().share(operator);
    return new DistributedTable<>(
        name,
        fields,
        signals.engine(),
        signals
            .parts()
            .<DistributedTable.Source<Totals>>map(
                (index, part) -> writer -> shape.write(part, shared.get(), writer)));
  }

  private record Shape(int width, int labels, int outputs) implements Serializable {
    Totals write(Part part, Operator operator, RowWriter writer) throws IOException {
      int size = Math.max(1, Math.min(MOST_BATCH, BATCH_VALUES / width));
      Gaps gaps = new Gaps(width);
      Totals totals = new Totals(0, new Gaps(width), 0, 0, new double[2]);
      List<double[]> batch = new ArrayList<>();
      List<String[]> texts = new ArrayList<>();
      try (Rows rows = part.open()) {
        for (boolean more = true; more; ) {
          more = rows.next();
          if (more && gaps.admits(rows.numbers())) {
            batch.add(rows.numbers().clone());
            texts.add(IntStream.range(0, labels).mapToObj(rows::text).toArray(String[]::new));
          }
          if (batch.size() == size || (!more && !batch.isEmpty())) {
            totals = totals.plus(flush(batch.toArray(double[][]::new), texts, operator, writer));
            batch.clear();
            texts.clear();
          }
        }
      }
      return totals.plus(new Totals(0, gaps, 0, 0, new double[2]));
    }

    private Totals flush(
        double[][] batch, List<String[]> texts, Operator operator, RowWriter writer)
        throws IOException {
      double[][] results = operator.apply(Matrices.copy(batch));
      Row row = new Row(labels + outputs);
      double given = 0;
      double changed = 0;
      double[] sums = new double[2];
      for (int r = 0; r < results.length; r++) {
        if (!Vectors.isFinite(results[r], outputs)) {
          throw new Refusal(
              "a result is too large for double precision. Rescale the signals, the weights or the"
                  + " filter.");
        }
        System.arraycopy(texts.get(r), 0, row.texts(), 0, labels);
        System.arraycopy(results[r], 0, row.numbers(), labels, outputs);
        writer.write(row);
        given += Vectors.dot(batch[r], batch[r], 0, width);
        changed += outputs == width ? Vectors.squaredDistance(batch[r], results[r]) : 0;
        Vectors.addScaled(1, results[r], sums, 0, 2);
      }
      return new Totals(results.length, new Gaps(width), given, changed, sums);
    }
  }
}
