package dev.edgewise.jobs.source.parquet;

import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.FileSlice;
import dev.edgewise.jobs.source.Projection;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.jobs.source.TypedColumns;
import dev.edgewise.jobs.storage.Storage;
import java.io.EOFException;
import java.io.IOException;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.parquet.schema.Type;

/** A range of the rows of a Parquet file. */
final class ParquetRows implements Rows {
  private final FileSlice slice;
  private final ParquetFooter footer;
  private final Projection projection;
  private final FSDataInputStream file;
  private final PageBuffers buffers;
  private final Iterator<ParquetFooter.Group> groups;
  private final long end;
  private final LongPredicate deleted;

  /** The positions among the numbers of the plain columns, and of each array's elements. */
  private final int[] plain;

  private final List<Elements> elements;
  private final ScalarColumns scalars;
  private final ParquetLeaf.Run run = new ParquetLeaf.Run();
  private final double[] numbers;
  private final String[] texts;
  private List<ParquetArrays> arrays = List.of();
  private List<ParquetLeaf> textLeaves = List.of();

  /** Positions in the file: the present row, and the bounds of its row group. */
  private long row;

  private long groupStart;
  private long groupEnd;

  /** Where some elements of an array go. If it is {@code whole}, they are all, side by side. */
  private record Elements(Column first, int[] positions, int[] places, boolean whole) {
    static Elements of(List<Column> columns, int[] positions) {
      Column first = columns.get(positions[0]);
      int[] places = Arrays.stream(positions).map(k -> columns.get(k).element()).toArray();
      return new Elements(
          first,
          positions,
          places,
          IntStream.range(0, first.length())
              .allMatch(
                  k -> k < places.length && places[k] == k && positions[k] == positions[0] + k));
    }
  }

  /** The rows {@code [first, end)}. */
  ParquetRows(
      Storage storage,
      FileSlice slice,
      ParquetFooter footer,
      long first,
      long end,
      Projection projection,
      LongPredicate deleted)
      throws IOException {
    this.deleted = deleted;
    this.slice = slice;
    this.footer = footer;
    this.end = end;
    this.projection = projection;
    row = first - 1;
    List<Column> columns = projection.numbers();
    for (boolean asNumber : new boolean[] {true, false}) {
      for (Column column : asNumber ? columns : projection.texts()) {
        if (!fits(column, asNumber)) {
          throw TypedColumns.wrongType(slice.display(), column, asNumber);
        }
      }
    }
    groups = footer.groups().iterator();
    plain = IntStream.range(0, columns.size()).filter(k -> !columns.get(k).isElement()).toArray();
    elements = projection.arrays().stream().map(own -> Elements.of(columns, own)).toList();
    numbers = new double[columns.size()];
    texts = new String[projection.texts().size()];
    file = storage.open(slice.path());
    buffers = new PageBuffers(storage, file);
    scalars =
        new ScalarColumns(
            Arrays.stream(plain).mapToObj(k -> leaf(columns.get(k))).toList(), buffers);
  }

  @Override
  public boolean next() throws IOException {
    while (++row < end) {
      boolean wanted = !deleted.test(row);
      decode(wanted);
      if (wanted) {
        TypedColumns.checkFinite(this, projection.numbers());
        return true;
      }
    }
    return false;
  }

  private void decode(boolean wanted) throws IOException {
    try {
      if (row >= groupEnd) {
        startGroup();
      }
      scalars.read(row - groupStart, numbers);
      for (int k = plain.length - 1; k >= 0 && plain[k] > k; k--) {
        numbers[plain[k]] = numbers[k];
      }
      for (int k = 0; k < arrays.size(); k++) {
        int length = arrays.get(k).next();
        if (wanted) {
          copy(arrays.get(k), length, elements.get(k));
        }
      }
      for (int k = 0; k < texts.length; k++) {
        texts[k] = textLeaves.get(k).text(run, row - groupStart);
      }
    } catch (RuntimeException | EOFException e) {
      throw ParquetFile.damaged(slice, e);
    }
  }

  @Override
  public double[] numbers() {
    return numbers;
  }

  @Override
  public String text(int position) {
    return texts[position];
  }

  @Override
  public String where() {
    return slice.display() + ", row " + (row + 1);
  }

  @Override
  public void close() throws IOException {
    file.close();
  }

  /** Whether the file stores a column in a form that can be read as asked. */
  private boolean fits(Column column, boolean asNumber) {
    if (column.isElement()) {
      return asNumber && ParquetArrays.fits(footer, column.field());
    }
    Type type = footer.schema().getType(column.field());
    return type.isPrimitive()
        && !type.isRepetition(Type.Repetition.REPEATED)
        && (!asNumber || ParquetValues.numbers(type.asPrimitiveType()).isPresent());
  }

  private ParquetFooter.Leaf leaf(Column column) {
    return footer.leaves(column.field()).get(0);
  }

  private void startGroup() throws IOException {
    ParquetFooter.Group group = groupOfRow();
    scalars.start(group, Math.min(end, groupEnd) - groupStart);
    textLeaves =
        projection.texts().stream()
            .map(column -> new ParquetLeaf(leaf(column), group, buffers.separate(), true))
            .toList();
    arrays =
        elements.stream()
            .map(own -> new ParquetArrays(footer, group, own.first.field(), buffers))
            .toList();
    for (ParquetArrays array : arrays) {
      for (long skipped = groupStart; skipped < row; skipped++) {
        array.next();
      }
    }
  }

  private ParquetFooter.Group groupOfRow() {
    ParquetFooter.Group group;
    do {
      group = groups.next();
      groupStart = groupEnd;
      groupEnd += group.rows();
    } while (groupEnd <= row);
    return group;
  }

  private void copy(ParquetArrays array, int length, Elements wanted) {
    boolean given = length != ParquetArrays.NULL;
    if (given && length != wanted.first.length()) {
      throw TypedColumns.ragged(where(), wanted.first, length);
    }
    if (given && wanted.whole) {
      System.arraycopy(array.values(), 0, numbers, wanted.positions[0], length);
    } else {
      for (int k = 0; k < wanted.positions.length; k++) {
        numbers[wanted.positions[k]] = given ? array.values()[wanted.places[k]] : Double.NaN;
      }
    }
  }
}
