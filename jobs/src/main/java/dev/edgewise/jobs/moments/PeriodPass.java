package dev.edgewise.jobs.moments;

import dev.edgewise.jobs.bridge.Stripe;
import dev.edgewise.jobs.cli.Run;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.engine.Shared;
import dev.edgewise.jobs.rows.Gaps;
import dev.edgewise.jobs.rows.Missing;
import dev.edgewise.jobs.rows.Signals;
import dev.edgewise.jobs.rows.Transform;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.source.periods.Division;
import dev.edgewise.jobs.source.periods.PeriodPart;
import dev.edgewise.jobs.source.periods.PeriodRows;
import dev.edgewise.jobs.source.periods.PeriodRule;
import dev.edgewise.linalg.Backend;
import dev.edgewise.moments.Moments;
import dev.edgewise.moments.MomentsAccumulator;
import java.io.IOException;
import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** One pass that sums all periods, or all their thirds. It runs when the first is asked for. */
public final class PeriodPass {
  /**
   * The sums may take this share of the heap. Beyond it each period is summed when its turn comes.
   */
  private static final double HEAP_SHARE = 0.15;

  private final SourceTable table;
  private final Division division;
  private final int thirds;
  private Map<Integer, MomentsPass.Sums> sums = Map.of();

  /** A part of a run that gets its sums here. */
  public interface Holder extends Run.Portion {
    PeriodPass pass();

    Stripe stripe();
  }

  /** Finds the periods, from their column alone. */
  public PeriodPass(Run run, SourceTable whole, PeriodRule rule, boolean inThirds)
      throws IOException {
    table = whole;
    division =
        Division.of(
            run.engine(),
            whole,
            rule,
            Plan.readers(whole.bytes(), run.engine().resources()),
            run.journal());
    thirds = inThirds ? Division.THIRDS : 1;
  }

  public Division division() {
    return division;
  }

  MomentsPass.Sums sums(
      Run run,
      Stripe stripe,
      NodeRows rows,
      Transform transform,
      Missing missing,
      Supplier<MomentsPass.Sums> alone)
      throws IOException {
    List<Column> nodes = rows.signals().columns();
    double bytes = 4.0 * nodes.size() * nodes.size() * division.periods().size() * thirds;
    Engine engine = run.engine();
    if (bytes * (1 + engine.resources().slots())
        > HEAP_SHARE * (double) engine.resources().heap()) {
      return alone.get();
    }
    if (sums.isEmpty()) {
      try (Shared<Task> task =
          engine.share(
              new Task(division.periods().size(), nodes, thirds, transform.takesLogs(), missing))) {
        sums =
            division
                .open(engine, nodes, Plan.readers(table.bytes(), engine.resources()))
                .map((index, part) -> task.get().sum(part))
                .reduce("summing periods", PeriodPass::joined, (long) bytes);
      }
    }
    MomentsPass.Sums none =
        new MomentsPass.Sums(Moments.empty(nodes.size()), new Gaps(nodes.size()), new long[] {0});
    MomentsPass.Sums found =
        IntStream.range(0, thirds)
            .filter(third -> stripe.third() == Division.WHOLE || third == stripe.third())
            .mapToObj(third -> sums.getOrDefault(stripe.period() * thirds + third, none))
            .reduce(none, MomentsPass.Sums::then);
    return new MomentsPass.Sums(found.moments().tall(), found.gaps(), found.starts());
  }

  private static Map<Integer, MomentsPass.Sums> joined(
      Map<Integer, MomentsPass.Sums> one, Map<Integer, MomentsPass.Sums> other) {
    Map<Integer, MomentsPass.Sums> both = new HashMap<>(one);
    other.forEach((group, more) -> both.merge(group, more, MomentsPass.Sums::then));
    return both;
  }

  private record Task(int periods, List<Column> nodes, int thirds, boolean logs, Missing missing)
      implements Serializable {
    Map<Integer, MomentsPass.Sums> sum(PeriodPart part) throws IOException {
      MomentsAccumulator[] sums = new MomentsAccumulator[periods * thirds];
      Gaps[] gaps = new Gaps[sums.length];
      try {
        add(part, sums, gaps);
        return IntStream.range(0, sums.length)
            .filter(group -> sums[group] != null)
            .boxed()
            .collect(
                Collectors.toMap(
                    group -> group,
                    group ->
                        new MomentsPass.Sums(sums[group].moments(), gaps[group], new long[] {0})));
      } finally {
        Arrays.stream(sums).filter(Objects::nonNull).forEach(MomentsAccumulator::close);
      }
    }

    private void add(PeriodPart part, MomentsAccumulator[] sums, Gaps[] gaps) throws IOException {
      double[] logarithms = new double[nodes.size()];
      try (PeriodRows rows = part.open()) {
        while (rows.next()) {
          int period = rows.period();
          int group = thirds == 1 ? period : period * thirds + rows.third();
          if (sums[group] == null) {
            sums[group] = MomentsAccumulator.tall(nodes.size(), Backend.get());
            gaps[group] = new Gaps(nodes.size());
          }
          missing.enforce(rows, nodes);
          double[] row = logs ? Signals.logarithms(rows, nodes, logarithms) : rows.numbers();
          if (gaps[group].admits(row)) {
            sums[group].accept(row);
          }
        }
      }
    }
  }
}
