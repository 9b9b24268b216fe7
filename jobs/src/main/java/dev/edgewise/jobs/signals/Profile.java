package dev.edgewise.jobs.signals;

import dev.edgewise.diagnosis.Symptoms;
import dev.edgewise.diagnosis.SymptomsAccumulator;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.source.Part;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.moments.Marginal;
import java.io.IOException;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * What each column is like on its own, from one pass.
 *
 * @param starts the position of each part's first usable row among all of them, and then their
 *     number
 */
public record Profile(List<Marginal> marginals, Gaps gaps, long[] starts, Symptoms symptoms)
    implements Serializable {
  /**
   * Looks at the complete rows, or if the policy keeps rows with gaps, at all but the blank ones.
   */
  public static Profile of(Signals signals, Missing missing) {
    return of(signals, missing, Examination.NONE);
  }

  /** The same, with the symptoms of the complete rows. */
  public static Profile of(Signals signals, Missing missing, Examination examination) {
    int width = signals.columns().size();
    return signals
        .parts()
        .map((index, part) -> of(part, width, missing, examination))
        .reduce("profiling columns", Profile::then, 400L * width);
  }

  /** Whether a row is used under a policy. */
  public static boolean isUsable(double[] row, Missing missing) {
    return missing.keepsRows() ? !Signals.isBlank(row) : Vectors.isFinite(row, row.length);
  }

  public long rows() {
    return starts[starts.length - 1];
  }

  /** Says which columns have gaps that are kept, and what becomes of them. */
  public void warnOfGaps(List<String> names, Journal journal, String treatment) {
    List<String> worst =
        IntStream.range(0, names.size())
            .filter(k -> gapsOf(k) > 0)
            .boxed()
            .sorted(Comparator.comparingLong(k -> -gapsOf(k)))
            .map(k -> Words.quote(names.get(k)) + " (" + gapsOf(k) + ")")
            .toList();
    if (!worst.isEmpty()) {
      journal.warn(
          Words.count(
                  IntStream.range(0, names.size()).mapToLong(this::gapsOf).sum(), "missing value")
              + ", in "
              + Words.list(worst)
              + ": "
              + treatment);
    }
  }

  /** The signals with each gap filled by its column's mean, and a warning. */
  public Signals fill(Signals signals, Journal journal) {
    warnOfGaps(
        signals.names(),
        journal,
        "each is filled with its column's mean, which weakens that node's edges.");
    return filled(signals);
  }

  /** The same without the warning. */
  public Signals filled(Signals signals) {
    double[] means = marginals.stream().mapToDouble(Marginal::mean).toArray();
    return signals.edited(
        (rows, row) -> {
          if (Arrays.stream(row, 0, means.length).anyMatch(Double::isFinite)) {
            for (int k = 0; k < means.length; k++) {
              row[k] = Double.isNaN(row[k]) ? means[k] : row[k];
            }
          }
        });
  }

  /** The signals with mean 0 and variance 1. A constant column stands at 0. */
  public Signals standardized(Signals signals) {
    double[] means = marginals.stream().mapToDouble(Marginal::mean).toArray();
    double[] scales =
        marginals.stream()
            .mapToDouble(one -> one.levels().length > 1 ? 1 / one.deviation() : 0)
            .toArray();
    return signals.rewrite(
        means.length, (row, target) -> Arrays.setAll(target, k -> (row[k] - means[k]) * scales[k]));
  }

  private long gapsOf(int column) {
    return marginals.get(column).gaps();
  }

  private static Profile of(Part part, int width, Missing missing, Examination examination)
      throws IOException {
    SymptomsAccumulator symptoms = examination.begin();
    Marginal[] marginals = Stream.generate(Marginal::new).limit(width).toArray(Marginal[]::new);
    Gaps gaps = new Gaps(width);
    long count = 0;
    try (Rows rows = part.open()) {
      while (rows.next()) {
        double[] row = rows.numbers();
        if (missing.keepsRows() ? !Signals.isBlank(row) : gaps.admits(row)) {
          count++;
          for (int k = 0; k < width; k++) {
            marginals[k].accept(row[k]);
          }
          if (!missing.keepsRows() || Vectors.isFinite(row, width)) {
            symptoms.accept(row, rows.segment());
          }
        }
      }
    }
    return new Profile(List.of(marginals), gaps, new long[] {0, count}, symptoms.finish());
  }

  private Profile then(Profile next) {
    return new Profile(
        Marginal.sums(marginals, next.marginals),
        gaps.plus(next.gaps),
        joined(starts, next.starts),
        symptoms.then(next.symptoms));
  }

  /** The starts of some parts, followed by those of others. */
  public static long[] joined(long[] starts, long[] next) {
    return LongStream.concat(
            Arrays.stream(starts),
            Arrays.stream(next).skip(1).map(start -> start + starts[starts.length - 1]))
        .toArray();
  }
}
