package dev.edgewise.jobs.statistics;

import dev.edgewise.diagnosis.Symptoms;
import dev.edgewise.diagnosis.SymptomsAccumulator;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.engine.Shared;
import dev.edgewise.jobs.signals.Examination;
import dev.edgewise.jobs.signals.Gaps;
import dev.edgewise.jobs.signals.Missing;
import dev.edgewise.jobs.signals.Signals;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.periods.Division;
import dev.edgewise.jobs.source.periods.PeriodPart;
import dev.edgewise.jobs.source.periods.PeriodRows;
import dev.edgewise.jobs.statistics.layout.SignalOptions;
import dev.edgewise.jobs.statistics.moments.MomentsPass;
import dev.edgewise.jobs.statistics.moments.SampleRows;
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
final class PeriodSums {
  /**
   * The sums may take this share of the heap. Beyond it each period is summed when its turn comes.
   */
  private static final double HEAP_SHARE = 0.15;

  private final Division division;
  private final SignalOptions options;
  private final int readers;
  private final int thirds;
  private Map<Integer, MomentsPass.Sums> sums = Map.of();

  PeriodSums(Division division, SignalOptions options, int readers, boolean inThirds) {
    this.division = division;
    this.options = options;
    this.readers = readers;
    thirds = inThirds ? Division.THIRDS : 1;
  }

  /** The sums of one period's rows, or of a third of them. */
  MomentsPass.Sums of(
      int period, int wantedThird, SampleRows rows, Supplier<MomentsPass.Sums> alone) {
    List<Column> nodes = rows.signals().columns();
    int groups = division.periods().size() * thirds;
    double bytes = 4.0 * nodes.size() * nodes.size() * groups;
    Engine engine = rows.signals().engine();
    if (bytes * (1 + engine.resources().slots())
        > HEAP_SHARE * (double) engine.resources().heap()) {
      return alone.get();
    }
    if (sums.isEmpty()) {
      try (Shared<Task> task =
          engine.share(
              new Task(
                  nodes,
                  groups,
                  thirds,
                  options.transform().takesLogs(),
                  options.missing(),
                  thirds == 1 ? rows.examination() : Examination.NONE))) {
        sums =
            division
                .open(engine, nodes, readers)
                .map((index, part) -> task.get().sum(part))
                .reduce("summing periods", PeriodSums::joined, (long) bytes);
      }
    }
    MomentsPass.Sums none =
        new MomentsPass.Sums(
            Moments.empty(nodes.size()), new Gaps(nodes.size()), new long[] {0}, Symptoms.NONE);
    MomentsPass.Sums found =
        IntStream.range(0, thirds)
            .filter(third -> wantedThird == Division.WHOLE || third == wantedThird)
            .mapToObj(third -> sums.getOrDefault(period * thirds + third, none))
            .reduce(none, MomentsPass.Sums::then);
    return new MomentsPass.Sums(
        found.moments().tall(), found.gaps(), found.starts(), found.symptoms());
  }

  private static Map<Integer, MomentsPass.Sums> joined(
      Map<Integer, MomentsPass.Sums> one, Map<Integer, MomentsPass.Sums> other) {
    Map<Integer, MomentsPass.Sums> both = new HashMap<>(one);
    other.forEach((group, more) -> both.merge(group, more, MomentsPass.Sums::then));
    return both;
  }

  private record Task(
      List<Column> nodes,
      int groups,
      int thirds,
      boolean logs,
      Missing missing,
      Examination examination)
      implements Serializable {
    Map<Integer, MomentsPass.Sums> sum(PeriodPart part) throws IOException {
      MomentsAccumulator[] sums = new MomentsAccumulator[groups];
      Gaps[] gaps = new Gaps[groups];
      SymptomsAccumulator[] symptoms = new SymptomsAccumulator[groups];
      double[] logarithms = new double[nodes.size()];
      try (PeriodRows rows = part.open()) {
        while (rows.next()) {
          int group = thirds == 1 ? rows.period() : rows.period() * thirds + rows.third();
          if (sums[group] == null) {
            sums[group] = MomentsAccumulator.tall(nodes.size(), Backend.get());
            gaps[group] = new Gaps(nodes.size());
            symptoms[group] = examination.begin();
          }
          missing.enforce(rows, nodes);
          double[] row = logs ? Signals.logarithms(rows, nodes, logarithms) : rows.numbers();
          if (gaps[group].admits(row)) {
            sums[group].accept(row);
            symptoms[group].accept(row, 0);
          }
        }
        return IntStream.range(0, groups)
            .filter(group -> sums[group] != null)
            .boxed()
            .collect(
                Collectors.toMap(
                    group -> group,
                    group ->
                        new MomentsPass.Sums(
                            sums[group].moments(),
                            gaps[group],
                            new long[] {0},
                            symptoms[group].finish())));
      } finally {
        Arrays.stream(sums).filter(Objects::nonNull).forEach(MomentsAccumulator::close);
      }
    }
  }
}
