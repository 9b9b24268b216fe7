package dev.edgewise.jobs.source.dataset;

import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.engine.SparkEngine;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.Part;
import dev.edgewise.jobs.source.Projection;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.jobs.source.Scan;
import dev.edgewise.jobs.source.SourceTable;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.attribute.NumericAttribute;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/**
 * Hands the rows that Edgewise's own readers decode to Spark SQL, which evaluates a condition on
 * them.
 *
 * @param read the scalar columns that the run or the condition needs
 * @param arrays the elements of each array that they need
 */
record FilteredRows(SourceTable table, List<Column> read, List<List<Column>> arrays) {
  private static final long TASK_BYTES = 64 << 20;

  static FilteredRows of(SourceTable table, Query query) {
    String condition = Column.key(Objects.requireNonNull(query.where()));
    Set<String> needed = query.needed(table.columns().stream().map(Column::name).toList());
    Map<String, List<Column>> arrays = new LinkedHashMap<>();
    table.columns().stream()
        .filter(Column::isElement)
        .forEach(
            column ->
                arrays.computeIfAbsent(column.field(), field -> new ArrayList<>()).add(column));
    return new FilteredRows(
        table,
        table.columns().stream()
            .filter(
                column ->
                    !column.isElement()
                        && (needed.contains(column.name())
                            || condition.contains(Column.key(column.name()))))
            .toList(),
        List.copyOf(arrays.values()));
  }

  /** The columns stay of their kinds, and in the table's order. */
  DatasetTable.Traits traits() {
    return new DatasetTable.Traits(
        read.stream()
            .filter(column -> column.kind() != Column.Kind.LETTERS)
            .collect(Collectors.toMap(Column::name, Column::kind)),
        true,
        table);
  }

  Dataset<Row> matching(SparkSession spark, Engine engine, String condition) {
    List<Column> scalars = read.stream().filter(Column::isNumeric).toList();
    List<Column> texts = read.stream().filter(column -> !column.isNumeric()).toList();
    StructType schema =
        new StructType(
            Stream.of(
                    scalars.stream()
                        .map(
                            column ->
                                field(
                                    column.name(),
                                    column.holdsTruths()
                                        ? DataTypes.BooleanType
                                        : DataTypes.DoubleType)),
                    arrays.stream().map(FilteredRows::array),
                    texts.stream().map(column -> field(column.name(), DataTypes.StringType)))
                .flatMap(fields -> fields)
                .toArray(org.apache.spark.sql.types.StructField[]::new));
    BitSet truths = new BitSet();
    IntStream.range(0, scalars.size())
        .filter(k -> scalars.get(k).holdsTruths())
        .forEach(truths::set);
    Layout layout =
        new Layout(
            scalars.size(), truths, arrays.stream().mapToInt(List::size).toArray(), texts.size());
    Projection projection =
        new Projection(
            Stream.concat(scalars.stream(), arrays.stream().flatMap(List::stream)).toList(), texts);
    Scan scan = table.scan((int) Math.max(engine.resources().slots(), table.bytes() / TASK_BYTES));
    JavaRDD<Row> rows = SparkEngine.rdd(scan.open(engine, projection)).flatMap(layout::rows);
    Set<Column> known = Set.copyOf(read);
    Set<String> seen = new HashSet<>();
    return spark
        .createDataFrame(rows, schema)
        .where(condition)
        .select(
            table.columns().stream()
                .filter(column -> !column.isElement() || seen.add(column.field()))
                .map(
                    column ->
                        column.isElement()
                            ? Sql.column(column.field())
                            : known.contains(column)
                                ? Sql.column(column.name())
                                : functions.lit(null).cast("string").as(column.name()))
                .toArray(org.apache.spark.sql.Column[]::new));
  }

  private static org.apache.spark.sql.types.StructField field(
      String name, org.apache.spark.sql.types.DataType type) {
    return DataTypes.createStructField(name, type, true);
  }

  private static org.apache.spark.sql.types.StructField array(List<Column> elements) {
    String name = elements.get(0).field();
    Attribute[] names =
        elements.stream()
            .map(element -> NumericAttribute.defaultAttr().withName(element.name()))
            .toArray(Attribute[]::new);
    return DataTypes.createStructField(
        name,
        DataTypes.createArrayType(DataTypes.DoubleType),
        true,
        new AttributeGroup(name, names).toMetadata());
  }

  /** How a row's numbers and texts become cells. A missing value is null. */
  private record Layout(int scalars, BitSet truths, int[] lengths, int texts)
      implements Serializable {
    Iterator<Row> rows(Part part) throws IOException {
      Rows rows = part.open();
      org.apache.spark.TaskContext.get()
          .addTaskCompletionListener(
              (org.apache.spark.util.TaskCompletionListener) task -> close(rows));
      return Stream.generate(() -> next(rows))
          .takeWhile(Optional::isPresent)
          .map(Optional::orElseThrow)
          .iterator();
    }

    private Optional<Row> next(Rows rows) {
      try {
        if (!rows.next()) {
          return Optional.empty();
        }
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      double[] numbers = rows.numbers();
      Object[] cells = new Object[scalars + lengths.length + texts];
      for (int k = 0; k < scalars; k++) {
        cells[k] =
            Double.isNaN(numbers[k])
                ? null
                : truths.get(k) ? (Object) (numbers[k] != 0) : (Object) numbers[k];
      }
      for (int k = 0, from = scalars; k < lengths.length; from += lengths[k++]) {
        cells[scalars + k] = Arrays.copyOfRange(numbers, from, from + lengths[k]);
      }
      for (int k = 0; k < texts; k++) {
        cells[scalars + lengths.length + k] = rows.text(k).isEmpty() ? null : rows.text(k);
      }
      return Optional.of(RowFactory.create(cells));
    }

    private static void close(Rows rows) {
      try {
        rows.close();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }
}
