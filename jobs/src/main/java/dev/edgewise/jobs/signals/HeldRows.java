package dev.edgewise.jobs.signals;

import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.source.Rows;
import java.util.List;

/** Rows in memory, each with the name of its sample. */
final class HeldRows implements Rows {
  private final double[][] rows;
  private final List<String> names;
  private int at = -1;

  HeldRows(double[][] rows, List<String> names) {
    this.rows = rows;
    this.names = names;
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
