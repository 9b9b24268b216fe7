package dev.edgewise.jobs.signals;

import dev.edgewise.directed.Autoregression;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.moments.Compositions;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * The transforms, on rows of so many numbers. The nodes come first, and the hash of the segment
 * last. Whatever follows the nodes is passed on as it is.
 */
record Steps(int nodes, int width, Missing missing) implements Serializable {
  /** Prewhitening looks no further back. That reaches a day of hours. */
  private static final int MOST_LAGS = 26;

  /** How many robust deviations from the median a winsorised value may lie. */
  private static final double FARTHEST = 3;

  private static final int SAMPLED_ROWS = 5000;
  private static final int SAMPLED_VALUES = 1 << 24;

  /** What is left of a value that a line explains to this share is rounding. */
  private static final double ROUNDING = 1e-11;

  /** The rows after all steps, and the degrees of freedom that seasons took. */
  Covariates.Removed apply(TransformOptions transforms, Signals given) {
    Signals signals = given;
    long lost = 0;
    for (Transform step : transforms.steps()) {
      signals =
          switch (step) {
            case NONE, LOG, RANK -> step.ofValues(signals, missing);
            case DIFF, LOG_DIFF -> differences(step.ofValues(signals, missing));
            case CLR -> centredLogs(signals);
            case DETREND -> detrended(signals);
            case DESEASON -> {
              Levels.Joined centred =
                  deseasoned(signals, Objects.requireNonNull(transforms.season()));
              lost += centred.levels() - 1;
              yield untimed(centred.signals());
            }
            case PREWHITEN -> prewhitened(signals);
            case WINSORIZE -> winsorized(signals);
          };
    }
    return new Covariates.Removed(signals, lost);
  }

  private Signals differences(Signals signals) {
    return History.Linked.of(signals, width - 1, 1)
        .map(
            width,
            (recent, depth, target) -> {
              if (depth > 0) {
                System.arraycopy(recent[0], 0, target, 0, width);
                Vectors.addScaled(-1, recent[1], target, 0, nodes);
              }
              return depth > 0;
            });
  }

  private Signals centredLogs(Signals signals) {
    List<String> names = signals.names();
    return signals.edited(
        (rows, row) -> {
          for (int k = 0; k < nodes; k++) {
            if (row[k] < 0) {
              throw new Refusal(
                  rows.where()
                      + ", column "
                      + Words.quote(names.get(k))
                      + ": "
                      + Words.number(row[k])
                      + " is no share of a total. Put clr first in --transform, or"
                      + " --exclude the column.");
            }
          }
          Compositions.centreLogs(row, nodes);
        });
  }

  /** A row's position stands for its time, and is put before its numbers. */
  private Signals timed(Signals signals) {
    long[] starts = signals.starts(row -> true);
    return signals.with(
        signals
            .parts()
            .map(
                (index, part) -> {
                  double[] row = new double[width + 1];
                  row[0] = (double) starts[index];
                  return part.map(
                      rows -> {
                        row[0]++;
                        System.arraycopy(rows.numbers(), 0, row, 1, width);
                        return row;
                      });
                }));
  }

  private Signals untimed(Signals timed) {
    return timed.rewrite(width, (row, target) -> System.arraycopy(row, 1, target, 0, width));
  }

  /** The time gives way to a level: the segment's hash plus the place in the season. */
  private Levels.Joined deseasoned(Signals signals, int season) {
    Levels.Joined centred =
        Levels.centred(
            timed(signals).edited((rows, row) -> row[0] = row[width] + row[0] % season),
            0,
            nodes + 1);
    if (centred.rows() < 2 * centred.levels()) {
      throw new Refusal(
          "--season "
              + season
              + " leaves under two rows for each place in the season. Give a shorter one, or more"
              + " rows.");
    }
    return centred;
  }

