package dev.edgewise.jobs.source;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Collects the columns of a typed schema, and words what is wrong with typed values. */
public final class TypedColumns {
  private final List<Column> columns = new ArrayList<>();
  private final Set<String> assembled = new HashSet<>();

  /** Adds a field that holds one value per row. pandas names its unnamed index in a known way. */
  public void addScalar(String field, Column.Kind kind) {
    columns.add(
        Column.scalar(field, field.matches("__index_level_\\d+__") ? Column.Kind.INDEX : kind));
  }

  /**
   * Adds the elements of an array or vector.
   *
   * @param metadata Spark's for the field, in which VectorAssembler keeps the names of the elements
   */
  public void addArray(String field, int length, JsonNode metadata) {
    Map<Integer, String> names = new HashMap<>();
    for (JsonNode attribute : metadata.at("/ml_attr/attrs").findParents("name")) {
      names.put(attribute.path("idx").asInt(), attribute.path("name").asText());
    }
    if (!Collections.disjoint(names.values(), assembled)) {
      names.clear();
    }
    assembled.addAll(names.values());
    for (int k = 0; k < length; k++) {
      columns.add(
          new Column(names.getOrDefault(k, field + "_" + k), Column.Kind.NUMBER, field, k, length));
    }
  }

  /** Without the columns that an assembler has copied into its vector. */
  public List<Column> list() {
    return columns.stream()
        .filter(column -> column.isElement() || !assembled.contains(column.name()))
        .toList();
  }

  /**
   * Refuses the present row if one of its numbers, which are those of these columns, is infinite.
   */
  public static void checkFinite(Rows rows, List<Column> columns) throws IOException {
    double[] numbers = rows.numbers();
    for (int k = 0; k < numbers.length; k++) {
      if (Math.abs(numbers[k]) > Double.MAX_VALUE) {
        throw refusal(
            rows.where(),
            columns.get(k).name(),
            "'"
                + numbers[k]
                + "' is not a finite number. Correct it, make it null if it is missing, or"
                + " --exclude the column.");
      }
    }
  }

  /** Bytes as text, or as hexadecimal digits if they are not UTF-8, so that no two look alike. */
  public static String text(byte[] bytes) {
    String text = new String(bytes, StandardCharsets.UTF_8);
    return text.indexOf(0xFFFD) < 0 || Arrays.equals(text.getBytes(StandardCharsets.UTF_8), bytes)
        ? text
        : "0x" + java.util.HexFormat.of().formatHex(bytes);
  }

  /** IEEE 754 binary16: a sign, five bits of exponent and ten of fraction. */
  public static double half(short bits) {
    int exponent = (bits >> 10) & 31;
    int fraction = bits & 1023;
    double size =
        exponent == 0
            ? Math.scalb((double) fraction, -24)
            : Math.scalb(1024.0 + fraction, exponent - 25);
    return Math.copySign(
        exponent < 31 ? size : fraction == 0 ? Double.POSITIVE_INFINITY : Double.NaN,
        (double) bits);
  }

  /** The refusal of a row in which the array of an element has another length. */
  public static Refusal ragged(String row, Column element, int length) {
    return refusal(
        row,
        element.field(),
        "the array has "
            + Words.count(length, "value")
            + ", but others have "
            + element.length()
            + ". Every row needs one value per node.");
  }

  /** The refusal of a column that cannot be read as a number, or else as text. */
  public static Refusal wrongType(String source, Column column, boolean asNumber) {
    return refusal(
        source,
        column.field(),
        "its type does not hold "
            + (asNumber ? "numbers" : "single values")
            + ". Cast it, or leave it out.");
  }

  private static Refusal refusal(String where, String column, String fault) {
    return new Refusal(where + ", column " + Words.quote(column) + ": " + fault);
  }
}
