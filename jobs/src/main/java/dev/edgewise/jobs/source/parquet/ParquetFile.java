package dev.edgewise.jobs.source.parquet;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.Conventions;
import dev.edgewise.jobs.source.FileSlice;
import dev.edgewise.jobs.source.Projection;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.jobs.source.TableFile;
import dev.edgewise.jobs.source.TypedColumns;
import dev.edgewise.jobs.storage.Storage;
import dev.edgewise.jobs.table.Format;
import java.io.EOFException;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.parquet.HadoopReadOptions;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.metadata.BlockMetaData;
import org.apache.parquet.hadoop.metadata.ColumnChunkMetaData;
import org.apache.parquet.hadoop.metadata.ParquetMetadata;
import org.apache.parquet.hadoop.util.HadoopStreams;
import org.apache.parquet.io.InputFile;
import org.apache.parquet.io.SeekableInputStream;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;

/**
 * A Parquet file, read with the Parquet library that Spark brings but not through Spark SQL. That
 * saves SQL's start, its rows and its plan over thousands of columns, and keeps each row's
 * position.
 */
public final class ParquetFile implements TableFile {
  private static final String SPARK_SCHEMA = "org.apache.spark.sql.parquet.row.metadata";

  private final Storage storage;
  private final FileSlice slice;
  private final Conventions conventions;
  private final ParquetMetadata footer;
  private final MessageType schema;

  public ParquetFile(Storage storage, FileSlice slice, Conventions conventions) throws IOException {
    this.conventions = conventions;
    this.storage = storage;
    this.slice = slice;
    try (ParquetFileReader reader = open(storage, slice)) {
      footer = reader.getFooter();
    }
    schema = footer.getFileMetaData().getSchema();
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
    return cause instanceof Refusal refusal
        ? refusal
        : new Refusal(
            slice.display() + " is a truncated or damaged Parquet file. Copy or write it again.",
            cause);
  }

  @Override
  public Format format() {
    return Format.PARQUET;
  }

  @Override
  public List<String> fields() {
    return schema.getFields().stream().map(Type::getName).toList();
  }

  @Override
  public double estimatedRows() {
    return (double) footer.getBlocks().stream().mapToLong(BlockMetaData::getRowCount).sum();
  }

  @Override
  public Survey survey(Journal journal) throws IOException {
    TypedColumns columns = new TypedColumns();
    Set<String> index = new HashSet<>();
    metadata("pandas").path("index_columns").forEach(name -> index.add(name.asText()));
    for (Type field : schema.getFields()) {
      String name = field.getName();
      if (ParquetArrays.fits(schema, name)) {
        columns.addArray(name, arrayLength(name), sparkMetadata(name));
      } else {
        columns.addScalar(name, index.contains(name) ? Column.Kind.INDEX : kind(field));
      }
    }
    return new Survey(columns.list(), conventions);
  }

  @Override
  public Rows rows(Projection projection, boolean withEmpty) throws IOException {
    return new ParquetRows(
        open(storage, slice), slice, rowAt(slice.start()), rowAt(slice.end()), projection);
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
    double rows = estimatedRows();
    long row = Math.round(rows * ((double) offset / slice.length()));
    long first = 0;
    for (BlockMetaData group : footer.getBlocks()) {
      long end = first + group.getRowCount();
      if (row < end) {
        long edge = row - first < end - row ? first : end;
        return 4 * group.getCompressedSize() > slice.span() ? row : edge;
      }
      first = end;
    }
    return first;
  }

  /** The length of the first row that is not null, from the footer where that can tell. */
  private int arrayLength(String field) throws IOException {
    for (BlockMetaData group : footer.getBlocks()) {
      List<ColumnChunkMetaData> chunks =
          group.getColumns().stream()
              .filter(chunk -> chunk.getPath().toArray()[0].equals(field))
              .toList();
      ColumnChunkMetaData values = chunks.get(chunks.size() - 1);
      boolean dense = chunks.size() == 1 || nulls(chunks.get(1)) == group.getRowCount();
      if (dense
          && nulls(values) == 0
          && group.getRowCount() > 0
          && values.getValueCount() % group.getRowCount() == 0) {
        return Math.toIntExact(values.getValueCount() / group.getRowCount());
      }
    }
    try (ParquetFileReader reader = open(storage, slice)) {
      reader.setRequestedSchema(new MessageType(schema.getName(), schema.getType(field)));
      for (PageReadStore group = reader.readNextRowGroup();
          group != null;
          group = reader.readNextRowGroup()) {
        ParquetArrays arrays = new ParquetArrays(group, schema, field);
        for (long row = 0; row < group.getRowCount(); row++) {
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

  private static long nulls(ColumnChunkMetaData chunk) {
    return chunk.getStatistics() == null ? -1 : chunk.getStatistics().getNumNulls();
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
    return new ObjectMapper()
        .readTree(footer.getFileMetaData().getKeyValueMetaData().getOrDefault(key, "{}"));
  }

  private static ParquetFileReader open(Storage storage, FileSlice slice) throws IOException {
    InputFile file =
        new InputFile() {
          @Override
          public long getLength() {
            return slice.length();
          }

          @Override
          public SeekableInputStream newStream() throws IOException {
            return HadoopStreams.wrap(storage.open(slice.path()));
          }
        };
    try {
      return ParquetFileReader.open(
          file,
          HadoopReadOptions.builder(storage.configuration(), slice.path())
              .usePageChecksumVerification(true)
              .build());
    } catch (RuntimeException | EOFException e) {
      throw damaged(slice, e);
    }
  }
}
