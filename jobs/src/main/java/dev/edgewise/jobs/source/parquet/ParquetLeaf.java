package dev.edgewise.jobs.source.parquet;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.FloatBuffer;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.apache.parquet.bytes.ByteBufferInputStream;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.Encoding;
import org.apache.parquet.column.ValuesType;
import org.apache.parquet.column.values.ValuesReader;
import org.apache.parquet.format.DataPageHeader;
import org.apache.parquet.format.DataPageHeaderV2;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.jspecify.annotations.Nullable;

/**
 * One primitive column of one row group, decoded a run of entries at a time. It is read as numbers
 * or as text. Plain doubles and floats, and all dictionaries, are decoded in bulk.
 */
final class ParquetLeaf {
  private final ColumnDescriptor column;
  private final ParquetPages pages;
  private final PageBuffers buffers;
  private final boolean asText;
  private double[] numbers = new double[0];
  private String[] texts = new String[0];

  /** How many entries of the dictionary are in one of those; -1 until it is read. */
  private int known = -1;

  private @Nullable Decoders page;
  private long entry;
  private long pageEnd;

  /** Those of one page. It has indices, or else values. */
  private record Decoders(
      PackedIntegers repetitions,
      PackedIntegers definitions,
      @Nullable PackedIntegers indices,
      @Nullable Values values) {}

  /** The values that are stored, which leaves out nulls. */
  @FunctionalInterface
  private interface Values {
    void read(double[] target, int from, int count);

    default String text() {
      throw new IllegalStateException("the column is read as numbers");
    }
  }

  /** The levels of some entries, and room to decode them in. */
  record Run(int[] repetitions, int[] definitions, int[] indices) {
    static final int LENGTH = 2048;

    Run() {
      this(new int[LENGTH], new int[LENGTH], new int[LENGTH]);
    }
  }

  ParquetLeaf(
      ParquetFooter.Leaf leaf, ParquetFooter.Group group, PageBuffers buffers, boolean asText) {
    column = leaf.column();
    pages = new ParquetPages(group.chunks().get(leaf.position()), buffers);
    this.buffers = buffers;
    this.asText = asText;
  }

  /** Says that another column has used the buffers. */
  void forget() {
    known = -1;
    numbers = new double[0];
    page = null;
    pageEnd = 0;
  }

  /** Decodes some rows of an unrepeated column, none of which is before an earlier call's end. */
  void read(Run run, long first, int count, double[] target, int from) throws IOException {
    entry = first < pageEnd ? entry : open(first);
    for (long end = first + count; entry < end; ) {
      boolean wanted = entry >= first;
      int most = (int) Math.min(count, (wanted ? end : first) - entry);
      if (next(run, target, from + (wanted ? (int) (entry - first) : 0), most) == 0) {
        throw new EOFException("a column ends early");
      }
    }
  }

  /**
   * Decodes up to {@code most} entries, and returns how many; 0 at the column's end. Their levels
   * go to the start of the run. A value is NaN where its definition level is below the greatest.
   */
  int next(Run run, double[] target, int from, int most) throws IOException {
    Decoders current = decoders();
    if (current == null) {
      return 0;
    }
    int count = (int) Math.min(Math.min(most, Run.LENGTH), pageEnd - entry);
    entry += count;
    int defined = column.getMaxDefinitionLevel();
    current.definitions.read(run.definitions, count);
    if (column.getMaxRepetitionLevel() > 0) {
      current.repetitions.read(run.repetitions, count);
    }
    int present = countOf(defined, run.definitions, count);
    if (current.indices != null) {
      current.indices.read(run.indices, present);
      look(run.indices, present, target, from);
    } else {
      Objects.requireNonNull(current.values).read(target, from, present);
    }
    for (int k = count - 1; k >= present; k--) {
      target[from + k] = run.definitions[k] == defined ? target[from + --present] : Double.NaN;
    }
    return count;
  }

  /** A row after the last call's, as text; empty for null. */
  String text(Run run, long row) throws IOException {
    entry = row < pageEnd ? entry : open(row);
    String text = "";
    for (; entry <= row; entry++) {
      Decoders current = decoders();
      if (current == null) {
        throw new EOFException("a column ends early");
      }
      current.definitions.read(run.definitions, 1);
      if (run.definitions[0] < column.getMaxDefinitionLevel()) {
        text = "";
      } else if (current.indices == null) {
        text = Objects.requireNonNull(current.values).text();
      } else {
        current.indices.read(run.indices, 1);
        text = texts[run.indices[0]];
      }
    }
    return text;
  }

