package dev.edgewise.jobs.signals;

import dev.edgewise.jobs.engine.Shared;
import dev.edgewise.jobs.source.ForwardingRows;
import dev.edgewise.jobs.source.Part;
import dev.edgewise.jobs.source.Rows;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;

/** Makes each row a function of itself and of those just before it in its segment. */
final class History extends ForwardingRows {
  private final Step step;
  private final int segmentColumn;

  /** The present row first. */
  private final double[][] recent;

  private final double[] target;
  private int known;

  /** Writes a row's new numbers, and says whether it has any. */
  @FunctionalInterface
  interface Step extends Serializable {
    /** {@code recent[k]} is the row k before the present one, for k up to {@code depth}. */
    boolean apply(double[][] recent, int depth, double[] target);
  }

  private History(Rows rows, Step step, int segmentColumn, int reach, int width) {
    super(rows);
    this.step = step;
    this.segmentColumn = segmentColumn;
    recent = new double[reach + 1][];
    target = new double[width];
  }

  /** Rows that are in order. A first pass finds each part's last ones, for the parts after it. */
  record Linked(Signals signals, int segmentColumn, int reach, Shared<List<double[][]>> lasts) {
    static Linked of(Signals signals, int segmentColumn, int reach) {
      return new Linked(
          signals,
          segmentColumn,
          reach,
          signals
              .engine()
              .share(
                  signals
                      .parts()
                      .map((index, part) -> last(part, reach))
                      .collect("finding the parts' ends")));
    }

    /** New rows of so many numbers. Each keeps the texts of its present row. */
    Signals map(int width, Step step) {
      Shared<Step> shared = signals.engine().share(step);
      Shared<List<double[][]>> ends = lasts;
      int column = segmentColumn;
      int most = reach;
      return signals.with(
          signals
              .parts()
              .<Part>map(
                  (index, part) ->
                      () -> {
                        History history =
                            new History(part.open(), shared.get(), column, most, width);
                        ends.get().stream()
                            .limit(index)
                            .flatMap(Arrays::stream)
                            .forEach(history::push);
                        return history;
                      }));
    }
  }

  @Override
  public boolean next() throws IOException {
    while (rows.next()) {
      push(rows.numbers());
      if (step.apply(recent, known - 1, target)) {
        return true;
      }
    }
    return false;
  }

  @Override
  public double[] numbers() {
    return target;
  }

  private void push(double[] row) {
    boolean follows = known > 0 && recent[0][segmentColumn] == row[segmentColumn];
    double[] spare = recent[recent.length - 1];
    System.arraycopy(recent, 0, recent, 1, recent.length - 1);
    recent[0] = spare == null ? new double[row.length] : spare;
    System.arraycopy(row, 0, recent[0], 0, row.length);
    known = follows ? Math.min(recent.length, known + 1) : 1;
  }

  private static double[][] last(Part part, int count) throws IOException {
    Deque<double[]> last = new ArrayDeque<>();
    try (Rows rows = part.open()) {
      while (rows.next()) {
        last.addLast(rows.numbers().clone());
        if (last.size() > count) {
          last.removeFirst();
        }
      }
    }
    return last.toArray(double[][]::new);
  }
}
