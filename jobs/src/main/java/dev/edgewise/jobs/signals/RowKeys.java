package dev.edgewise.jobs.signals;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.engine.Shared;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.Part;
import dev.edgewise.jobs.source.Projection;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.jobs.source.Scan;
import dev.edgewise.jobs.source.TimeColumn;
import java.io.Closeable;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The columns that give a row its place. They are the first texts of a projection. */
public record RowKeys(@Nullable Column segment, @Nullable TimeColumn time) implements Serializable {
  private static final int SAMPLED_KEYS = 200;

  /** Rows with their places, within one task. */
  @FunctionalInterface
  public interface Cursor extends Closeable {
    /** Null at the end. */
    @Nullable Observation next() throws IOException;

    @Override
    default void close() throws IOException {}
  }

  public List<Column> columns() {
    return Stream.of(segment, time == null ? null : time.column())
        .filter(Objects::nonNull)
        .toList();
  }

  /**
   * The rows of a part as they come. One without a place is skipped if it is blank, and else
   * refused.
   */
  public Cursor read(Part part, Missing missing, List<Column> nodes) throws IOException {
    Rows rows = part.open();
    return new Cursor() {
      @Override
      public @Nullable Observation next() throws IOException {
        Observation row = advance(rows);
        if (row != null) {
          missing.enforce(rows, nodes);
        }
        return row;
      }

      @Override
      public void close() throws IOException {
        rows.close();
      }
    };
  }

  /** The rows in their order, for which they are sorted if there are keys. */
  public Partitions<Cursor> ordered(Signals signals, @Nullable Scan scan) {
    return columns().isEmpty()
        ? signals.parts().map((index, part) -> read(part, Missing.DROP_ROWS, List.of()))
        : sort(signals, Objects.requireNonNull(scan), Missing.DROP_ROWS, signals.parts().count());
  }

  /**
   * The rows by segment and then time, in at most so many ranges.
   *
   * @param scan where the signals came from, to sample the keys alone
   */
  public Partitions<Cursor> sort(Signals signals, Scan scan, Missing missing, int mostRanges) {
    Engine engine = signals.engine();
    List<byte[]> keys =
        scan
            .open(engine, new Projection(List.of(), columns()))
            .map((index, part) -> sample(records(read(part, missing, List.of()), index), index))
            .collect("sampling times")
            .stream()
            .flatMap(List::stream)
            .sorted(Arrays::compareUnsigned)
            .toList();
    int ranges = Math.min(mostRanges, keys.size());
    List<byte[]> bounds =
        IntStream.range(1, ranges)
            .mapToObj(range -> keys.get((int) ((long) range * keys.size() / ranges)))
            .toList();
    Shared<List<Column>> nodes = engine.share(signals.columns());
    return signals
        .parts()
        .map((index, part) -> records(read(part, missing, nodes.get()), index))
        .sort(records -> records, bounds)
        .<Cursor>map(
            (range, records) ->
                () -> records.hasNext() ? Observation.decode(records.next()) : null);
  }

  private @Nullable Observation advance(Rows rows) throws IOException {
    int position = segment == null ? 0 : 1;
    while (rows.next()) {
      String name = segment == null ? "" : rows.text(0);
      boolean noTime = time != null && rows.isMissing(position);
      if (!noTime && (segment == null || !name.isEmpty())) {
        return new Observation(
            name, time == null ? null : time.read(rows, position), rows.numbers().clone());
      }
      if (!Arrays.stream(rows.numbers()).allMatch(Double::isNaN)) {
        throw new Refusal(
            rows.where()
                + ": the row has no "
                + (noTime ? "time" : "segment")
                + ", so its place in the series is unknown. Fill it in, or remove the row.");
      }
    }
    return null;
  }

  /** A seeded sample of a part's records. */
  private static List<byte[]> sample(Iterator<byte[]> records, int part) {
    List<byte[]> sample = new ArrayList<>();
    SplittableRandom random = new SplittableRandom(part);
    for (long seen = 1; records.hasNext(); seen++) {
      byte[] key = records.next();
      if (sample.size() < SAMPLED_KEYS) {
        sample.add(key);
      } else if (random.nextLong(seen) < SAMPLED_KEYS) {
        sample.set(random.nextInt(SAMPLED_KEYS), key);
      }
    }
    return sample;
  }

  private static Iterator<byte[]> records(Cursor rows, int part) {
    AtomicLong position = new AtomicLong((long) part << 40);
    return Stream.generate(
            () -> {
              try {
                Observation row = rows.next();
                return row == null ? new byte[0] : row.encode(position.getAndIncrement());
              } catch (IOException e) {
                throw new UncheckedIOException(e);
              }
            })
        .takeWhile(record -> record.length > 0)
        .iterator();
  }
}
