package dev.edgewise.jobs.series;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.engine.Shared;
import dev.edgewise.jobs.input.Column;
import dev.edgewise.jobs.input.Projection;
import dev.edgewise.jobs.input.Rows;
import dev.edgewise.jobs.input.Scan;
import dev.edgewise.jobs.moments.MomentsPass;
import dev.edgewise.jobs.moments.Plan;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The distributed pass over a table of series.
 *
 * <p>It first takes the rows in file order, checking as it goes, so input that is in order is read
 * once and never shuffled. Otherwise the rows are sorted into ranges, of which one series may span
 * many.
 */
final class SeriesPass {
  private static final int SAMPLED_KEYS = 200;

  private SeriesPass() {}

  private record Work(Scan scan, SeriesSpec spec) implements Serializable {
    Stretch inFileOrder(int part, long[] starts) throws IOException {
      try (Rows rows = scan.open(part)) {
        return Stretch.of(
            spec, () -> spec.next(rows), false, starts[part], starts[starts.length - 1]);
      }
    }

    /** A seeded sample of a part's keys, read without the signals. */
    List<byte[]> sampleKeys(int part) throws IOException {
      List<byte[]> sample = new ArrayList<>();
      SplittableRandom random = new SplittableRandom(part);
      Iterator<byte[]> keys = records(scan.of(new Projection(List.of(), spec.keys())), part);
      for (long seen = 1; keys.hasNext(); seen++) {
        byte[] key = keys.next();
        if (sample.size() < SAMPLED_KEYS) {
          sample.add(key);
        } else if (random.nextLong(seen) < SAMPLED_KEYS) {
          sample.set(random.nextInt(SAMPLED_KEYS), key);
        }
      }
      return sample;
    }

    Iterator<byte[]> records(Scan source, int part) {
      Rows rows = source.open(part);
      AtomicLong position = new AtomicLong((long) part << 40);
      return Stream.generate(
              () -> {
                try {
                  Observation row = spec.next(rows);
                  return row == null ? new byte[0] : row.encode(position.getAndIncrement());
                } catch (IOException e) {
                  throw new UncheckedIOException(e);
                }
              })
          .takeWhile(record -> record.length > 0)
          .iterator();
    }
  }

  static Stretch run(Engine engine, Journal journal, Scan scan, SeriesSpec spec) {
    try (Shared<Work> work = engine.share(new Work(scan, spec))) {
      // Blocks follow the order of the segments, which must not depend on how the file lists them.
      if (spec.blocks() == 1 || spec.segment() == null) {
        Partitions<Integer> parts = engine.numbers(scan.parts());
        long[] starts = starts(spec, parts.map((index, part) -> work.get().scan().count(part)));
        Stretch whole =
            parts
                .map((index, part) -> work.get().inFileOrder(part, starts))
                .reduce("summing windows", Stretch::then, spec.plan().resultBytes());
        if (whole.order().holds()) {
          return whole;
        }
        journal.notice(
            "the rows are not in order, so they are sorted by "
                + Words.names(spec.keys().stream().map(Column::name).toList())
                + ".");
      }
      return sorted(engine, work, scan.parts(), spec.plan());
    }
  }

  private static Stretch sorted(Engine engine, Shared<Work> work, int parts, Plan plan) {
    List<byte[]> keys =
        engine
            .numbers(parts)
            .map((index, part) -> work.get().sampleKeys(part))
            .collect("sampling times")
            .stream()
            .flatMap(List::stream)
            .sorted(Arrays::compareUnsigned)
            .toList();
    int ranges = Math.min(plan.tasks(), keys.size());
    List<byte[]> bounds =
        IntStream.range(1, ranges)
            .mapToObj(range -> keys.get((int) ((long) range * keys.size() / ranges)))
            .toList();
    Partitions<Iterator<byte[]>> sorted =
        engine.numbers(parts).sort(part -> work.get().records(work.get().scan(), part), bounds);
    long[] starts =
        starts(
            work.get().spec(),
            sorted.map(
                (range, records) -> {
                  AtomicLong count = new AtomicLong();
                  records.forEachRemaining(record -> count.incrementAndGet());
                  return count.get();
                }));
    return sorted
        .map(
            (range, records) ->
                Stretch.of(
                    work.get().spec(),
                    () -> records.hasNext() ? Observation.decode(records.next()) : null,
                    true,
                    starts[range],
                    starts[starts.length - 1]))
        .reduce("summing sorted windows", Stretch::then, plan.resultBytes());
  }

  /** Each part's first position, and the total. Only several blocks need the rows counted. */
  private static long[] starts(SeriesSpec spec, Partitions<Long> counts) {
    if (spec.blocks() > 1) {
      return MomentsPass.starts(counts);
    }
    long[] starts = new long[counts.count() + 1];
    starts[counts.count()] = Long.MAX_VALUE;
    return starts;
  }
}
