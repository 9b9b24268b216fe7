package dev.edgewise.jobs.moments;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.engine.Shared;
import dev.edgewise.jobs.input.Column;
import dev.edgewise.jobs.input.InputTable;
import dev.edgewise.jobs.input.Projection;
import dev.edgewise.jobs.input.Rows;
import dev.edgewise.jobs.input.Slice;
import dev.edgewise.jobs.storage.Storage;
import dev.edgewise.moments.Moments;
import dev.edgewise.moments.MomentsAccumulator;
import java.io.IOException;
import java.io.Serializable;
import java.util.List;

/** The one distributed pass from a table of signals to its moments. */
public final class MomentsPass {
  private MomentsPass() {}

  /** What every task needs. */
  private record Work(
      Storage storage, InputTable table, List<Column> nodes, Missing missing, Plan plan)
      implements Serializable {
    Sums scan(List<Slice> part) throws IOException {
      Gaps gaps = new Gaps(missing, nodes.size());
      try (Rows rows = table.read(storage, part, new Projection(nodes, List.of()));
          MomentsAccumulator accumulator = plan.accumulator(nodes.size())) {
        while (rows.next()) {
          if (gaps.admits(rows, nodes)) {
            accumulator.accept(rows.numbers());
          }
        }
        return new Sums(accumulator.moments(), gaps);
      }
    }
  }

  private record Sums(Moments moments, Gaps gaps) implements Serializable {
    Sums plus(Sums other) {
      return new Sums(moments.merge(other.moments), gaps.plus(other.gaps));
    }
  }

  public static NodeMoments run(
      Engine engine,
      Storage storage,
      Journal journal,
      InputTable table,
      List<Column> nodes,
      Missing missing,
      Plan plan) {
    try (Shared<Work> work = engine.share(new Work(storage, table, nodes, missing, plan))) {
      Sums sums =
          engine.reduce(
              "summing rows",
              table.parts(plan.tasks()),
              part -> work.get().scan(part),
              Sums::plus,
              plan.resultBytes());
      sums.gaps().report(nodes, journal);
      return new NodeMoments(
          nodes.stream().map(Column::name).toList(), sums.moments(), sums.gaps().dropped());
    }
  }
}
