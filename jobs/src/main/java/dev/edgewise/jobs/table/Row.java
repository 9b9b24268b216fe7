package dev.edgewise.jobs.table;

import com.fasterxml.jackson.core.io.NumberOutput;

/**
 * A reused buffer for one row. A text field's cell is in {@code texts}, and any other's at the same
 * position in {@code numbers}.
 */
public record Row(double[] numbers, String[] texts) {
  public Row(int width) {
    this(new double[width], new String[width]);
  }

  /** A cell as text. A number gets the shortest digits that read back exactly. */
  String format(int position, Field.Type type) {
    return switch (type) {
      case TEXT -> texts[position];
      case NUMBER, ELEMENT -> NumberOutput.toString(numbers[position], true);
      case INTEGER -> Long.toString((long) numbers[position]);
      case BOOLEAN -> Boolean.toString(numbers[position] != 0);
    };
  }
}
