package dev.edgewise.jobs.source.dataset;

import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.TypedColumns;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import org.apache.spark.sql.catalyst.expressions.SpecializedGetters;
import org.apache.spark.sql.types.BooleanType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DayTimeIntervalType;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.UserDefinedType;
import org.apache.spark.sql.types.YearMonthIntervalType;

/** How a value of Spark SQL becomes a number or text: as it would after a trip through Parquet. */
final class SqlValues {
  private SqlValues() {}

  /** Reads a cell of a row, or an element of an array, that is not null. */
  @FunctionalInterface
  interface ToNumber {
    double read(SpecializedGetters values, int position);
  }

  /** The same as text. */
  @FunctionalInterface
  interface ToText {
    String read(SpecializedGetters values, int position);
  }

  /** A user-defined type is read as the type that stores it. */
  static DataType stored(DataType type) {
    return type instanceof UserDefinedType<?> defined ? stored(defined.sqlType()) : type;
  }

  static Column.Kind kind(DataType type) {
    return type instanceof BooleanType
        ? Column.Kind.BOOLEAN
        : numbers(type).isPresent() ? Column.Kind.NUMBER : Column.Kind.TEXT;
  }

  /** The reader of a numeric or boolean type; empty for any other. */
  static Optional<ToNumber> numbers(DataType type) {
    if (type instanceof DecimalType decimal) {
      return Optional.of((values, at) -> decimal(decimal, values, at).doubleValue());
    }
    return switch (name(type)) {
      case "double" -> Optional.of(SpecializedGetters::getDouble);
      case "float" -> Optional.of(SpecializedGetters::getFloat);
      case "long" -> Optional.of((values, at) -> (double) values.getLong(at));
      case "integer" -> Optional.of(SpecializedGetters::getInt);
      case "short" -> Optional.of(SpecializedGetters::getShort);
      case "byte" -> Optional.of(SpecializedGetters::getByte);
      case "boolean" -> Optional.of((values, at) -> values.getBoolean(at) ? 1 : 0);
      default -> Optional.empty();
    };
  }

  /** The reader of a single value as text. Dates and timestamps come in ISO 8601, in UTC. */
  static Optional<ToText> texts(DataType type) {
    if (type instanceof DecimalType decimal) {
      return Optional.of((values, at) -> decimal(decimal, values, at).toPlainString());
    }
    return switch (name(type)) {
      case "double" -> Optional.of((values, at) -> Double.toString(values.getDouble(at)));
      case "float" -> Optional.of((values, at) -> Float.toString(values.getFloat(at)));
      case "long" -> Optional.of((values, at) -> Long.toString(values.getLong(at)));
      case "integer" -> Optional.of((values, at) -> Integer.toString(values.getInt(at)));
      case "short" -> Optional.of((values, at) -> Short.toString(values.getShort(at)));
      case "byte" -> Optional.of((values, at) -> Byte.toString(values.getByte(at)));
      case "boolean" -> Optional.of((values, at) -> Boolean.toString(values.getBoolean(at)));
      case "date" ->
          Optional.of((values, at) -> LocalDate.ofEpochDay(values.getInt(at)).toString());
      case "timestamp", "timestamp_ntz" ->
          Optional.of(
              (values, at) -> Instant.EPOCH.plus(values.getLong(at), ChronoUnit.MICROS).toString());
      case "string", "binary", "void" ->
          Optional.of((values, at) -> TypedColumns.text(values.getBinary(at)));
      default -> Optional.empty();
    };
  }

  /**
   * An interval counts as its months or microseconds, and a string of any collation as a string.
   */
  private static String name(DataType type) {
    if (type instanceof YearMonthIntervalType) {
      return "integer";
    }
    return type instanceof DayTimeIntervalType
        ? "long"
        : type instanceof StringType ? "string" : type.typeName();
  }

  private static BigDecimal decimal(DecimalType type, SpecializedGetters values, int position) {
    return values.getDecimal(position, type.precision(), type.scale()).toJavaBigDecimal();
  }
}
