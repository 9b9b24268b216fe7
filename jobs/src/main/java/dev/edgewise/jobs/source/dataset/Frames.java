package dev.edgewise.jobs.source.dataset;

import dev.edgewise.jobs.engine.SparkEngine;
import dev.edgewise.jobs.table.DistributedTable;
import dev.edgewise.jobs.table.Field;
import dev.edgewise.jobs.table.RowBatch;
import dev.edgewise.jobs.table.Table;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.attribute.NumericAttribute;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** Converts between a result's tables and data sets with the schema that Parquet gives them. */
public final class Frames {
  private static final Map<Field.Type, DataType> TYPES =
      Map.of(
          Field.Type.TEXT, DataTypes.StringType,
          Field.Type.NUMBER, DataTypes.DoubleType,
          Field.Type.INTEGER, DataTypes.LongType,
          Field.Type.BOOLEAN, DataTypes.BooleanType);

  private Frames() {}

  public static Dataset<Row> of(SparkSession spark, Table table) throws IOException {
    List<RowBatch> batches = RowBatch.of(table);
    return of(
        spark,
        table.fields(),
        JavaSparkContext.fromSparkContext(spark.sparkContext())
            .parallelize(batches, batches.size()));
  }

  public static Dataset<Row> of(SparkSession spark, DistributedTable<?> table) {
    return of(spark, table.fields(), SparkEngine.rdd(RowBatch.of(table)).flatMap(List::iterator));
  }

  private static Dataset<Row> of(
      SparkSession spark, List<Field> fields, JavaRDD<RowBatch> batches) {
    StructType schema = new StructType();
    List<Field.Type> scalars = new ArrayList<>();
    List<Attribute> elements = new ArrayList<>();
    for (Field field : fields) {
      if (field.type() == Field.Type.ELEMENT) {
        elements.add(NumericAttribute.defaultAttr().withName(field.name()));
      } else {
        scalars.add(field.type());
        schema = schema.add(field.name(), TYPES.get(field.type()));
      }
    }
    if (!elements.isEmpty()) {
      schema =
          schema.add(
              "values",
              DataTypes.createArrayType(DataTypes.DoubleType),
              true,
              new AttributeGroup("values", elements.toArray(Attribute[]::new)).toMetadata());
    }
    return spark.createDataFrame(
        batches.flatMap(
            batch ->
                IntStream.range(0, batch.size()).mapToObj(k -> row(batch, k, scalars)).iterator()),
        schema);
  }

  private static Row row(RowBatch batch, int index, List<Field.Type> scalars) {
    int start = index * batch.width();
    Object[] cells = new Object[Math.min(batch.width(), scalars.size() + 1)];
    for (int k = 0; k < cells.length; k++) {
      double number = batch.numbers()[start + k];
      cells[k] =
          switch (k < scalars.size() ? scalars.get(k) : Field.Type.ELEMENT) {
            case TEXT -> batch.texts()[start + k];
            case NUMBER -> number;
            case INTEGER -> (long) number;
            case BOOLEAN -> number != 0;
            case ELEMENT -> Arrays.copyOfRange(batch.numbers(), start + k, start + batch.width());
          };
    }
    return RowFactory.create(cells);
  }

  /** Brings a stored table to the driver, unless it has a column that is not a scalar. */
  public static Optional<Table> collect(String name, Dataset<Row> data) {
    List<Field> fields = new ArrayList<>();
    for (StructField column : data.schema().fields()) {
      TYPES.forEach(
          (type, stored) -> {
            if (stored.equals(column.dataType())) {
              fields.add(new Field(column.name(), type));
            }
          });
    }
    if (fields.size() < data.columns().length) {
      return Optional.empty();
    }
    List<Row> rows = data.collectAsList();
    Table.Filler filler =
        (index, row) -> {
          for (int k = 0; k < fields.size(); k++) {
            Object cell = rows.get(index).get(k);
            if (cell instanceof String text) {
              row.texts()[k] = text;
            } else {
              row.numbers()[k] =
                  cell instanceof Number number ? number.doubleValue() : cell.equals(true) ? 1 : 0;
            }
          }
        };
    return Optional.of(new Table(name, fields, rows.size(), filler));
  }
}
