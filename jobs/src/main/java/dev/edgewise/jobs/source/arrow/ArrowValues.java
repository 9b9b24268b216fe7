package dev.edgewise.jobs.source.arrow;

import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.TypedColumns;
import java.time.Instant;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import org.apache.arrow.vector.BaseIntVector;
import org.apache.arrow.vector.BitVector;
import org.apache.arrow.vector.DateDayVector;
import org.apache.arrow.vector.DateMilliVector;
import org.apache.arrow.vector.FloatingPointVector;
import org.apache.arrow.vector.TimeStampVector;
import org.apache.arrow.vector.UInt8Vector;
import org.apache.arrow.vector.ValueVector;
import org.apache.arrow.vector.types.pojo.ArrowType;
import org.apache.arrow.vector.types.pojo.Field;

/** How a value of Arrow that is not null becomes a number or text: as it would in Parquet. */
final class ArrowValues {
  private ArrowValues() {}

  static Column.Kind kind(Field field) {
    ArrowType type = field.getType();
    if (type instanceof ArrowType.Bool) {
      return Column.Kind.BOOLEAN;
    }
    return type instanceof ArrowType.Int
            || type instanceof ArrowType.FloatingPoint
            || type instanceof ArrowType.Decimal
        ? Column.Kind.NUMBER
        : Column.Kind.TEXT;
  }

  static double number(ValueVector vector, int at) {
    if (vector instanceof FloatingPointVector reals) {
      return reals.getValueAsDouble(at);
    }
    if (vector instanceof BaseIntVector whole) {
      long value = whole.getValueAsLong(at);
      return (double) value + (value < 0 && vector instanceof UInt8Vector ? 0x1p64 : 0);
    }
    return vector instanceof BitVector truths
        ? truths.get(at)
        : ((Number) vector.getObject(at)).doubleValue();
  }

  /** Dates and timestamps come in ISO 8601, in UTC. */
  static String text(ValueVector vector, int at) {
    if (vector instanceof BaseIntVector whole) {
      long value = whole.getValueAsLong(at);
      return vector instanceof UInt8Vector ? Long.toUnsignedString(value) : Long.toString(value);
    }
    if (vector instanceof TimeStampVector times) {
      String unit = ((ArrowType.Timestamp) vector.getField().getType()).getUnit().name();
      return Instant.EPOCH
          .plus(
              times.get(at),
              ChronoUnit.valueOf(unit.equals("SECOND") ? "SECONDS" : unit.replace("ECOND", "")))
          .toString();
    }
    if (vector instanceof DateDayVector days) {
      return LocalDate.ofEpochDay(days.get(at)).toString();
    }
    if (vector instanceof DateMilliVector days) {
      return LocalDate.ofEpochDay(Math.floorDiv(days.get(at), 86_400_000L)).toString();
    }
    Object value = vector.getObject(at);
    return value instanceof byte[] bytes ? TypedColumns.text(bytes) : value.toString();
  }
}
