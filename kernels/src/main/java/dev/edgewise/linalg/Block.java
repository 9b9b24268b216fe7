package dev.edgewise.linalg;

/** A column-major matrix in the memory that its {@link Backend} works on. Closing frees it. */
public interface Block extends AutoCloseable {
  int rows();

  int columns();

  /** Copies {@code source[0, length)} to the top of a column. */
  void write(int column, double[] source, int length);

  /** Copies the top of a column to {@code target[0, length)}. */
  void read(int column, double[] target, int length);

  @Override
  void close();
}
