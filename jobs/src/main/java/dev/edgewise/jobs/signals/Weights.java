package dev.edgewise.jobs.signals;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.ForwardingRows;
import dev.edgewise.jobs.source.Part;
import dev.edgewise.jobs.source.Projection;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.jobs.source.Scan;
import java.io.IOException;
import java.io.Serializable;
import java.util.List;

/**
 * What the weights of a table's rows are like. Whole ones count copies. Others are relative, and
 * are scaled to sum to what the rows are worth (Kish 1965).
 */
record Weights(double sum, double squares, boolean whole) implements Serializable {
  /** Reads the column alone, and refuses a weight that is missing or negative. */
  static Weights of(Engine engine, Scan scan, Column column) {
    Weights all =
        scan.open(engine, new Projection(List.of(column), List.of()))
            .map(
                (index, part) -> {
                  Weights found = new Weights(0, 0, true);
                  try (Rows rows = part.open()) {
                    while (rows.next()) {
                      double weight = rows.numbers()[0];
                      if (!(weight >= 0)) {
                        throw new Refusal(
                            rows.where()
                                + ", column "
                                + Words.quote(column.name())
                                + ": the weight is "
                                + (weight < 0 ? "negative" : "missing")
                                + ". Give 0 to leave the row out.");
                      }
                      found =
                          found.plus(
                              new Weights(weight, weight * weight, weight == Math.rint(weight)));
                    }
                  }
                  return found;
                })
            .reduce("reading weights", Weights::plus, 24);
    if (!(all.squares > 0 && all.sum < 1e18)) {
      throw new Refusal(
          "the weights in "
              + Words.quote(column.name())
              + " sum to "
              + Words.number(all.sum)
              + ". Give some that sum to above 0 and below 1e18.");
    }
    return all;
  }

  /** What each is multiplied by. */
  double scale() {
    return whole ? 1 : sum / squares;
  }

  /** Each row as many times as a column says. That column then says 1. */
  Signals copies(Signals signals, int column) {
    if (!whole) {
      throw new Refusal(
          "these options need the rows themselves, and so take only whole weights, as counts of"
              + " copies. Round the weights, or use a method on the covariance without resampling,"
              + " --covariates, or any --transform but log.");
    }
    return signals.with(
        signals
            .parts()
            .<Part>map(
                (index, part) ->
                    () ->
                        new ForwardingRows(part.open()) {
                          private double[] row = new double[0];
                          private double left;

                          @Override
                          public boolean next() throws IOException {
                            while (left == 0) {
                              if (!rows.next()) {
                                return false;
                              }
                              row = rows.numbers().clone();
                              left = Double.isNaN(row[column]) ? 1 : row[column];
                              row[column] = 1;
                            }
                            left--;
                            return true;
                          }

                          @Override
                          public double[] numbers() {
                            return row;
                          }
                        }));
  }

  private Weights plus(Weights other) {
    return new Weights(sum + other.sum, squares + other.squares, whole && other.whole);
  }
}
