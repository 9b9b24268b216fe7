package dev.edgewise.jobs.source.arrow;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.Contents;
import dev.edgewise.jobs.source.Conventions;
import dev.edgewise.jobs.source.FileSlice;
import dev.edgewise.jobs.source.PandasSchema;
import dev.edgewise.jobs.source.Projection;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.jobs.source.TableFile;
import dev.edgewise.jobs.source.TypedColumns;
import dev.edgewise.jobs.storage.ReadChannel;
import dev.edgewise.jobs.table.Format;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.memory.RootAllocator;
import org.apache.arrow.vector.BaseIntVector;
import org.apache.arrow.vector.FieldVector;
import org.apache.arrow.vector.ValueVector;
import org.apache.arrow.vector.VectorLoader;
import org.apache.arrow.vector.VectorSchemaRoot;
import org.apache.arrow.vector.ipc.ArrowFileReader;
import org.apache.arrow.vector.ipc.message.ArrowBlock;
import org.apache.arrow.vector.ipc.message.ArrowDictionaryBatch;
import org.apache.arrow.vector.types.pojo.Field;
import org.apache.arrow.vector.types.pojo.Schema;

/** An Arrow or Feather file. A task reads the batches that start in its slice. */
public final class ArrowFile implements TableFile {
  private final Contents contents;
  private final Conventions conventions;
  private final Schema schema;
  private final List<ArrowBlock> batches;
  private double estimatedRows = Double.NaN;

  public ArrowFile(Contents contents, Conventions conventions) throws IOException {
    this.contents = contents;
    this.conventions = conventions;
    try (Opened file = new Opened()) {
      schema = file.reader.getVectorSchemaRoot().getSchema();
      batches = file.reader.getRecordBlocks();
    } catch (RuntimeException | IOException e) {
      throw damaged(e);
    }
  }

  @Override
  public Format format() {
    return Format.TYPED;
  }

  @Override
  public List<String> fields() {
    return schema.getFields().stream().map(Field::getName).toList();
  }

  @Override
  public Survey survey(Journal journal) throws IOException {
    PandasSchema pandas = PandasSchema.of(schema.getCustomMetadata().get("pandas"));
    TypedColumns columns = new TypedColumns();
    for (Field field : schema.getFields()) {
      columns.addScalar(
          field.getName(),
          pandas.isIndex(field.getName())
              ? Column.Kind.INDEX
              : field.getDictionary() != null ? Column.Kind.TEXT : ArrowValues.kind(field));
    }
    return new Survey(
        pandas.named(columns.list(), conventions.reading(), contents.name(), journal), conventions);
  }

  /** From the first batch that has rows, since the footer counts none. */
  @Override
  public double estimatedRows() {
    if (Double.isNaN(estimatedRows)) {
      estimatedRows = 0;
      try (Opened file = new Opened()) {
        for (int k = 0; k < batches.size() && estimatedRows == 0; k++) {
          estimatedRows =
              file.load(batches.get(k))
                  * (double) batches.stream().mapToLong(ArrowBlock::getBodyLength).sum()
                  / (double) Math.max(1, batches.get(k).getBodyLength());
        }
      } catch (RuntimeException | IOException e) {
        throw damaged(e);
      }
    }
    return estimatedRows;
  }

  @Override
  public Rows rows(Projection projection, boolean withEmpty) throws IOException {
    return new ArrowRows(projection);
  }

  private Refusal damaged(Exception cause) {
    return cause instanceof Refusal refusal
        ? refusal
        : new Refusal(
            contents.name()
                + " is a truncated or damaged Arrow file, or has a type that this Spark's Arrow"
                + " lacks. Write it again, or as Parquet.",
            cause);
  }

  /** The library's own, in Spark 3.5, does not expand dictionaries. */
  private static final class Reader extends ArrowFileReader {
    Reader(ReadChannel file, BufferAllocator memory) {
      super(file, memory, new ArrowCodec.Codecs());
    }

