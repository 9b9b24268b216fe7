package dev.edgewise.jobs.source;

import java.io.IOException;

/** Rows with their numbers changed, and their texts and places as they were. */
final class ChangedRows extends ForwardingRows {
  private final Part.Change change;
  private double[] numbers = new double[0];

  ChangedRows(Rows rows, Part.Change change) {
    super(rows);
    this.change = change;
  }

  @Override
  public boolean next() throws IOException {
    if (!rows.next()) {
      return false;
    }
    numbers = change.apply(rows);
    return true;
  }

  @Override
  public double[] numbers() {
    return numbers;
  }
}
