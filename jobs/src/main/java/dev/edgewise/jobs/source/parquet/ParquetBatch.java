package dev.edgewise.jobs.source.parquet;

import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.Projection;
import java.io.EOFException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.column.values.ValuesReader;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.Type;

/** Turns the columns of a row group into rows, few enough at a time that they stay in the cache. */
final class ParquetBatch {
  private final MessageType schema;
  private final Projection projection;
  private final List<Filler> fillers = new ArrayList<>();
  private final ParquetLeaf.Run run;
  final double[][] numbers;
  final String[][] texts;

  /** Sets one stored column's cells in the first rows of the batch. */
  @FunctionalInterface
  private interface Filler {
    void fill(int rows) throws IOException;
  }

  /** An array of the wrong length, in a row of the batch. */
  static final class Ragged extends IOException {
    private static final long serialVersionUID = 1;

    final int row;
    final Column element;
    final int length;

    Ragged(int row, Column element, int length) {
      this.row = row;
      this.element = element;
      this.length = length;
    }
  }

  ParquetBatch(MessageType schema, Projection projection) {
    this.schema = schema;
    this.projection = projection;
    int width = projection.numbers().size();
    int capacity = Math.max(16, Math.min(1024, (1 << 15) / Math.max(1, width)));
    numbers = new double[capacity][width];
    texts = new String[capacity][projection.texts().size()];
    run = new ParquetLeaf.Run(capacity);
  }

  /** Lets go of the last row group, which is large. */
  void clear() {
    fillers.clear();
  }

  void start(ParquetFileReader reader, int rowGroup) throws IOException {
    Set<String> taken = new HashSet<>();
    projection.numbers().forEach(column -> taken.add(column.field()));
    Set<String> fields = new HashSet<>(taken);
    projection.texts().forEach(column -> fields.add(column.field()));
    PageReadStore group = read(reader, rowGroup, fields);

    for (int k = 0; k < projection.numbers().size(); k++) {
      Column column = projection.numbers().get(k);
      if (!column.isElement()) {
        fillers.add(scalars(new ParquetLeaf(group, leaf(column)), k));
      }
    }
    for (int[] positions : projection.arrays()) {
      String field = projection.numbers().get(positions[0]).field();
      fillers.add(elements(new ParquetArrays(group, schema, field), positions));
    }
    for (int k = 0; k < projection.texts().size(); k++) {
      String field = projection.texts().get(k).field();
      // Pages can be decoded only once, so a column that is asked for again is read again.
      PageReadStore pages = taken.add(field) ? group : read(reader, rowGroup, Set.of(field));
      ColumnDescriptor column = leaf(projection.texts().get(k));
      fillers.add(
          texts(new ParquetLeaf(pages, column), ParquetValues.texts(column.getPrimitiveType()), k));
    }
  }

  void fill(int rows) throws IOException {
    for (Filler filler : fillers) {
      filler.fill(rows);
    }
  }

  /** Whether a file stores a column in a form that can be read as asked. */
  static boolean fits(MessageType schema, Column column, boolean asNumber) {
    if (column.isElement()) {
      return asNumber && ParquetArrays.fits(schema, column.field());
    }
    Type type = schema.getType(column.field());
    return type.isPrimitive()
        && !type.isRepetition(Type.Repetition.REPEATED)
        && (!asNumber || ParquetValues.numbers(type.asPrimitiveType()).isPresent());
  }

  private PageReadStore read(ParquetFileReader reader, int rowGroup, Set<String> fields)
      throws IOException {
    reader.setRequestedSchema(
        new MessageType(
            schema.getName(),
            schema.getFields().stream()
                .filter(field -> fields.contains(field.getName()))
                .toList()));
    return reader.readRowGroup(rowGroup);
  }

  private ColumnDescriptor leaf(Column column) {
    return schema.getColumnDescription(new String[] {column.field()});
  }

  private Filler scalars(ParquetLeaf leaf, int position) {
    return rows -> {
      for (int row = 0; row < rows; ) {
        int count = leaf.read(run, rows - row);
        if (count == 0) {
          throw new EOFException("a column ends early");
        }
        for (int k = 0; k < count; k++) {
          numbers[row++][position] = run.values()[k];
        }
      }
    };
  }

  private Filler elements(ParquetArrays arrays, int[] positions) {
    Column first = projection.numbers().get(positions[0]);
    int[] elements =
        Arrays.stream(positions).map(k -> projection.numbers().get(k).element()).toArray();
    boolean whole =
        IntStream.range(0, first.length())
            .allMatch(
                k -> k < elements.length && elements[k] == k && positions[k] == positions[0] + k);
    return rows -> {
      for (int row = 0; row < rows; row++) {
        int length = arrays.next();
        if (length != first.length() && length != ParquetArrays.NULL) {
          throw new Ragged(row, first, length);
        }
        if (whole && length != ParquetArrays.NULL) {
          System.arraycopy(arrays.values(), 0, numbers[row], positions[0], length);
        } else {
          for (int k = 0; k < positions.length; k++) {
            numbers[row][positions[k]] =
                length == ParquetArrays.NULL ? Double.NaN : arrays.values()[elements[k]];
          }
        }
      }
    };
  }

  private Filler texts(ParquetLeaf leaf, Function<ValuesReader, String> toText, int position) {
    return rows -> {
      for (int row = 0; row < rows; row++) {
        texts[row][position] = leaf.readText(toText);
      }
    };
  }
}
