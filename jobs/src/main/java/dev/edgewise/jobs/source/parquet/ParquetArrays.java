package dev.edgewise.jobs.source.parquet;

import java.io.EOFException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.schema.GroupType;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.Type;

/** The rows of an array column, or of a Spark ML vector column, in one row group. */
final class ParquetArrays {
  /** The length of a row that is null. */
  static final int NULL = -1;

  private static final List<String> VECTOR_FIELDS = List.of("type", "size", "indices", "values");

  /** The array itself, or a vector's four fields. */
  private final List<Lists> parts = new ArrayList<>();

  private double[] values = new double[0];

  ParquetArrays(
      ParquetFooter footer, ParquetFooter.Group group, String field, PageBuffers buffers) {
    for (ParquetFooter.Leaf leaf : footer.leaves(field)) {
      parts.add(
          new Lists(
              new ParquetLeaf(leaf, group, buffers.separate(), false),
              elementLevel(footer.schema(), leaf.column())));
    }
  }

  /** Whether a field is a flat array of numbers or a vector. */
  static boolean fits(ParquetFooter footer, String field) {
    Type type = footer.schema().getType(field);
    if (type.isPrimitive() && !type.isRepetition(Type.Repetition.REPEATED)) {
      return false;
    }
    List<ColumnDescriptor> leaves =
        footer.leaves(field).stream().map(ParquetFooter.Leaf::column).toList();
    boolean vector =
        type instanceof GroupType group
            && group.getFields().stream().map(Type::getName).toList().equals(VECTOR_FIELDS)
            && leaves.size() == VECTOR_FIELDS.size();
    return (vector || (leaves.size() == 1 && leaves.get(0).getMaxRepetitionLevel() == 1))
        && leaves.stream()
            .allMatch(leaf -> ParquetValues.numbers(leaf.getPrimitiveType()).isPresent());
  }

  /** Reads the next row into {@link #values}, and returns its length. */
  int next() throws IOException {
    for (Lists part : parts) {
      part.next();
    }
    Lists stored = parts.get(parts.size() - 1);
    if (parts.size() == 1 || parts.get(0).items[0] != 0) {
      values = stored.items;
      return stored.length;
    }
    values = new double[(int) parts.get(1).items[0]];
    for (int k = 0; k < stored.length; k++) {
      values[(int) parts.get(2).items[k]] = stored.items[k];
    }
    return values.length;
  }

  double[] values() {
    return values;
  }

  /**
   * The definition level from which an entry is an element, null or not. One less is an empty list.
   */
  private static int elementLevel(MessageType schema, ColumnDescriptor leaf) {
    for (int depth = 1; depth <= leaf.getPath().length; depth++) {
      String[] path = Arrays.copyOf(leaf.getPath(), depth);
      if (schema.getMaxRepetitionLevel(path) > 0) {
        return schema.getMaxDefinitionLevel(path);
      }
    }
    return 0;
  }

  /** Groups a leaf's entries into rows. An unrepeated leaf gives lists of one. */
  private static final class Lists {

    private final ParquetLeaf leaf;
    private final int elementLevel;
    private final ParquetLeaf.Run run = new ParquetLeaf.Run();
    private final double[] entries = new double[ParquetLeaf.Run.LENGTH];
    private int at;
    private int count;
    private double[] items = new double[1];
    private int length;

    Lists(ParquetLeaf leaf, int elementLevel) {
      this.leaf = leaf;
      this.elementLevel = elementLevel;
    }

    void next() throws IOException {
      if (!hasEntry()) {
        throw new EOFException("a column ends early");
      }
      if (run.definitions()[at] < elementLevel) {
        length = run.definitions()[at++] == elementLevel - 1 ? 0 : NULL;
        return;
      }
      length = 0;
      int[] repetitions = run.repetitions();
      do {
        int end = at + 1;
        while (end < count && repetitions[end] != 0) {
          end++;
        }
        if (length + end - at > items.length) {
          items = Arrays.copyOf(items, 2 * (length + end - at));
        }
        System.arraycopy(entries, at, items, length, end - at);
        length += end - at;
        at = end;
      } while (hasEntry() && repetitions[at] != 0);
    }

    private boolean hasEntry() throws IOException {
      if (at == count) {
        count = leaf.next(run, entries, 0, entries.length);
        at = 0;
      }
      return at < count;
    }
  }
}
