package dev.edgewise.jobs.source.dataset;

import java.util.Arrays;
import java.util.Optional;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.sql.catalyst.expressions.SpecializedGetters;
import org.apache.spark.sql.catalyst.expressions.UnsafeArrayData;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;

/** A field that holds an array of numbers, or a Spark ML vector, dense or sparse. */
record ArrayField(int ordinal, boolean isVector, SqlValues.ToNumber element) {
  /** The length of a row's array if that is null. */
  static final int NULL = -1;

  /** A vector is stored as a structure of its type, size, indices and values. */
  private static final DataType VECTOR = SqlValues.stored(SQLDataTypes.VectorType());

  private static final int SIZE = 1;
  private static final int INDICES = 2;
  private static final int VALUES = 3;

  /** Empty if the field is of another type. */
  static Optional<ArrayField> of(StructType schema, int ordinal) {
    DataType type = SqlValues.stored(schema.fields()[ordinal].dataType());
    if (type instanceof ArrayType array) {
      return SqlValues.numbers(SqlValues.stored(array.elementType()))
          .map(element -> new ArrayField(ordinal, false, element));
    }
    return DataType.equalsIgnoreNullability(type, VECTOR)
        ? Optional.of(new ArrayField(ordinal, true, SpecializedGetters::getDouble))
        : Optional.empty();
  }

  int length(UnsafeRow row) {
    if (row.isNullAt(ordinal)) {
      return NULL;
    }
    return isSparse(row) ? vector(row).getInt(SIZE) : stored(row).numElements();
  }

  /** Fills an array of the row's length. What is null becomes NaN. */
  void read(UnsafeRow row, double[] target) {
    if (row.isNullAt(ordinal)) {
      Arrays.fill(target, Double.NaN);
      return;
    }
    UnsafeArrayData values = stored(row);
    if (isSparse(row)) {
      Arrays.fill(target, 0);
      UnsafeArrayData indices = vector(row).getArray(INDICES);
      for (int k = 0; k < indices.numElements(); k++) {
        target[indices.getInt(k)] = values.getDouble(k);
      }
    } else {
      for (int k = 0; k < target.length; k++) {
        target[k] = values.isNullAt(k) ? Double.NaN : element.read(values, k);
      }
    }
  }

  private boolean isSparse(UnsafeRow row) {
    return isVector && vector(row).getByte(0) == 0;
  }

  private UnsafeRow vector(UnsafeRow row) {
    return row.getStruct(ordinal, VALUES + 1);
  }

  private UnsafeArrayData stored(UnsafeRow row) {
    return isVector ? vector(row).getArray(VALUES) : row.getArray(ordinal);
  }
}
