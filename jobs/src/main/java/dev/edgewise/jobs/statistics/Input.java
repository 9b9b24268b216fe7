package dev.edgewise.jobs.statistics;

import dev.edgewise.jobs.context.Context;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.options.TableName;
import dev.edgewise.jobs.signals.Missing;
import dev.edgewise.jobs.statistics.events.CascadeMoments;
import dev.edgewise.jobs.statistics.events.Events;
import dev.edgewise.jobs.statistics.moments.PlanOption;
import dev.edgewise.jobs.statistics.moments.SampleMoments;
import dev.edgewise.jobs.statistics.moments.SampleRows;
import dev.edgewise.jobs.statistics.moments.Similarity;
import dev.edgewise.jobs.statistics.series.SeriesMoments;
import java.io.IOException;
import java.util.Map;
import java.util.function.LongBinaryOperator;
import org.jspecify.annotations.Nullable;

/** The data of one fit. Each kind gives what it can, and refuses the rest. */
public interface Input {
  /** The policy for gaps. */
  Missing missing();

  /**
   * The refusal of something that it cannot give, for a user of it that is named in the user's
   * words.
   */
  default Refusal lack(String user) {
    return new Refusal(user + " cannot work on this input.");
  }

  /** The moments of the rows as independent samples. */
  default SampleMoments moments(InputRequirements needs, Context context) throws IOException {
    throw lackFor(context);
  }

  /**
   * The rows themselves.
   *
   * @param mostCategories a text column with up to so many values is a node
   * @param ranked whether the caller will rank them
   */
  default SampleRows rows(
      InputRequirements needs, int mostCategories, boolean ranked, Context context)
      throws IOException {
    throw lack(needs.rows());
  }

  /** A symmetric matrix that need be no covariance, or else the covariance of the signals. */
  default Similarity similarity(boolean standardize, int matrices, Context context)
      throws IOException {
    return Similarity.of(
        Statistic.moments(InputRequirements.ANY_MATRIX.withDense(matrices)).compute(this, context),
        standardize);
  }

  /**
   * The moments of the windows of a time series.
   *
   * @param spreads whether they may stay on the executors
   */
  default SeriesMoments series(LagOptions lags, boolean spreads, Context context)
      throws IOException {
    throw lack("a time series method");
  }

  /**
   * The windows as rows, in which variable {@code l N + j} is node j at lag l.
   *
   * @param layers for a caller that sums features of them under any plan, how many each node has,
   *     from the numbers of nodes and rows
   */
  default SampleRows windows(int lags, @Nullable LongBinaryOperator layers, Context context)
      throws IOException {
    throw lack("a time series method");
  }

  /** A statistic of the rows with each value of a column, in sorted order. */
  default <S> Map<String, S> byColumn(
      String flag, String column, Statistic<S> statistic, Context context) throws IOException {
    throw lack(flag);
  }

  /** Cascades, grouped on the executors. */
  default Events events(Context context) throws IOException {
    throw lackFor(context);
  }

  /** The moments of cascades' delays, and of any exogenous values, period by period. */
  default CascadeMoments cascadeMoments(
      @Nullable TableName exogenous, PlanOption plan, Context context) throws IOException {
    throw lackFor(context);
  }

  /**
   * For a resample, its share of all samples. Sums over it are divided by this to stand for the
   * whole.
   */
  default double share() {
    return 1;
  }

  private Refusal lackFor(Context context) {
    return lack("'" + context.command() + "'");
  }
}
