package dev.edgewise.jobs.source.dataset;

import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.Projection;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.jobs.source.TypedColumns;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** The projected cells of a range of a Dataset's stored rows. */
final class BlockRows implements Rows {
  private final String name;
  private final Projection projection;
  private final BlockIndex.Range range;
  private final Iterator<BlockIndex.Entry> entries;
  private final Function<BlockIndex.Entry, Optional<byte[]>> fetch;
  private final List<Runnable> fillers = new ArrayList<>();
  private final UnsafeRow row;
  private final double[] numbers;
  private final String[] texts;
  private @Nullable Block block;
  private long position;

  /** {@code fetch} is asked for the range's blocks in order, and gives nothing if one is gone. */
  BlockRows(
      String name,
      StructType schema,
      Projection projection,
      BlockIndex.Range range,
      Function<BlockIndex.Entry, Optional<byte[]>> fetch) {
    this.name = name;
    this.projection = projection;
    this.range = range;
    this.fetch = fetch;
    entries = range.blocks().iterator();
    position = range.first() - 1;
    row = new UnsafeRow(schema.fields().length);
    numbers = new double[projection.numbers().size()];
    texts = new String[projection.texts().size()];

    for (int k = 0; k < numbers.length; k++) {
      Column column = projection.numbers().get(k);
      if (!column.isElement()) {
        fillers.add(scalar(schema, column, k));
      }
    }
    projection.arrays().forEach(cells -> fillers.add(elements(schema, cells)));
    for (int k = 0; k < texts.length; k++) {
      fillers.add(label(schema, projection.texts().get(k), k));
    }
  }

  @Override
  public boolean next() throws IOException {
    if (++position >= range.end()) {
      return false;
    }
    if (block == null || !block.next(row)) {
      block = enter(entries.next());
    }
    for (Runnable filler : fillers) {
      filler.run();
    }
    TypedColumns.checkFinite(this, projection.numbers());
    return true;
  }

  @Override
  public double[] numbers() {
    return numbers;
  }

  @Override
  public String text(int cell) {
    return texts[cell];
  }

  @Override
  public String where() {
    return name + ", row " + (position + 1);
  }

  @Override
  public void close() {}

  /** Moves to the present row in a new block. Spark computes a block again if it has lost it. */
  private Block enter(BlockIndex.Entry entry) throws IOException {
    Block found =
        fetch
            .apply(entry)
            .map(Block::new)
            .filter(again -> again.rows() == entry.rows() && again.checksum() == entry.checksum())
            .orElseThrow(
                () ->
                    new IOException(
                        "Spark lost stored rows of "
                            + name
                            + ", and computed others in their place. Run"
                            + " again, or checkpoint the Dataset first."));
    for (long passed = entry.first(); passed <= position; passed++) {
      found.next(row);
    }
    return found;
  }

  private Runnable scalar(StructType schema, Column column, int cell) {
    int field = schema.fieldIndex(column.field());
    SqlValues.ToNumber reader =
        SqlValues.numbers(SqlValues.stored(schema.fields()[field].dataType()))
            .orElseThrow(() -> TypedColumns.wrongType(name, column, true));
    return () -> numbers[cell] = row.isNullAt(field) ? Double.NaN : reader.read(row, field);
  }

  private Runnable label(StructType schema, Column column, int cell) {
    int field = schema.fieldIndex(column.field());
    SqlValues.ToText reader =
        SqlValues.texts(SqlValues.stored(schema.fields()[field].dataType()))
            .orElseThrow(() -> TypedColumns.wrongType(name, column, false));
    return () -> texts[cell] = row.isNullAt(field) ? "" : reader.read(row, field);
  }

  private Runnable elements(StructType schema, int[] cells) {
    Column first = projection.numbers().get(cells[0]);
    int[] elements = Arrays.stream(cells).map(k -> projection.numbers().get(k).element()).toArray();
    ArrayField array = ArrayField.of(schema, schema.fieldIndex(first.field())).orElseThrow();
    double[] values = new double[first.length()];
    return () -> {
      int length = array.length(row);
      if (length != values.length && length != ArrayField.NULL) {
        throw TypedColumns.ragged(where(), first, length);
      }
      array.read(row, values);
      for (int k = 0; k < cells.length; k++) {
        numbers[cells[k]] = values[elements[k]];
      }
    };
  }
}
