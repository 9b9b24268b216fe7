package dev.edgewise.jobs.signals;

import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.source.Part;
import dev.edgewise.jobs.source.Rows;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.LongStream;

/** Rows in memory, each with the name of its sample. */
final class HeldRows implements Rows {
  private final double[][] rows;
  private final List<String> names;
  private final long[] segments;
  private int at = -1;

  HeldRows(double[][] rows, List<String> names) {
    this(rows, names, new long[rows.length]);
  }

  private HeldRows(double[][] rows, List<String> names, long[] segments) {
    this.segments = segments;
    this.rows = rows;
    this.names = names;
  }

  /** What is kept of a part's rows. */
  record Copy(double[][] rows, long[] segments) implements Serializable {
    static Copy of(Part part) throws IOException {
      List<double[]> all = new ArrayList<>();
      LongStream.Builder segments = LongStream.builder();
      try (Rows rows = part.open()) {
        while (rows.next()) {
          all.add(rows.numbers().clone());
          segments.add(rows.segment());
        }
      }
      return new Copy(all.toArray(double[][]::new), segments.build().toArray());
    }

    Rows open() {
      return new HeldRows(rows, Collections.nCopies(rows.length, ""), segments);
    }
  }

  @Override
  public long segment() {
    return segments[at];
  }

  @Override
  public boolean next() {
    return ++at < rows.length;
  }

  @Override
  public double[] numbers() {
    return rows[at];
  }

  @Override
  public String text(int position) {
    return names.get(at);
  }

  @Override
  public String where() {
    return "the sample " + Words.quote(names.get(at));
  }

  @Override
  public void close() {}
}
