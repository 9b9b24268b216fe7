package dev.edgewise.jobs.source.matrix;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.source.Column;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.function.LongFunction;
import java.util.stream.IntStream;

/** Numbers with a row per sample and a column per node. */
interface Matrix {
  /** Gives one row after another. */
  interface Cursor extends Closeable {
    /** Overwrites an array that has a place for each column. */
    void next(double[] row) throws IOException;

    @Override
    default void close() throws IOException {}
  }

  /** What is known of each row beside its numbers. The texts are read when they are asked for. */
  record Label(Column column, Journal.Work<LongFunction<String>> texts) {
    /** The rows' own names. */
    static Label index(Journal.Work<LongFunction<String>> texts) {
      return new Label(Column.scalar("", Column.Kind.INDEX), texts);
    }
  }

  long rows();

  List<String> names();

  /** By default the rows are named as the columns of a table without a header are. */
  default List<Label> labels() {
    return List.of(Label.index(() -> row -> "v" + row));
  }

  /** The rows {@code [first, end)}. */
  Cursor read(long first, long end) throws IOException;

  /** Whether the file has a row per node. */
  default boolean isTurned() {
    return false;
  }

  /** Says what was decided. */
  default void describe(Journal journal) {}

  /** The names of so many columns that have none. */
  static List<String> numbered(int count) {
    return IntStream.range(0, count).mapToObj(k -> "v" + k).toList();
  }

  /** Refuses a number of columns that no table may have. */
  static int checkedWidth(long columns, String source) {
    if (columns > 1 << 21) {
      throw new Refusal(
          source + " has over " + Words.count(1 << 21, "column") + ", the limit. Transpose it.");
    }
    return (int) columns;
  }
}
