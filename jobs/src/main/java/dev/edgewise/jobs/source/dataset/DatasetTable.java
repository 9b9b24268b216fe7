package dev.edgewise.jobs.source.dataset;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.Reading;
import dev.edgewise.jobs.source.Scan;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.source.TypedColumns;
import dev.edgewise.jobs.storage.Checksum;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;

/**
 * A Dataset as a table, with the columns and cells that it would have as a Parquet file.
 *
 * <p>It is evaluated once, when its rows or columns are first asked for, and its rows then stay in
 * Spark's storage until the table is closed. So every pass sees the same rows in the same order,
 * even if the Dataset is not deterministic. The Dataset's own caching is used, and is not changed.
 */
public final class DatasetTable implements SourceTable, Closeable {
  private final String name;
  private final Dataset<Row> data;
  private final Engine engine;
  private final Traits traits;
  private @Nullable JavaRDD<byte[]> blocks;
  private @Nullable BlockIndex index;
  private @Nullable List<Column> columns;
  private boolean closed;

  /**
   * What the schema does not say.
   *
   * @param kinds of the fields whose type does not decide theirs
   * @param ordered whether the rows come in the order in which they were written or sorted
   * @param origin the table of Edgewise's own readers that they are taken from
   */
  record Traits(Map<String, Column.Kind> kinds, boolean ordered, @Nullable SourceTable origin) {}

  private DatasetTable(String name, Dataset<Row> data, Engine engine, Traits traits) {
    this.traits = traits;
    this.name = name;
    this.data = data;
    this.engine = engine;
  }

  /** The engine must run on the Dataset's Spark context. */
  public static DatasetTable of(String name, Dataset<Row> data, Engine engine) {
    return of(name, data, engine, new Traits(Map.of(), true, null));
  }

  static DatasetTable of(String name, Dataset<Row> data, Engine engine, Traits traits) {
    Column.checkDistinct(
        Arrays.stream(data.columns()).map(field -> Column.scalar(field, Column.Kind.TEXT)).toList(),
        name);
    return new DatasetTable(name, data, engine, traits);
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public List<Column> columns() {
    if (columns == null) {
      TypedColumns found = new TypedColumns();
      StructType schema = data.schema();
      for (int k = 0; k < schema.fields().length; k++) {
        StructField field = schema.fields()[k];
        if (ArrayField.of(schema, k).isPresent()) {
          found.addArray(field.name(), index().lengths()[k], metadata(field));
        } else {
          found.addScalar(
              field.name(),
              traits.kinds.getOrDefault(
                  field.name(), SqlValues.kind(SqlValues.stored(field.dataType()))));
        }
      }
      Column.checkDistinct(found.list(), name);
      columns = found.list();
    }
    return columns;
  }

  @Override
  public double estimatedRows() {
    return (double) index().rows();
  }

  @Override
  public long bytes() {
    return index().blocks().stream().mapToLong(BlockIndex.Entry::bytes).sum();
  }

  @Override
  public Scan scan(int mostParts) {
    return new BlockScan(name, data.schema(), blocks(), index().ranges(mostParts));
  }

  @Override
  public Reading reading() {
    return traits.origin == null ? Reading.DETECTED : traits.origin.reading();
  }

  @Override
  public boolean hasHeader() {
    return traits.origin == null || traits.origin.hasHeader();
  }

  @Override
  public boolean isTurned() {
    return traits.origin != null && traits.origin.isTurned();
  }

  @Override
  public void checkOrder(Journal journal) {
    if (!traits.ordered) {
      throw new Refusal(
          "the rows of "
              + name
              + " come in no set order, and this needs that of time. Add --time-column, or use"
              + " --sql with ORDER BY.");
    }
    if (traits.origin != null) {
      traits.origin.checkOrder(journal);
    }
  }

  /** The same for the same columns and rows, in any order. */
  public String checksum() {
    return Checksum.of(List.of(data.columns()) + " " + index().rows() + " " + index().digest());
  }

  /** Frees the stored rows. */
  @Override
  public void close() {
    closed = true;
    if (blocks != null) {
      blocks.unpersist(false);
    }
  }

  private JavaRDD<byte[]> blocks() {
    if (closed) {
      throw new IllegalStateException(name + " is closed");
    }
    if (blocks == null) {
      StructType schema = data.schema();
      // A new plan sees what was cached since the Dataset last ran, and leaves its own plan alone.
      JavaRDD<InternalRow> rows = data.select("*").queryExecution().toRdd().toJavaRDD();
      // An empty Dataset may have no partition at all.
      blocks =
          (rows.getNumPartitions() == 0
                  ? JavaSparkContext.fromSparkContext(rows.context())
                      .<byte[]>parallelize(List.of(), 1)
                  : rows.mapPartitions(own -> Block.pack(own, schema)))
              .setName("Edgewise: " + name)
              .persist(StorageLevel.MEMORY_AND_DISK());
    }
    return blocks;
  }

  private BlockIndex index() {
    if (index == null) {
      StructType schema = data.schema();
      index =
          BlockIndex.join(
              BlockScan.partitions(engine, blocks())
                  .map((partition, stored) -> BlockIndex.of(partition, stored, schema))
                  .collect("reading " + name));
    }
    return index;
  }

  private static JsonNode metadata(StructField field) {
    try {
      return new ObjectMapper().readTree(field.metadata().json());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
