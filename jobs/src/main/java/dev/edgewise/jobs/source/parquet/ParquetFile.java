package dev.edgewise.jobs.source.parquet;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.Conventions;
import dev.edgewise.jobs.source.FileSlice;
import dev.edgewise.jobs.source.PandasSchema;
import dev.edgewise.jobs.source.Projection;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.jobs.source.TableFile;
import dev.edgewise.jobs.source.TypedColumns;
import dev.edgewise.jobs.storage.Storage;
import dev.edgewise.jobs.table.Format;
import java.io.EOFException;
import java.io.IOException;
import java.util.List;
import java.util.function.LongPredicate;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;

/**
 * A Parquet file, read with the decoders that Spark brings but not through Spark SQL. That saves
 * SQL's start, its rows and its plan over thousands of columns, and keeps each row's position.
 */
public final class ParquetFile implements TableFile {
  private static final String SPARK_SCHEMA = "org.apache.spark.sql.parquet.row.metadata";

  private final Storage storage;
  private final FileSlice slice;
  private final Conventions conventions;
  private final ParquetFooter footer;
  private final MessageType schema;

  public ParquetFile(Storage storage, FileSlice slice, Conventions conventions) throws IOException {
    this.conventions = conventions;
    this.storage = storage;
    this.slice = slice;
    try (FSDataInputStream in = storage.open(slice.path())) {
      footer = ParquetFooter.read(in, slice.length());
    } catch (RuntimeException | EOFException e) {
      throw damaged(slice, e);
    }
    schema = footer.schema();
  }

  /** A refusal for what the Parquet library threw on reading. */
  static Refusal damaged(FileSlice slice, Exception cause) {
    if (cause instanceof org.apache.parquet.hadoop.BadConfigurationException) {
      return new Refusal(
          slice.display()
              + " is compressed with a codec that this Spark lacks, such as Brotli or LZO. Write it"
              + " with snappy, zstd or gzip.",
          cause);
    }
    if (cause instanceof org.apache.parquet.io.ParquetDecodingException
        && String.valueOf(cause.getMessage())
            .matches("(?s).*(only supported|unsupported type|no byte stream).*")) {
      return new Refusal(
          slice.display()
              + " has an encoding that this Spark's Parquet library lacks. Write it with the"
              + " default encodings.",
          cause);
    }
    return cause instanceof Refusal refusal
        ? refusal
        : new Refusal(
            slice.display() + " is a truncated or damaged Parquet file. Copy or write it again.",
            cause);
  }

  @Override
  public Format format() {
    return Format.TYPED;
  }

  @Override
  public List<String> fields() {
    return schema.getFields().stream().map(Type::getName).toList();
  }

  @Override
  public double estimatedRows() {
    return (double) footer.rows();
  }

  @Override
  public double cells() throws IOException {
    long width = 0;
    for (String field : fields()) {
      width += ParquetArrays.fits(footer, field) ? arrayLength(field) : 1;
    }
    return estimatedRows() * (double) width;
  }

  @Override
  public Survey survey(Journal journal) throws IOException {
    TypedColumns columns = new TypedColumns();
    PandasSchema pandas = PandasSchema.of(footer.properties().get("pandas"));
    for (Type field : schema.getFields()) {
      String name = field.getName();
      if (ParquetArrays.fits(footer, name)) {
        columns.addArray(name, arrayLength(name), sparkMetadata(name));
      } else {
        columns.addScalar(name, pandas.isIndex(name) ? Column.Kind.INDEX : kind(field));
      }
    }
    return new Survey(
        pandas.named(columns.list(), conventions.reading(), slice.display(), journal), conventions);
  }

  @Override
  public Rows rows(Projection projection, boolean withEmpty) throws IOException {
    return rowsWithout(row -> false, projection);
  }

  /** The slice's rows, less those whose position in the file is deleted. */
  public Rows rowsWithout(LongPredicate deleted, Projection projection) throws IOException {
    return new ParquetRows(
        storage, slice, footer, rowAt(slice.start()), rowAt(slice.end()), projection, deleted);
  }

  private static Column.Kind kind(Type field) {

    if (!field.isPrimitive() || ParquetValues.numbers(field.asPrimitiveType()).isEmpty()) {
      return Column.Kind.TEXT;
    }
    return field.asPrimitiveType().getPrimitiveTypeName() == PrimitiveTypeName.BOOLEAN
        ? Column.Kind.BOOLEAN
        : Column.Kind.NUMBER;
  }

  /**
   * The row at which a cut at this byte falls. It moves to the edge of a row group, unless that
   * would unbalance the tasks: pandas writes a million rows as one group.
   */
  private long rowAt(long offset) {
    long row = slice.rowAt(offset, footer.rows());
    long first = 0;
    for (ParquetFooter.Group group : footer.groups()) {
      long end = first + group.rows();
      if (row < end) {
        long edge = row - first < end - row ? first : end;
        return 4 * group.bytes() > slice.span() ? row : edge;
      }
      first = end;
    }
    return first;
  }

  /** The length of the first row that is not null, from the footer where that can tell. */
  private int arrayLength(String field) throws IOException {
    for (ParquetFooter.Group group : footer.groups()) {
      List<ParquetFooter.Chunk> chunks =
          footer.leaves(field).stream().map(leaf -> group.chunks().get(leaf.position())).toList();
      ParquetFooter.Chunk values = chunks.get(chunks.size() - 1);
      boolean dense = chunks.size() == 1 || chunks.get(1).nulls() == group.rows();
      if (dense
          && values.nulls() == 0
          && group.rows() > 0
          && values.entries() % group.rows() == 0) {
        return Math.toIntExact(values.entries() / group.rows());
      }
    }
    try (FSDataInputStream in = storage.open(slice.path())) {
      for (ParquetFooter.Group group : footer.groups()) {
        ParquetArrays arrays =
            new ParquetArrays(footer, group, field, new PageBuffers(storage, in));
        for (long row = 0; row < group.rows(); row++) {
          int length = arrays.next();
          if (length > 0) {
            return length;
          }
        }
      }
      return 0;
    } catch (RuntimeException | EOFException e) {
      throw damaged(slice, e);
    }
  }

  private JsonNode sparkMetadata(String field) throws IOException {
    for (JsonNode column : metadata(SPARK_SCHEMA).path("fields")) {
      if (column.path("name").asText().equals(field)) {
        return column.path("metadata");
      }
    }
    return MissingNode.getInstance();
  }

  private JsonNode metadata(String key) throws IOException {
    String text = footer.properties().get(key);
    return text == null ? MissingNode.getInstance() : new ObjectMapper().readTree(text);
  }
}
