package dev.edgewise.jobs.statistics.moments;

import dev.edgewise.diagnosis.Symptoms;
import dev.edgewise.diagnosis.SymptomsAccumulator;
import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.signals.Examination;
import dev.edgewise.jobs.signals.Gaps;
import dev.edgewise.jobs.signals.Profile;
import dev.edgewise.jobs.signals.Signals;
import dev.edgewise.jobs.source.Part;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.jobs.storage.Checkpoint;
import dev.edgewise.linalg.Backend;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.moments.Moments;
import dev.edgewise.moments.MomentsAccumulator;
import dev.edgewise.moments.Scatter;
import dev.edgewise.moments.SparseFactor;
import dev.edgewise.selection.Resampling;
import java.io.IOException;
import java.io.Serializable;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The distributed passes from rows to moments: of them all, or of each of some subsets. Rows with a
 * gap are left out.
 */
public final class MomentsPass {
  private MomentsPass() {}

  /**
   * What the pass over all rows finds.
   *
   * @param starts the position of each part's first complete row among all of them, and then their
   *     number
   */
  public record Sums(Moments moments, Gaps gaps, long[] starts, @Checkpoint.Later Symptoms symptoms)
      implements Serializable {
    public Sums {
      symptoms = Objects.requireNonNullElse(symptoms, Symptoms.NONE);
    }

    public Sums then(Sums next) {
      return new Sums(
          moments.merge(next.moments),
          gaps.plus(next.gaps),
          Profile.joined(starts, next.starts),
          symptoms.then(next.symptoms));
    }
  }

  /** Sums rows of so many numbers. */
  public static Sums run(Signals signals, int width, Plan plan) {
    return run(signals, width, plan, Examination.NONE);
  }

  /** The same, with the symptoms of the rows. */
  public static Sums run(Signals signals, int width, Plan plan, Examination examination) {
    Sums sums =
        pieces(signals, width, plan, examination)
            .reduce("summing rows", Sums::then, plan.resultBytes());
    if (!plan.deferred() || sums.moments.count() == 0) {
      return sums;
    }
    Moments rows = sums.moments;
    Scatter triangle = Backend.get().onAllCores(rows.scatter()::triangle);
    return new Sums(
        new Moments(rows.count(), rows.centre(), triangle), sums.gaps, sums.starts, sums.symptoms);
  }

  private static Partitions<Sums> pieces(
      Signals signals, int width, Plan plan, Examination examination) {
    return signals.parts().map((index, part) -> sum(part, width, plan, examination));
  }

  /** Pieces in the wide form that stay on the executors. Those of sparse signals stay sparse. */
  static Partitions<Sums> stored(Signals signals, int width, Plan plan, Examination examination) {
    return pieces(signals, width, plan, examination)
        .map((index, piece) -> StoredSums.of(piece))
        .spilled()
        .map((index, stored) -> stored.open());
  }

  /** Sums whose rows may stand apart from them. */
  private record StoredSums(Sums sums, @Nullable SparseFactor rows) implements Serializable {
    static StoredSums of(Sums sums) {
      SparseFactor sparse =
          sums.moments.count() == 0
              ? null
              : SparseFactor.of(sums.moments.scatter().rows()).orElse(null);
      return new StoredSums(sparse == null ? sums : with(sums, new double[0][]), sparse);
    }

    Sums open() {
      return rows == null ? sums : with(sums, rows.rows());
    }

    private static Sums with(Sums sums, double[][] rows) {
      return new Sums(
          new Moments(sums.moments.count(), sums.moments.centre(), new Scatter.Factor(rows)),
          sums.gaps,
          sums.starts,
          sums.symptoms);
    }
  }

  /** Of pieces that stay on the executors, the diagonal and each node's product with its lag. */
  static Sums margins(Partitions<Sums> pieces, int nodes, Plan plan) {
    return pieces
        .map(
            (index, piece) ->
                new Sums(piece.moments.band(nodes), piece.gaps, piece.starts, piece.symptoms))
        .reduce("centring rows", Sums::then, plan.resultBytes());
  }

  /**
   * A partition for each of so many subsets, with its moments. One more pass sums them all, and
   * nothing reaches the driver.
   *
   * @param share of a part's rows that a subset has
   */
  static Partitions<Moments> subsets(
      Signals signals,
      int width,
      Plan plan,
      long[] starts,
      Resampling.Members members,
      int count,
      double share) {
    return signals
        .parts()
        .shuffle(
            count,
            (index, part) -> {
              // A subset's few rows from one part are smaller than a triangle.
              boolean few = share * (double) (starts[index + 1] - starts[index]) < width / 2.0;
              List<MomentsAccumulator> sums =
                  Stream.generate(
                          () -> few ? MomentsAccumulator.wide(width) : plan.accumulator(width))
                      .limit(count)
                      .toList();
              try {
                sum(part, starts[index], members, sums);
                return IntStream.range(0, sums.size())
                    .boxed()
                    .collect(Collectors.toMap(k -> k, k -> sums.get(k).moments()));
              } finally {
                sums.forEach(MomentsAccumulator::close);
              }
            })
        .map((subset, parts) -> parts.stream().reduce(Moments::merge).orElseThrow());
  }

  private static Sums sum(Part part, int width, Plan plan, Examination examination)
      throws IOException {
    SymptomsAccumulator symptoms = examination.begin();
    Gaps gaps = new Gaps(width);
    try (Rows rows = part.open();
        MomentsAccumulator accumulator =
            plan.deferred() ? MomentsAccumulator.wide(width) : plan.accumulator(width)) {
      while (rows.next()) {
        if (gaps.admits(rows.numbers())) {
          accumulator.accept(rows.numbers(), rows.weight());
          symptoms.accept(rows.numbers(), rows.segment());
        }
      }
      Moments moments = accumulator.moments();
      return new Sums(moments, gaps, new long[] {0, moments.count()}, symptoms.finish());
    }
  }

  private static void sum(
      Part part, long first, Resampling.Members members, List<MomentsAccumulator> sums)
      throws IOException {
    int[] subsets = new int[sums.size()];
    try (Rows rows = part.open()) {
      for (long position = first; rows.next(); ) {
        double[] row = rows.numbers();
        int count = Vectors.isFinite(row, row.length) ? members.of(position++, subsets) : 0;
        for (int k = 0; k < count; k++) {
          sums.get(subsets[k]).accept(row);
        }
      }
    }
  }
}
