package dev.edgewise.jobs.source.parquet;

import dev.edgewise.jobs.source.Cells;
import dev.edgewise.jobs.source.TypedColumns;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.apache.parquet.column.values.ValuesReader;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DateLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DecimalLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.IntLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimestampLogicalTypeAnnotation;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;

/** How a stored Parquet value becomes a number or text. */
final class ParquetValues {
  private static final long JULIAN_DAY_OF_1970 = 2_440_588;

  private ParquetValues() {}

  /** The reader of a numeric or boolean type; empty for any other. */
  static Optional<ToDoubleFunction<ValuesReader>> numbers(PrimitiveType type) {
    LogicalTypeAnnotation meaning = type.getLogicalTypeAnnotation();
    if (meaning instanceof DecimalLogicalTypeAnnotation decimal) {
      return Optional.of(values -> decimal(type, decimal, values).doubleValue());
    }
    if (ParquetFooter.isHalf(type)) {
      return Optional.of(
          values ->
              TypedColumns.half(
                  values.readBytes().toByteBuffer().order(ByteOrder.LITTLE_ENDIAN).getShort()));
    }
    if (meaning != null && !(meaning instanceof IntLogicalTypeAnnotation)) {
      return Optional.empty();
    }
    boolean unsigned = meaning instanceof IntLogicalTypeAnnotation integer && !integer.isSigned();
    return switch (type.getPrimitiveTypeName()) {
      case DOUBLE -> Optional.of(ValuesReader::readDouble);
      case FLOAT -> Optional.of(ValuesReader::readFloat);
      case BOOLEAN -> Optional.of(values -> values.readBoolean() ? 1 : 0);
      case INT32 ->
          Optional.of(
              unsigned
                  ? values -> (double) Integer.toUnsignedLong(values.readInteger())
                  : ValuesReader::readInteger);
      case INT64 ->
          Optional.of(
              values -> {
                long value = values.readLong();
                return (double) value + (unsigned && value < 0 ? 0x1p64 : 0);
              });
      case INT96, BINARY, FIXED_LEN_BYTE_ARRAY -> Optional.empty();
    };
  }

  /** The reader of any type as text. Dates and timestamps come in ISO 8601, in UTC. */
  static Function<ValuesReader, String> texts(PrimitiveType type) {
    LogicalTypeAnnotation meaning = type.getLogicalTypeAnnotation();
    if (meaning instanceof DecimalLogicalTypeAnnotation decimal) {
      return values -> decimal(type, decimal, values).toPlainString();
    }
    if (meaning instanceof DateLogicalTypeAnnotation) {
      return values -> LocalDate.ofEpochDay(values.readInteger()).toString();
    }
    if (meaning instanceof TimestampLogicalTypeAnnotation timestamp) {
      ChronoUnit unit = ChronoUnit.valueOf(timestamp.getUnit().name());
      return values -> Instant.EPOCH.plus(values.readLong(), unit).toString();
    }
    if (meaning instanceof LogicalTypeAnnotation.TimeLogicalTypeAnnotation time) {
      ChronoUnit unit = ChronoUnit.valueOf(time.getUnit().name());
      boolean wide = type.getPrimitiveTypeName() == PrimitiveTypeName.INT64;
      // Seconds since midnight, so that they can order rows.
      return values ->
          Cells.text(
              (double) Duration.of(wide ? values.readLong() : values.readInteger(), unit).toNanos()
                  / 1e9);
    }
    if (meaning instanceof LogicalTypeAnnotation.UUIDLogicalTypeAnnotation) {
      return values -> {
        ByteBuffer bytes = ByteBuffer.wrap(values.readBytes().getBytes());
        return new java.util.UUID(bytes.getLong(), bytes.getLong()).toString();
      };
    }
    if (ParquetFooter.isHalf(type)) {
      ToDoubleFunction<ValuesReader> number = numbers(type).orElseThrow();
      return values -> Double.toString(number.applyAsDouble(values));
    }
    boolean unsigned = meaning instanceof IntLogicalTypeAnnotation integer && !integer.isSigned();
    return switch (type.getPrimitiveTypeName()) {
      case DOUBLE -> values -> Double.toString(values.readDouble());
      case FLOAT -> values -> Float.toString(values.readFloat());
      case BOOLEAN -> values -> Boolean.toString(values.readBoolean());
      case INT32 ->
          values ->
              unsigned
                  ? Integer.toUnsignedString(values.readInteger())
                  : Integer.toString(values.readInteger());
      case INT64 ->
          values ->
              unsigned
                  ? Long.toUnsignedString(values.readLong())
                  : Long.toString(values.readLong());
      case INT96 ->
          values -> {
            ByteBuffer bytes =
                ByteBuffer.wrap(values.readBytes().getBytes()).order(ByteOrder.LITTLE_ENDIAN);
            long nanosOfDay = bytes.getLong();
            return Instant.EPOCH
                .plus(Duration.ofDays(bytes.getInt() - JULIAN_DAY_OF_1970))
                .plusNanos(nanosOfDay)
                .toString();
          };
      case BINARY, FIXED_LEN_BYTE_ARRAY ->
          values -> TypedColumns.text(values.readBytes().getBytes());
    };
  }

  private static BigDecimal decimal(
      PrimitiveType type, DecimalLogicalTypeAnnotation decimal, ValuesReader values) {
    return switch (type.getPrimitiveTypeName()) {
      case INT32 -> BigDecimal.valueOf(values.readInteger(), decimal.getScale());
      case INT64 -> BigDecimal.valueOf(values.readLong(), decimal.getScale());
      default -> new BigDecimal(new BigInteger(values.readBytes().getBytes()), decimal.getScale());
    };
  }
}
