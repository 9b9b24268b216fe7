package dev.edgewise.jobs.source.parquet;

import java.io.EOFException;
import java.io.IOException;
import java.nio.Buffer;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.FloatBuffer;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.apache.parquet.bytes.ByteBufferInputStream;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.Dictionary;
import org.apache.parquet.column.Encoding;
import org.apache.parquet.column.ValuesType;
import org.apache.parquet.column.page.DataPage;
import org.apache.parquet.column.page.DataPageV1;
import org.apache.parquet.column.page.DataPageV2;
import org.apache.parquet.column.page.DictionaryPage;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.column.page.PageReader;
import org.apache.parquet.column.values.ValuesReader;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.jspecify.annotations.Nullable;

/**
 * One primitive column of one row group, decoded a run of entries at a time. Plain doubles and
 * floats are copied in bulk.
 */
final class ParquetLeaf {
  private final ColumnDescriptor column;
  private final PageReader pages;
  private final @Nullable Dictionary dictionary;
  private final Optional<ToDoubleFunction<ValuesReader>> toNumber;
  private @Nullable Page page;
  private int leftInPage;
  private float[] floats = new float[0];
  private final int[] oneLevel = new int[1];

  /** A page's decoders. It has plain doubles or floats, or else a general reader. */
  private record Page(
      ParquetLevels repetitions,
      ParquetLevels definitions,
      @Nullable Buffer plain,
      @Nullable ValuesReader values) {}

  /** Decoded entries. A value is NaN where its definition level is below the column's greatest. */
  record Run(int[] repetitions, int[] definitions, double[] values) {
    Run(int capacity) {
      this(new int[capacity], new int[capacity], new double[capacity]);
    }
  }

  ParquetLeaf(PageReadStore rowGroup, ColumnDescriptor column) throws IOException {
    this.column = column;
    pages = rowGroup.getPageReader(column);
    DictionaryPage words = pages.readDictionaryPage();
    dictionary = words == null ? null : words.getEncoding().initDictionary(column, words);
    toNumber = ParquetValues.numbers(column.getPrimitiveType());
  }

  /**
   * Decodes up to {@code most} numbers to the start of a run, and returns how many; 0 at the
   * column's end.
   */
  int read(Run run, int most) throws IOException {
    if (!hasEntries(false)) {
      return 0;
    }
    Page current = Objects.requireNonNull(page);
    int count = Math.min(most, leftInPage);
    leftInPage -= count;
    int defined = column.getMaxDefinitionLevel();
    int[] definitions = run.definitions();
    current.definitions().read(definitions, count);
    current.repetitions().read(run.repetitions(), count);
    int present = countOf(defined, definitions, count);
    double[] values = run.values();
    if (current.plain() instanceof DoubleBuffer doubles) {
      doubles.get(values, 0, present);
    } else if (current.plain() instanceof FloatBuffer source) {
      widen(source, values, present);
    } else {
      ToDoubleFunction<ValuesReader> reader = toNumber.orElseThrow();
      for (int k = 0; k < present; k++) {
        values[k] = reader.applyAsDouble(current.values());
      }
    }
    for (int k = count - 1; k >= present; k--) {
      values[k] = definitions[k] == defined ? values[--present] : Double.NaN;
    }
    return count;
  }

  /** The next entry of an unrepeated column as text; empty for null. */
  String readText(Function<ValuesReader, String> toText) throws IOException {
    if (!hasEntries(true)) {
      throw new EOFException("a column ends early");
    }
    Page current = Objects.requireNonNull(page);
    leftInPage--;
    current.definitions().read(oneLevel, 1);
    return oneLevel[0] == column.getMaxDefinitionLevel() ? toText.apply(current.values()) : "";
  }

  private void widen(FloatBuffer source, double[] values, int count) {
    if (floats.length < count) {
      floats = new float[values.length];
    }
    float[] narrow = floats;
    source.get(narrow, 0, count);
    for (int k = 0; k < count; k++) {
      values[k] = narrow[k];
    }
  }

  private boolean hasEntries(boolean asText) throws IOException {
    while (leftInPage == 0) {
      DataPage next = pages.readPage();
      if (next == null) {
        return false;
      }
      leftInPage = next.getValueCount();
      if (next instanceof DataPageV2 second) {
        page =
            decoders(
                ParquetLevels.hybrid(
                    column.getMaxRepetitionLevel(), second.getRepetitionLevels().toInputStream()),
                ParquetLevels.hybrid(
                    column.getMaxDefinitionLevel(), second.getDefinitionLevels().toInputStream()),
                second.getDataEncoding(),
                second.getData().toInputStream(),
                asText);
      } else {
        DataPageV1 first = (DataPageV1) next;
        ByteBufferInputStream bytes = first.getBytes().toInputStream();
        ParquetLevels repetitions =
            ParquetLevels.prefixed(
                column, ValuesType.REPETITION_LEVEL, first.getRlEncoding(), leftInPage, bytes);
        ParquetLevels definitions =
            ParquetLevels.prefixed(
                column, ValuesType.DEFINITION_LEVEL, first.getDlEncoding(), leftInPage, bytes);
        page = decoders(repetitions, definitions, first.getValueEncoding(), bytes, asText);
      }
    }
    return true;
  }

  private Page decoders(
      ParquetLevels repetitions,
      ParquetLevels definitions,
      Encoding encoding,
      ByteBufferInputStream bytes,
      boolean asText)
      throws IOException {
    PrimitiveTypeName type = column.getPrimitiveType().getPrimitiveTypeName();
    if (!asText
        && encoding == Encoding.PLAIN
        && (type == PrimitiveTypeName.DOUBLE || type == PrimitiveTypeName.FLOAT)) {
      ByteBuffer plain = bytes.slice(bytes.available()).order(ByteOrder.LITTLE_ENDIAN);
      return new Page(
          repetitions,
          definitions,
          type == PrimitiveTypeName.DOUBLE ? plain.asDoubleBuffer() : plain.asFloatBuffer(),
          null);
    }
    ValuesReader values =
        encoding.usesDictionary()
            ? encoding.getDictionaryBasedValuesReader(column, ValuesType.VALUES, dictionary)
            : encoding.getValuesReader(column, ValuesType.VALUES);
    values.initFromPage(leftInPage, bytes);
    return new Page(repetitions, definitions, null, values);
  }

  /**
   * How many of some levels are the greatest. Usually all are, which a loop without branches finds
   * fastest.
   */
  private static int countOf(int greatest, int[] levels, int count) {
    int differences = 0;
    for (int k = 0; k < count; k++) {
      differences |= levels[k] ^ greatest;
    }
    return differences == 0
        ? count
        : (int) Arrays.stream(levels, 0, count).filter(level -> level == greatest).count();
  }
}
