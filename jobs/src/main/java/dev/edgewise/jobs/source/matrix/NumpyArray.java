package dev.edgewise.jobs.source.matrix;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.source.Contents;
import dev.edgewise.jobs.source.TypedColumns;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A two-dimensional array of numbers in NumPy's format, in either order.
 *
 * @param start where its values begin
 * @param type such as {@code f8}: a kind, and a number of bytes
 */
record NumpyArray(
    Contents contents,
    long start,
    String type,
    ByteOrder order,
    boolean byColumns,
    long rows,
    List<String> names)
    implements Matrix {
  private static final int MOST_HEADER = 1 << 16;

  /** An array that is stored by columns is read in blocks of about so many values. */
  private static final int BLOCK_VALUES = 1 << 23;

  private static final Pattern TYPE = Pattern.compile("'descr': *'([<>|=])(f[248]|[iu][1248]|b1)'");
  private static final Pattern SHAPE =
      Pattern.compile("'shape': *\\((\\d{1,15})L?, *(\\d{1,15})L?,? *\\)");

  static NumpyArray open(Contents contents) throws IOException {
    try (InputStream in = contents.open()) {
      int lengthBytes = in.readNBytes(8)[6] == 1 ? 2 : 4;
      int length =
          ByteBuffer.wrap(Arrays.copyOf(in.readNBytes(lengthBytes), 4))
              .order(ByteOrder.LITTLE_ENDIAN)
              .getInt();
      String header =
          new String(
              in.readNBytes(Objects.checkIndex(length, MOST_HEADER)), StandardCharsets.ISO_8859_1);
      Matcher type = TYPE.matcher(header);
      Matcher shape = SHAPE.matcher(header);
      if (!type.find() || !shape.find()) {
        throw new Refusal(
            contents.name()
                + " is not a NumPy array of real numbers in two dimensions: its header is "
                + Words.quote(header.strip())
                + ". Save x.astype(float).reshape(samples, nodes).");
      }
      long rows = Long.parseLong(shape.group(1));
      int width = Matrix.checkedWidth(Long.parseLong(shape.group(2)), contents.name());
      long start = 8L + lengthBytes + length;
      long bytes = Math.multiplyExact(rows, (long) width * (type.group(2).charAt(1) - '0'));
      if (!contents.isPacked() && start + bytes > contents.slice().length()) {
        throw new EOFException("the values end early");
      }
      return new NumpyArray(
          contents,
          start,
          type.group(2),
          type.group(1).equals(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN,
          header.matches("(?s).*'fortran_order': *True.*"),
          rows,
          Matrix.numbered(width));
    } catch (RuntimeException | EOFException e) {
      throw MatrixFile.damaged(contents, "NumPy", e);
    }
  }

  @Override
  public Cursor read(long first, long end) throws IOException {
    return byColumns
        ? new Blocks(first, end, Math.max(1, BLOCK_VALUES / names.size()), this::block)
        : inOrder(first);
  }

  private Cursor inOrder(long first) throws IOException {
    InputStream in = contents.open();
    byte[] bytes = new byte[names.size() * size()];
    return new Cursor() {
      private long skipped = start + first * bytes.length;

      @Override
      public void next(double[] row) throws IOException {
        ByteBuffer values = fill(in, skipped, bytes);
        skipped = 0;
        Arrays.setAll(row, k -> value(values));
      }

      @Override
      public void close() throws IOException {
        in.close();
      }
    };
  }

  private double[][] block(long first, int count) throws IOException {
    double[][] block = new double[count][names.size()];
    byte[] bytes = new byte[count * size()];
    try (InputStream in = contents.open()) {
      for (int column = 0; column < names.size(); column++) {
        ByteBuffer values =
            fill(in, column == 0 ? start + first * size() : (rows - count) * size(), bytes);
        for (double[] row : block) {
          row[column] = value(values);
        }
      }
    }
    return block;
  }

  private ByteBuffer fill(InputStream in, long skipped, byte[] bytes) throws IOException {
    try {
      in.skipNBytes(skipped);
      new java.io.DataInputStream(in).readFully(bytes);
    } catch (EOFException e) {
      throw MatrixFile.damaged(contents, "NumPy", e);
    }
    return ByteBuffer.wrap(bytes).order(order);
  }

  private int size() {
    return type.charAt(1) - '0';
  }

  private double value(ByteBuffer bytes) {
    int size = size();
    if (type.charAt(0) == 'f') {
      return size == 8
          ? bytes.getDouble()
          : size == 4 ? bytes.getFloat() : TypedColumns.half(bytes.getShort());
    }
    long whole =
        size == 8
            ? bytes.getLong()
            : size == 4 ? bytes.getInt() : size == 2 ? bytes.getShort() : bytes.get();
    return (double) whole + (whole < 0 && type.charAt(0) == 'u' ? Math.scalb(1.0, 8 * size) : 0);
  }
}
