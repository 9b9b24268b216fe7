package dev.edgewise.jobs.statistics;

import dev.edgewise.jobs.context.Context;
import dev.edgewise.jobs.signals.Missing;
import dev.edgewise.jobs.signals.RowSample;
import dev.edgewise.jobs.signals.Signals;
import dev.edgewise.jobs.statistics.moments.Plan;
import dev.edgewise.jobs.statistics.moments.SampleMoments;
import dev.edgewise.jobs.statistics.moments.SampleRows;
import dev.edgewise.jobs.statistics.series.SeriesMoments;
import dev.edgewise.jobs.storage.Checkpoint;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Rows that have been read and transformed already: a resample, or those that {@code compare}
 * holds. Each statistic is computed once, however many methods ask for it.
 */
public final class RowsInput implements Input {
  private final SampleRows rows;
  private final @Nullable Signals windows;
  private final double share;
  private @Nullable SampleMoments moments;
  private @Nullable SeriesMoments series;

  /** The windows, if given, are those of one lag. */
  public RowsInput(SampleRows rows, @Nullable Signals windows, double share) {
    this.rows = rows;
    this.windows = windows;
    this.share = share;
  }

  /**
   * The first or second half: every other tenth, so that neighbours in time mostly stay together.
   */
  public RowsInput half(int which) {
    return new RowsInput(
        rows.with(RowSample.alternate(rows.signals(), 10, which)),
        windows == null ? null : RowSample.alternate(windows, 10, which),
        0.5);
  }

  @Override
  public Missing missing() {
    return rows.missing();
  }

  @Override
  public double share() {
    return share;
  }

  @Override
  public SampleMoments moments(InputRequirements needs, Context context) throws IOException {
    needs.checkNodes(rows.signals().columns().size(), context);
    if (moments == null) {
      // What there is to say of the rows has been said.
      Context quiet = context.part(context.command(), Checkpoint.none());
      moments =
          context.stage(
              "moments",
              () ->
                  SampleMoments.of(quiet, rows, missing().keepsRows() ? needs.leastSamples() : 0));
    }
    return moments;
  }

  @Override
  public SampleRows rows(
      InputRequirements needs, int mostCategories, boolean ranked, Context context) {
    needs.checkNodes(rows.signals().columns().size(), context);
    return rows;
  }

  @Override
  public SeriesMoments series(LagOptions lags, boolean spreads, Context context)
      throws IOException {
    if (windows == null) {
      throw lack("a time series method");
    }
    if (series == null) {
      Plan plan =
          Plan.tall(windows.columns().size(), context.engine().resources(), "Use fewer nodes.");
      series =
          SeriesMoments.of(
              SampleMoments.ofComplete(context, rows.with(windows, plan), 1)
                  .namedAs(rows.signals().names()));
    }
    return series;
  }
}
