package dev.edgewise.jobs.source;

import java.io.IOException;
import java.util.Iterator;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The rows of several parts, each opened when it is reached. */
final class ChainedRows implements Rows {
  private final Iterator<Part> parts;
  private @Nullable Rows current;

  ChainedRows(Iterator<Part> parts) {
    this.parts = parts;
  }

  @Override
  public boolean next() throws IOException {
    while (current == null || !current.next()) {
      close();
      if (!parts.hasNext()) {
        return false;
      }
      current = parts.next().open();
    }
    return true;
  }

  @Override
  public double[] numbers() {
    return Objects.requireNonNull(current).numbers();
  }

  @Override
  public String text(int position) {
    return Objects.requireNonNull(current).text(position);
  }

  @Override
  public String where() throws IOException {
    return Objects.requireNonNull(current).where();
  }

  @Override
  public void close() throws IOException {
    if (current != null) {
      current.close();
      current = null;
    }
  }

  @Override
  public boolean isMissing(int position) {
    return Objects.requireNonNull(current).isMissing(position);
  }
}
