package dev.edgewise.jobs.workflows.compare;

import dev.edgewise.jobs.context.Context;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.fit.DataProfile;
import dev.edgewise.jobs.signals.Lagged;
import dev.edgewise.jobs.signals.Missing;
import dev.edgewise.jobs.signals.Profile;
import dev.edgewise.jobs.signals.RowKeys;
import dev.edgewise.jobs.signals.Signals;
import dev.edgewise.jobs.statistics.Input;
import dev.edgewise.jobs.statistics.InputRequirements;
import dev.edgewise.jobs.statistics.LagOptions;
import dev.edgewise.jobs.statistics.RowsInput;
import dev.edgewise.jobs.statistics.layout.SignalOptions;
import dev.edgewise.jobs.statistics.moments.SampleRows;
import dev.edgewise.jobs.storage.Checkpoint;
import java.io.IOException;
import java.util.List;
import java.util.function.UnaryOperator;

/** A first look at some signals, by which methods are chosen. */
record Survey(RowsInput whole, DataProfile data) {
  private static final int LEAST_ROWS = 20;

  /** Up to so many nodes, each is held against the last value of every other. */
  private static final int MOST_LAGGED = 1000;

  /** The cause of the refusal of a short table. */
  static final class TooFewRows extends Exception {
    private static final long serialVersionUID = 1;
    final long rows;

    TooFewRows(long rows) {
      this.rows = rows;
    }
  }

  /** The rows, with the text columns of two values among the nodes. */
  static SampleRows rows(Input opened, SignalOptions input, Context context) throws IOException {
    return opened.rows(
        InputRequirements.rowsFor("'" + context.command() + "'"),
        input.rows().hasKeys() ? 0 : 2,
        false,
        context);
  }

  /** Reports the findings. {@code keep} may hold rows in memory, for the passes after the first. */
  static Survey of(Input opened, SampleRows read, UnaryOperator<Signals> keep, Context context)
      throws IOException {
    Signals held = context.stage("read", () -> keep.apply(read.signals()));
    Profile profile = read.with(held).profile(context, "each stands at its column's mean.");
    if (profile.rows() < LEAST_ROWS) {
      throw new Refusal(
          "the input has "
              + Words.count(profile.rows(), "usable row")
              + ", and '"
              + context.command()
              + "' needs "
              + LEAST_ROWS
              + " to tell what suits them. Use 'learn'.",
          new TooFewRows(profile.rows()));
    }
    Signals signals = read.missing() == Missing.MEAN ? profile.filled(held) : held;
    // Rows that must be sorted into a series are read once more for it.
    Signals windows =
        read.how().options().hasKeys()
            ? keep.apply(
                opened
                    .windows(1, null, context.part(context.command(), Checkpoint.none()))
                    .signals())
            : Lagged.of(signals, new RowKeys(null, null).ordered(signals, null), 1, false);
    RowsInput whole = new RowsInput(read.complete(signals), windows, 1);
    return new Survey(
        whole,
        DataProfile.of(
            profile,
            windows,
            signals.columns().size() <= MOST_LAGGED
                ? whole.series(LagOptions.ONE, false, context).windows().moments().gram(true)
                : null));
  }

  /** The methods that are worth trying. */
  List<Contender> suited() {
    return Contender.all().filter(one -> one.suits(data)).toList();
  }
}
