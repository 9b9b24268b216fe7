package dev.edgewise.jobs.signals;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.source.Time;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/**
 * One row of a series.
 *
 * @param segment empty without a segment column
 * @param time null without a time column
 * @param values NaN where one is missing
 */
public record Observation(String segment, @Nullable Time time, double[] values)
    implements Serializable {
  /**
   * Bytes that sort by segment, then time, then the position in the input. Shorter segment names
   * come first, so numbers keep their order.
   */
  public byte[] encode(long position) {
    byte[] name = segment.getBytes(StandardCharsets.UTF_8);
    ByteBuffer bytes =
        ByteBuffer.allocate(Integer.BYTES + name.length + 1 + Long.BYTES * (2 + values.length));
    long bits = Double.doubleToLongBits(time == null ? 0 : time.value());
    bytes
        .putInt(name.length)
        .put(name)
        .put((byte) (time == null ? 0 : time.isDate() ? 1 : 2))
        .putLong(bits < 0 ? ~bits : bits ^ Long.MIN_VALUE)
        .putLong(position);
    bytes.asDoubleBuffer().put(values);
    return bytes.array();
  }

  /**
   * The time since an earlier row, or NaN without times or in another segment. Equal times, and a
   * mix of dates and numbers, are refused.
   */
  public double stepFrom(Observation earlier) {
    if (time == null || earlier.time == null) {
      return Double.NaN;
    }
    if (time.isDate() != earlier.time.isDate()) {
      throw Time.mixed();
    }
    double step =
        segment.equals(earlier.segment) ? time.value() - earlier.time.value() : Double.NaN;
    if (step == 0) {
      throw new Refusal(
          "two rows have the time "
              + time.text()
              + (segment.isEmpty()
                  ? ". Remove the duplicate or, if they belong to separate recordings, name those"
                      + " with --segment-column."
                  : " in the segment " + Words.quote(segment) + ". Remove the duplicate."));
    }
    return step;
  }

  public static Observation decode(byte[] encoded) {
    ByteBuffer bytes = ByteBuffer.wrap(encoded);
    byte[] name = new byte[bytes.getInt()];
    byte kind = bytes.get(name).get();
    long key = bytes.getLong();
    bytes.getLong();
    double[] values = new double[bytes.remaining() / Double.BYTES];
    bytes.asDoubleBuffer().get(values);
    return new Observation(
        new String(name, StandardCharsets.UTF_8),
        kind == 0
            ? null
            : new Time(Double.longBitsToDouble(key < 0 ? key ^ Long.MIN_VALUE : ~key), kind == 1),
        values);
  }
}
