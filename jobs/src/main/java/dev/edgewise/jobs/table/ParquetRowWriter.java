package dev.edgewise.jobs.table;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.edgewise.jobs.storage.Storage;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.api.WriteSupport;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.hadoop.util.HadoopStreams;
import org.apache.parquet.io.OutputFile;
import org.apache.parquet.io.PositionOutputStream;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.io.api.RecordConsumer;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;
import org.apache.parquet.schema.Types;
import org.jspecify.annotations.Nullable;

/** One Parquet file, compressed with Snappy. */
final class ParquetRowWriter implements RowWriter {
  private static final String SPARK_SCHEMA = "org.apache.spark.sql.parquet.row.metadata";
  private static final String ARRAY = "values";

  private final ParquetWriter<Row> writer;

  ParquetRowWriter(Storage storage, Path file, List<Field> fields) throws IOException {
    Builder builder =
        new Builder(new Target(storage, file), fields)
            .withConf(storage.configuration())
            .withCompressionCodec(CompressionCodecName.SNAPPY)
            .withDictionaryEncoding(false);
    for (Field field : fields) {
      if (field.type() == Field.Type.TEXT) {
        builder.withDictionaryEncoding(field.name(), true);
      }
    }
    writer = builder.build();
  }

  @Override
  public void write(Row row) throws IOException {
    writer.write(row);
  }

  @Override
  public void close() throws IOException {
    writer.close();
  }

  private record Target(Storage storage, Path file) implements OutputFile {
    @Override
    public PositionOutputStream create(long blockSize) throws IOException {
      return HadoopStreams.wrap(storage.create(file));
    }

    @Override
    public PositionOutputStream createOrOverwrite(long blockSize) throws IOException {
      return create(blockSize);
    }

    @Override
    public boolean supportsBlockSize() {
      return false;
    }

    @Override
    public long defaultBlockSize() {
      return 0;
    }
  }

  private static final class Builder extends ParquetWriter.Builder<Row, Builder> {
    private final List<Field> fields;

    Builder(OutputFile file, List<Field> fields) {
      super(file);
      this.fields = fields;
    }

    @Override
    protected Builder self() {
      return this;
    }

    @Override
    @SuppressWarnings("deprecation") // Spark 3.5's Parquet has no other.
    protected WriteSupport<Row> getWriteSupport(Configuration configuration) {
      return new Cells(fields);
    }
  }

  private static final class Cells extends WriteSupport<Row> {
    private final List<Field> fields;
    private final int scalars;
    private @Nullable RecordConsumer consumer;

    Cells(List<Field> fields) {
      this.fields = fields;
      scalars = (int) fields.stream().filter(field -> field.type() != Field.Type.ELEMENT).count();
    }

    @Override
    @SuppressWarnings("deprecation") // Spark 3.5's Parquet has no other.
    public WriteContext init(Configuration configuration) {
      return new WriteContext(
          new MessageType(
              "edgewise", fields.stream().limit(scalars + 1L).map(Cells::type).toList()),
          scalars == fields.size() ? Map.of() : Map.of(SPARK_SCHEMA, sparkSchema()));
    }

    @Override
    public void prepareForWrite(RecordConsumer target) {
      consumer = target;
    }

    @Override
    public void write(Row row) {
      RecordConsumer out = Objects.requireNonNull(consumer);
      out.startMessage();
      for (int k = 0; k <= scalars && k < fields.size(); k++) {
        Field field = fields.get(k);
        String name = k == scalars ? ARRAY : field.name();
        out.startField(name, k);
        switch (field.type()) {
          case TEXT -> out.addBinary(Binary.fromString(row.texts()[k]));
          case NUMBER -> out.addDouble(row.numbers()[k]);
          case ELEMENT ->
              Arrays.stream(row.numbers(), scalars, fields.size()).forEach(out::addDouble);
          case INTEGER -> out.addLong((long) row.numbers()[k]);
          case BOOLEAN -> out.addBoolean(row.numbers()[k] != 0);
        }
        out.endField(name, k);
      }
      out.endMessage();
    }

    /**
     * The schema as Spark stores it, with the elements' names where Spark ML keeps those of a
     * vector.
     */
    private String sparkSchema() {
      com.fasterxml.jackson.databind.node.ObjectNode schema =
          new ObjectMapper().createObjectNode().put("type", "struct");
      com.fasterxml.jackson.databind.node.ArrayNode columns = schema.putArray("fields");
      for (Field field : fields.subList(0, scalars)) {
        String type =
            switch (field.type()) {
              case TEXT -> "string";
              case NUMBER, ELEMENT -> "double";
              case INTEGER -> "long";
              case BOOLEAN -> "boolean";
            };
        columns
            .addObject()
            .put("name", field.name())
            .put("type", type)
            .put("nullable", false)
            .putObject("metadata");
      }
      com.fasterxml.jackson.databind.node.ObjectNode array =
          columns.addObject().put("name", ARRAY).put("nullable", false);
      array
          .putObject("type")
          .put("type", "array")
          .put("elementType", "double")
          .put("containsNull", false);
      com.fasterxml.jackson.databind.node.ArrayNode names =
          array
              .putObject("metadata")
              .putObject("ml_attr")
              .put("num_attrs", fields.size() - scalars)
              .putObject("attrs")
              .putArray("numeric");
      IntStream.range(scalars, fields.size())
          .forEach(
              k -> names.addObject().put("idx", k - scalars).put("name", fields.get(k).name()));
      return schema.toString();
    }

    private static Type type(Field field) {
      return switch (field.type()) {
        case TEXT ->
            Types.required(PrimitiveTypeName.BINARY)
                .as(LogicalTypeAnnotation.stringType())
                .named(field.name());
        case NUMBER -> Types.required(PrimitiveTypeName.DOUBLE).named(field.name());
        case ELEMENT -> Types.repeated(PrimitiveTypeName.DOUBLE).named(ARRAY);
        case INTEGER -> Types.required(PrimitiveTypeName.INT64).named(field.name());
        case BOOLEAN -> Types.required(PrimitiveTypeName.BOOLEAN).named(field.name());
      };
    }
  }
}