    @Override
    protected void loadDictionary(ArrowDictionaryBatch batch) {
      try (batch) {
        if (batch.isDelta()) {
          throw new IllegalArgumentException("a dictionary grows between batches");
        }
        FieldVector values =
            Objects.requireNonNull(dictionaries.get(batch.getDictionaryId())).getVector();
        new VectorLoader(
                new VectorSchemaRoot(List.of(values.getField()), List.of(values), 0),
                new ArrowCodec.Codecs())
            .load(batch.getDictionary());
      }
    }
  }

  /** A reader with the memory that it allocates beside the heap. */
  private final class Opened implements Closeable {
    private final BufferAllocator memory = new RootAllocator(Runtime.getRuntime().maxMemory());
    private final ArrowFileReader reader;

    Opened() throws IOException {
      FileSlice slice = contents.slice();
      reader =
          new Reader(new ReadChannel(contents.storage(), slice.path(), slice.length()), memory);
    }

    /** Returns the batch's number of rows. */
    int load(ArrowBlock batch) throws IOException {
      reader.loadRecordBatch(batch);
      return reader.getVectorSchemaRoot().getRowCount();
    }

    @Override
    public void close() throws IOException {
      reader.close();
      // A read that failed may have left buffers, and its own failure says more.
      if (memory.getAllocatedMemory() == 0) {
        memory.close();
      }
    }
  }

  private final class ArrowRows implements Rows {
    private final Opened file = new Opened();
    private final Projection projection;
    private final FieldVector[] numberVectors;
    private final FieldVector[] textVectors;
    private final double[] numbers;
    private final String[] texts;
    private int batch = -1;
    private int size;
    private int row;

    ArrowRows(Projection projection) throws IOException {
      this.projection = projection;
      numberVectors = vectors(projection.numbers());
      textVectors = vectors(projection.texts());
      numbers = new double[numberVectors.length];
      texts = new String[textVectors.length];
      for (int k = 0; k < numbers.length; k++) {
        Field field = numberVectors[k].getField();
        if (field.getDictionary() != null || ArrowValues.kind(field) == Column.Kind.TEXT) {
          file.close();
          throw TypedColumns.wrongType(contents.name(), projection.numbers().get(k), true);
        }
      }
    }

    private FieldVector[] vectors(List<Column> columns) throws IOException {
      FieldVector[] vectors = new FieldVector[columns.size()];
      for (int k = 0; k < vectors.length; k++) {
        vectors[k] = file.reader.getVectorSchemaRoot().getVector(columns.get(k).field());
      }
      return vectors;
    }

    @Override
    public boolean next() throws IOException {
      try {
        for (row++; row >= size; row = 0) {
          if (++batch >= batches.size()
              || batches.get(batch).getOffset() >= contents.slice().end()) {
            return false;
          }
          size =
              batches.get(batch).getOffset() < contents.slice().start()
                  ? 0
                  : file.load(batches.get(batch));
        }
        for (int k = 0; k < numbers.length; k++) {
          numbers[k] =
              numberVectors[k].isNull(row) ? Double.NaN : ArrowValues.number(numberVectors[k], row);
        }
        for (int k = 0; k < texts.length; k++) {
          texts[k] = textVectors[k].isNull(row) ? "" : decoded(textVectors[k]);
        }
      } catch (RuntimeException | IOException e) {
        throw damaged(e);
      }
      TypedColumns.checkFinite(this, projection.numbers());
      return true;
    }

    private String decoded(FieldVector vector) throws IOException {
      if (vector.getField().getDictionary() == null) {
        return ArrowValues.text(vector, row);
      }
      ValueVector dictionary =
          file.reader.lookup(vector.getField().getDictionary().getId()).getVector();
      int at = (int) ((BaseIntVector) vector).getValueAsLong(row);
      return dictionary.isNull(at) ? "" : ArrowValues.text(dictionary, at);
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
      return contents.name()
          + (batches.size() > 1 ? ", batch " + (batch + 1) : "")
          + ", row "
          + (row + 1);
    }

    @Override
    public void close() throws IOException {
      file.close();
    }
  }
}