  private void look(int[] indices, int count, double[] target, int from) {
    double[] dictionary = numbers;
    int size = known;
    for (int k = 0; k < count; k++) {
      target[from + k] = dictionary[Objects.checkIndex(indices[k], size)];
    }
  }

  private @Nullable Decoders decoders() throws IOException {
    if (entry >= pageEnd) {
      open(entry);
    }
    return page;
  }

  /** Starts on the page that has an entry, and returns its first. */
  private long open(long wanted) throws IOException {
    ParquetPages.Page found = pages.of(wanted);
    page = found == null ? null : decode(found);
    pageEnd = found == null ? wanted : found.first() + found.entries();
    return found == null ? wanted : found.first();
  }

  private Decoders decode(ParquetPages.Page found) throws IOException {
    DataPageHeader first = found.header().getData_page_header();
    DataPageHeaderV2 second = found.header().getData_page_header_v2();
    Encoding encoding = encoding(first == null ? second.getEncoding() : first.getEncoding());
    if (encoding.usesDictionary() && known < 0) {
      readDictionary();
    }
    ByteBuffer bytes = pages.contents(found);
    PackedIntegers repetitions =
        first == null
            ? PackedIntegers.levels(
                column.getMaxRepetitionLevel(), bytes, second.getRepetition_levels_byte_length())
            : PackedIntegers.prefixed(
                column,
                ValuesType.REPETITION_LEVEL,
                encoding(first.getRepetition_level_encoding()),
                found.entries(),
                bytes);
    PackedIntegers definitions =
        first == null
            ? PackedIntegers.levels(
                column.getMaxDefinitionLevel(), bytes, second.getDefinition_levels_byte_length())
            : PackedIntegers.prefixed(
                column,
                ValuesType.DEFINITION_LEVEL,
                encoding(first.getDefinition_level_encoding()),
                found.entries(),
                bytes);
    return encoding.usesDictionary()
        ? new Decoders(repetitions, definitions, PackedIntegers.indices(bytes), null)
        : new Decoders(repetitions, definitions, null, values(encoding, found.entries(), bytes));
  }

  private void readDictionary() throws IOException {
    ParquetPages.Page stored = pages.dictionary();
    ByteBuffer bytes = pages.contents(stored);
    known =
        Objects.checkIndex(
            stored.header().getDictionary_page_header().getNum_values(), bytes.limit() + 1);
    Values values = values(Encoding.PLAIN, known, bytes);
    if (asText) {
      texts = Stream.generate(values::text).limit(known).toArray(String[]::new);
    } else {
      numbers = buffers.dictionary(known);
      values.read(numbers, 0, known);
    }
  }

  private Values values(Encoding encoding, int entries, ByteBuffer bytes) throws IOException {
    PrimitiveType type = column.getPrimitiveType();
    if (!asText && encoding == Encoding.PLAIN) {
      if (type.getPrimitiveTypeName() == PrimitiveTypeName.DOUBLE) {
        return bytes.asDoubleBuffer()::get;
      }
      if (type.getPrimitiveTypeName() == PrimitiveTypeName.FLOAT) {
        FloatBuffer floats = bytes.asFloatBuffer();
        return (target, from, count) -> {
          for (int k = from; k < from + count; k++) {
            target[k] = floats.get();
          }
        };
      }
    }
    ValuesReader reader = encoding.getValuesReader(column, ValuesType.VALUES);
    reader.initFromPage(entries, ByteBufferInputStream.wrap(bytes.slice()));
    Optional<ToDoubleFunction<ValuesReader>> toNumber = ParquetValues.numbers(type);
    Function<ValuesReader, String> toText = ParquetValues.texts(type);
    return new Values() {
      @Override
      public void read(double[] target, int from, int count) {
        ToDoubleFunction<ValuesReader> number = toNumber.orElseThrow();
        for (int k = from; k < from + count; k++) {
          target[k] = number.applyAsDouble(reader);
        }
      }

      @Override
      public String text() {
        return toText.apply(reader);
      }
    };
  }

  private static Encoding encoding(org.apache.parquet.format.Encoding stored) {
    return Encoding.valueOf(stored.name());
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