  /** The time is centred with the nodes. */
  private Signals detrended(Signals signals) {
    return untimed(
        Levels.join(
                Levels.centred(timed(signals), width, nodes + 1).signals(),
                width,
                nodes + 1,
                (row, products) ->
                    IntStream.rangeClosed(0, nodes).forEach(k -> products[k] = row[0] * row[k]),
                (row, products) -> {
                  for (int k = 1; k <= nodes && products[0] > 0; k++) {
                    double left = row[k] - row[0] * products[k] / products[0];
                    row[k] =
                        Math.abs(left) < ROUNDING * Math.abs(products[k]) / Math.sqrt(products[0])
                            ? 0
                            : left;
                  }
                })
            .signals());
  }

  /**
   * Each segment is centred, and each node gets its own autoregression. A row needs one before it,
   * and any earlier value that it lacks stands at the mean.
   */
  private Signals prewhitened(Signals signals) {
    Levels.Joined centred = Levels.centred(signals, width - 1, nodes);
    int lags =
        (int) Math.max(1, Math.min(MOST_LAGS, centred.rows() / Math.max(1, centred.levels()) / 8));
    History.Linked linked = History.Linked.of(centred.signals(), width - 1, lags);
    double[] sums =
        linked
            .map(
                nodes * (lags + 1),
                (recent, depth, products) -> {
                  Arrays.fill(products, nodes * (depth + 1), products.length, 0);
                  for (int lag = 0; lag <= depth; lag++) {
                    for (int k = 0; k < nodes; k++) {
                      products[lag * nodes + k] = orZero(recent[0][k] * recent[lag][k]);
                    }
                  }
                  return true;
                })
            .sums(nodes * (lags + 1));
    double[][] models =
        Arrays.stream(Matrices.transposed(Matrices.unflat(sums, lags + 1)))
            .map(covariances -> Autoregression.fit(covariances, (double) centred.rows()))
            .toArray(double[][]::new);
    return linked.map(
        width,
        (recent, depth, target) -> {
          System.arraycopy(recent[0], 0, target, 0, width);
          for (int k = 0; k < nodes; k++) {
            for (int lag = 1; lag <= Math.min(depth, models[k].length); lag++) {
              target[k] -= models[k][lag - 1] * orZero(recent[lag][k]);
            }
          }
          return depth > 0;
        });
  }

  /** The limits come from a sample of rows. Each side has its own, so that skew stays. */
  private Signals winsorized(Signals signals) {
    double[][] limits =
        RowSample.summary(
            signals,
            signals.starts(row -> Profile.isUsable(row, Missing.DROP_ROWS)),
            Math.max(100, Math.min(SAMPLED_ROWS, SAMPLED_VALUES / width)),
            1,
            sample ->
                IntStream.range(0, nodes)
                    .mapToObj(
                        k ->
                            limits(
                                Arrays.stream(sample)
                                    .mapToDouble(row -> row[k])
                                    .sorted()
                                    .toArray()))
                    .toArray(double[][]::new));
    return signals.rewrite(
        width,
        (row, target) ->
            Arrays.setAll(
                target,
                k -> k < nodes ? Math.max(limits[k][0], Math.min(limits[k][1], row[k])) : row[k]));
  }

  /**
   * A normal variable has a sixth of its values beyond each deviation. A node that is mostly one
   * value keeps its rare others.
   */
  private static double[] limits(double[] sorted) {
    int sixth = sorted.length / 6;
    if (sorted.length == 0 || sorted[sixth] == sorted[sorted.length - 1 - sixth]) {
      return new double[] {Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY};
    }
    double median = sorted[sorted.length / 2];
    double below = median - sorted[sixth];
    double above = sorted[sorted.length - 1 - sixth] - median;
    return new double[] {
      median - FARTHEST * (below > 0 ? below : above),
      median + FARTHEST * (above > 0 ? above : below)
    };
  }

  private static double orZero(double value) {
    return Double.isNaN(value) ? 0 : value;
  }
}
