package dev.edgewise.jobs.source.parquet;

import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.lang.ref.SoftReference;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.CompressionCodec;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.format.Util;
import org.apache.parquet.format.converter.ParquetMetadataConverter;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType;
import org.jspecify.annotations.Nullable;

/**
 * What a Parquet file says of itself.
 *
 * @param leaves the primitive columns of each field
 */
record ParquetFooter(
    MessageType schema,
    Map<String, List<Leaf>> leaves,
    Map<String, String> properties,
    List<ParquetFooter.Group> groups) {
  /** The footer's length and the magic word. */
  private static final int TRAILER = 8;

  /** The field id that stands for FLOAT16 where the library has no such type, as in Spark 3.5. */
  private static final int HALF = -16;

  /** A wide file's footer takes long to parse, and the driver and each task need the same one. */
  private static SoftReference<@Nullable Parsed> latest = new SoftReference<>(null);

  /** A primitive column, and its position among a row group's chunks. */
  record Leaf(ColumnDescriptor column, int position) {}

  /** A row group. */
  record Group(long rows, List<Chunk> chunks) {
    long bytes() {
      return chunks.stream().mapToLong(Chunk::bytes).sum();
    }
  }

  /** A leaf's pages in one row group. Its nulls are -1 if they were not counted. */
  record Chunk(long start, long bytes, CompressionCodec codec, long entries, long nulls) {}

  private record Parsed(byte[] bytes, ParquetFooter footer) {}

  static ParquetFooter read(FSDataInputStream in, long length) throws IOException {
    ByteBuffer trailer = ByteBuffer.allocate(TRAILER).order(ByteOrder.LITTLE_ENDIAN);
    in.readFully(length - TRAILER, trailer.array());
    int size = trailer.getInt();
    if (!StandardCharsets.ISO_8859_1.decode(trailer).toString().equals("PAR1")
        || size < 0
        || size > length - TRAILER) {
      throw new EOFException("the file does not end in a footer");
    }
    byte[] bytes = new byte[size];
    in.readFully(length - TRAILER - size, bytes);
    Parsed parsed = latest.get();
    if (parsed == null || !Arrays.equals(parsed.bytes, bytes)) {
      parsed = new Parsed(bytes, parse(bytes));
      latest = new SoftReference<>(parsed);
    }
    return parsed.footer;
  }

  static boolean isHalf(PrimitiveType type) {
    return String.valueOf(type.getLogicalTypeAnnotation()).equals("FLOAT16")
        || (type.getId() != null && type.getId().intValue() == HALF);
  }

  List<Leaf> leaves(String field) {
    return leaves.getOrDefault(field, List.of());
  }

  long rows() {
    return groups.stream().mapToLong(Group::rows).sum();
  }

  private static ParquetFooter parse(byte[] bytes) throws EOFException {
    try {
      FileMetaData stored = Util.readFileMetaData(new ByteArrayInputStream(bytes));
      List<Group> groups = stored.getRow_groups().stream().map(ParquetFooter::group).toList();
      for (org.apache.parquet.format.SchemaElement element : stored.getSchema()) {
        // The library fails on a type that is newer than it is.
        if (element.isSetLogicalType() && element.getLogicalType().getSetField() == null) {
          element.unsetLogicalType();
          if (element.getType_length() == Short.BYTES) {
            element.setField_id(HALF);
          }
        }
      }
      // The library would convert each chunk's statistics, which takes longer than all the rest.
      org.apache.parquet.hadoop.metadata.FileMetaData file =
          new ParquetMetadataConverter()
              .fromParquetMetadata(stored.setRow_groups(List.of()))
              .getFileMetaData();
      Map<String, List<Leaf>> leaves = new HashMap<>();
      int position = 0;
      for (ColumnDescriptor column : file.getSchema().getColumns()) {
        leaves
            .computeIfAbsent(column.getPath()[0], field -> new ArrayList<>())
            .add(new Leaf(column, position++));
      }
      return new ParquetFooter(file.getSchema(), leaves, file.getKeyValueMetaData(), groups);
    } catch (IOException e) {
      throw ParquetPages.malformed(e);
    }
  }

  private static Group group(RowGroup stored) {
    return new Group(
        stored.getNum_rows(),
        stored.getColumns().stream().map(chunk -> chunk(chunk.getMeta_data())).toList());
  }

  private static Chunk chunk(ColumnMetaData stored) {
    long dictionary = stored.getDictionary_page_offset();
    long data = stored.getData_page_offset();
    return new Chunk(
        dictionary > 0 && dictionary < data ? dictionary : data,
        stored.getTotal_compressed_size(),
        stored.getCodec(),
        stored.getNum_values(),
        stored.isSetStatistics() && stored.getStatistics().isSetNull_count()
            ? stored.getStatistics().getNull_count()
            : -1);
  }
}
