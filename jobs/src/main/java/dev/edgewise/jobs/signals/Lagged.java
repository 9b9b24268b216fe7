package dev.edgewise.jobs.signals;

import dev.edgewise.diagnosis.Symptoms;
import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.engine.Shared;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.Part;
import dev.edgewise.jobs.source.Rows;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Each row followed by some before it in its segment, or the same of the rows' differences. A row
 * with too few before it gives none.
 */
public final class Lagged implements Rows {
  private static final String LAG = " at lag ";

  private final RowKeys.Cursor rows;
  private final Deque<Observation> recent;
  private final int reach;
  private final boolean differences;
  private final double[] numbers;

  private Lagged(
      RowKeys.Cursor rows, Deque<Observation> recent, int reach, boolean differences, int width) {
    this.rows = rows;
    this.recent = recent;
    this.reach = reach;
    this.differences = differences;
    numbers = new double[width];
  }

  /** A first pass finds each part's last rows, for the parts after it. */
  public static Signals of(
      Signals signals, Partitions<RowKeys.Cursor> ordered, int lags, boolean differences) {
    int reach = lags + (differences ? 1 : 0);
    List<Column> columns = columns(signals.columns(), lags);
    int width = columns.size();
    Shared<List<List<Observation>>> lasts =
        signals
            .engine()
            .share(
                ordered.map((index, rows) -> last(rows, reach)).collect("finding the parts' ends"));
    return new Signals(
        signals.engine(),
        columns,
        ordered.<Part>map(
            (index, rows) ->
                () -> {
                  Deque<Observation> recent = new ArrayDeque<>();
                  lasts.get().stream()
                      .limit(index)
                      .flatMap(List::stream)
                      .forEach(row -> keep(recent, row, reach));
                  return new Lagged(rows, recent, reach, differences, width);
                }));
  }

  /** Ordered rows as they are. Equal times are refused. */
  static Partitions<Part> inOrder(Partitions<RowKeys.Cursor> ordered) {
    return ordered.<Part>map(
        (index, rows) -> () -> new Lagged(rows, new ArrayDeque<>(), 0, false, 0));
  }

  /** The nodes, and then their lags. */
  static List<Column> columns(List<Column> nodes, int lags) {
    return IntStream.rangeClosed(0, lags)
        .boxed()
        .flatMap(
            lag ->
                nodes.stream()
                    .map(
                        node ->
                            lag == 0 ? node : Column.scalar(node.name() + LAG + lag, node.kind())))
        .toList();
  }

  /** Whether a column is a lag of one of some nodes. */
  public static boolean isLagAmong(String column, Set<String> nodes) {
    return column.contains(LAG) && nodes.contains(column.substring(0, column.lastIndexOf(LAG)));
  }

  private static List<Observation> last(RowKeys.Cursor rows, int count) throws IOException {
    try (rows) {
      Deque<Observation> recent = new ArrayDeque<>();
      for (Observation row = rows.next(); row != null; row = rows.next()) {
        keep(recent, row, count);
      }
      return List.copyOf(recent);
    }
  }

  /** Keeps so many last rows of the present segment. */
  private static void keep(Deque<Observation> recent, Observation row, int count) {
    if (!recent.isEmpty()) {
      row.stepFrom(recent.getLast());
      if (!recent.getLast().segment().equals(row.segment())) {
        recent.clear();
      }
    }
    recent.addLast(row);
    if (recent.size() > count) {
      recent.removeFirst();
    }
  }

  @Override
  public boolean next() throws IOException {
    for (Observation row = rows.next(); row != null; row = rows.next()) {
      keep(recent, row, reach + 1);
      if (recent.size() > reach) {
        Iterator<Observation> backwards = recent.descendingIterator();
        double[] later = backwards.next().values();
        for (int at = 0; at < numbers.length; at += later.length) {
          double[] earlier = backwards.hasNext() ? backwards.next().values() : later;
          for (int k = 0; k < later.length; k++) {
            numbers[at + k] = differences ? later[k] - earlier[k] : later[k];
          }
          later = earlier;
        }
        return true;
      }
    }
    return false;
  }

  @Override
  public double[] numbers() {
    return reach == 0 ? recent.getLast().values() : numbers;
  }

  @Override
  public long segment() {
    String name = recent.getLast().segment();
    return name.isEmpty() ? 0 : Symptoms.hash(name);
  }

  @Override
  public String text(int position) {
    throw new IndexOutOfBoundsException("lagged rows have no texts");
  }

  @Override
  public String where() {
    return differences ? "a difference of two rows" : reach == 0 ? "a row" : "a window of rows";
  }

  @Override
  public void close() throws IOException {
    rows.close();
  }
}
