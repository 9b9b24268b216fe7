package dev.edgewise.jobs.source;

import java.io.IOException;

/** Rows that are another cursor's, but for what a subclass overrides. */
public abstract class ForwardingRows implements Rows {
  protected final Rows rows;

  protected ForwardingRows(Rows rows) {
    this.rows = rows;
  }

  @Override
  public boolean next() throws IOException {
    return rows.next();
  }

  @Override
  public double[] numbers() {
    return rows.numbers();
  }

  @Override
  public String text(int position) {
    return rows.text(position);
  }

  @Override
  public boolean isMissing(int position) {
    return rows.isMissing(position);
  }

  @Override
  public long segment() {
    return rows.segment();
  }

  @Override
  public double weight() {
    return rows.weight();
  }

  @Override
  public String where() throws IOException {
    return rows.where();
  }

  @Override
  public void close() throws IOException {
    rows.close();
  }
}
