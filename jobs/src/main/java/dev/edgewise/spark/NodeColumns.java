package dev.edgewise.spark;

import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.fit.Method;
import dev.edgewise.jobs.signals.Covariates;
import dev.edgewise.jobs.workflows.learn.Methods;
import dev.edgewise.jobs.workflows.library.FitRequest;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.linalg.Vectors;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** Finds the nodes among the columns of a data set, or among the elements of one. */
final class NodeColumns {
  private NodeColumns() {}

  /**
   * The column of the signals, those that the options name, and for a series the text and dates, by
   * which a wrong order is noticed. The others, such as an assembler's inputs, would be stored for
   * nothing.
   */
  static Dataset<Row> needed(Dataset<Row> rows, String vector, FitRequest request) {
    boolean series = Methods.named(request.method()).is(Method.OnSeries.class);
    Map<String, @Nullable Object> options = request.values().spelled();
    Set<String> named =
        options.entrySet().stream()
            .filter(option -> option.getKey().matches(".*-column|exclude|covariates"))
            .map(Map.Entry::getValue)
            .flatMap(
                value -> value instanceof List<?> items ? items.stream() : Stream.ofNullable(value))
            .map(name -> name.toString().replace("\\,", ","))
            .flatMap(name -> Stream.of(name, Covariates.column(name)))
            .map(dev.edgewise.jobs.source.Column::key)
            .collect(Collectors.toSet());
    Predicate<StructField> wanted =
        field ->
            field.name().equals(vector)
                || named.contains(dev.edgewise.jobs.source.Column.key(field.name()))
                || (series && field.dataType().typeName().matches("string|date|timestamp.*"))
                || (options.get("exogenous-prefix") instanceof String prefix
                    && field.name().startsWith(prefix))
                || (!"samples".equals(options.get("layout"))
                    && !field.dataType().equals(SQLDataTypes.VectorType()));
    return rows.select(
        Arrays.stream(rows.schema().fields())
            .filter(wanted)
            .map(field -> column(field.name()))
            .toArray(Column[]::new));
  }

  /**
   * The product of a matrix with each row's values at the nodes, which are elements of a vector if
   * one is named.
   */
  static Column shifted(
      StructType schema, @Nullable String vector, List<String> nodes, SparseRows matrix) {
    Map<String, Integer> named = new HashMap<>();
    if (vector == null) {
      Arrays.stream(schema.fieldNames()).forEach(name -> named.put(name, named.size()));
    } else {
      named.putAll(attributes(schema.apply(vector)));
    }
    Pattern numbered = Pattern.compile(Pattern.quote(vector + "_") + "(\\d{1,9})");
    int[] positions =
        nodes.stream()
            .mapToInt(
                node -> {
                  Matcher element = numbered.matcher(node);
                  return named.getOrDefault(
                      node, element.matches() ? Integer.parseInt(element.group(1)) : -1);
                })
            .toArray();
    List<String> lacking =
        IntStream.range(0, positions.length)
            .filter(k -> positions[k] < 0)
            .mapToObj(nodes::get)
            .toList();
    if (!lacking.isEmpty()) {
      throw new IllegalArgumentException(
          "the data set has no values for the nodes " + Words.names(lacking) + ".");
    }
    Column values =
        vector == null
            ? functions.array(
                nodes.stream().map(node -> column(node).cast("double")).toArray(Column[]::new))
            : schema.apply(vector).dataType() instanceof ArrayType
                ? column(vector).cast("array<double>")
                : org.apache.spark.ml.functions.vector_to_array(column(vector), "float64");
    int[] at = vector == null ? IntStream.range(0, nodes.size()).toArray() : positions;
    UDF1<Vector, Vector> product =
        row -> {
          double[] sums = new double[at.length];
          matrix.addProduct(1, Vectors.gather(row.toArray(), at), 1, sums);
          return org.apache.spark.ml.linalg.Vectors.dense(sums);
        };
    // A vector spares the function Scala's collections, and holds NaN for null.
    Column whole =
        functions.transform(values, value -> functions.coalesce(value, functions.lit(Double.NaN)));
    return functions
        .udf(product, SQLDataTypes.VectorType())
        .apply(org.apache.spark.ml.functions.array_to_vector(whole));
  }

  /** The positions of those elements of a vector that have names, as an assembler's do. */
  private static Map<String, Integer> attributes(StructField field) {
    Map<String, Integer> positions = new HashMap<>();
    if (field.dataType().equals(SQLDataTypes.VectorType())) {
      AttributeGroup group = AttributeGroup.fromStructField(field);
      for (int k = 0; group.attributes().isDefined() && k < group.size(); k++) {
        if (group.getAttr(k).name().isDefined()) {
          positions.put(group.getAttr(k).name().get(), k);
        }
      }
    }
    return positions;
  }

  private static Column column(String name) {
    return functions.col("`" + name.replace("`", "``") + "`");
  }
}
