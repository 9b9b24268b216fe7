package dev.edgewise.jobs.moments;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.engine.Shared;
import dev.edgewise.jobs.input.Column;
import dev.edgewise.jobs.input.RowSource;
import dev.edgewise.jobs.input.Rows;
import dev.edgewise.moments.Moments;
import dev.edgewise.moments.MomentsAccumulator;
import java.io.IOException;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;

/** The one distributed pass from a table of signals to its moments. */
public final class MomentsPass {
  private MomentsPass() {}

  private record Sums(Moments moments, Gaps gaps) implements Serializable {
    Sums plus(Sums other) {
      return new Sums(moments.merge(other.moments), gaps.plus(other.gaps));
    }
  }

  public static NodeMoments run(
      Engine engine, Journal journal, RowSource source, Missing missing, Plan plan) {
    try (Shared<RowSource> shared = engine.share(source)) {
      Sums sums =
          engine
              .numbers(source.parts())
              .map((index, part) -> sum(shared.get(), part, missing, plan))
              .reduce("summing rows", Sums::plus, plan.resultBytes());
      sums.gaps().report(source.numbers(), journal);
      return new NodeMoments(
          source.numbers().stream().map(Column::name).toList(),
          sums.moments(),
          sums.gaps().dropped());
    }
  }

  /** From each part's number of rows: the position of its first, and then the total. */
  public static long[] starts(Partitions<Long> counts) {
    long[] starts =
        LongStream.concat(
                LongStream.of(0),
                counts.collect("counting rows").stream().mapToLong(count -> count))
            .toArray();
    Arrays.parallelPrefix(starts, Long::sum);
    return starts;
  }

  private static Sums sum(RowSource source, int part, Missing missing, Plan plan)
      throws IOException {
    List<Column> columns = source.numbers();
    Gaps gaps = new Gaps(columns.size());
    try (Rows rows = source.open(part);
        MomentsAccumulator accumulator = plan.accumulator(columns.size())) {
      while (rows.next()) {
        if (gaps.admits(rows.numbers())) {
          accumulator.accept(rows.numbers());
        } else {
          missing.enforce(rows, columns);
        }
      }
      return new Sums(accumulator.moments(), gaps);
    }
  }
}
