package dev.edgewise.jobs.statistics;

import dev.edgewise.directed.RandomWalks;
import dev.edgewise.jobs.diagnostics.Finding;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.statistics.moments.NodeMoments;
import dev.edgewise.jobs.statistics.moments.SampleRows;
import dev.edgewise.jobs.statistics.series.SeriesMoments;
import java.util.List;
import java.util.Objects;
import java.util.function.LongBinaryOperator;
import org.jspecify.annotations.Nullable;

/** The number of lags of a method on time series. */
public record LagOptions(
    @Option(
            label = "L|auto",
            help =
                "How many steps back an effect may reach, or auto to choose. Default: 1, or those"
                    + " of stored moments.")
        @Nullable String lags,
    @Option(
            label = "L",
            range = "[1,10000]",
            help = "The most that --lags auto tries. Default: 5, or fewer for over 1,300 nodes.")
        @Nullable Integer maxLags) {
  public static final LagOptions ONE = new LagOptions("1", null);

  private static final String AUTO = "auto";
  private static final int USUAL_MOST_LAGS = 5;

  /** By default the search stops short of windows with more variables than this. */
  private static final int AFFORDABLE_VARIABLES = 8000;

  public LagOptions {
    Refusal.checkRange(
        lags == null || AUTO.equalsIgnoreCase(lags) || lags.matches("0*([1-9]\\d{0,3}|10000)"),
        "--lags",
        "auto or from 1 to 10000",
        Words.quote(String.valueOf(lags)));
    Refusal.checkApplies(
        maxLags == null || AUTO.equalsIgnoreCase(lags), "--max-lags", "--lags auto");
  }

  /** Whether the method chooses their number. */
  public boolean isAuto() {
    return AUTO.equalsIgnoreCase(lags);
  }

  /** Their number, for a method that cannot choose it. */
  public int given() {
    Refusal.checkRange(!isAuto(), "--lags", "a number for this model", AUTO);
    return lags == null ? 1 : Integer.parseInt(lags);
  }

  /**
   * The moments of the windows, for a method that needs two of them. With {@code spreads}, they may
   * stay on the executors.
   */
  public Statistic<SeriesMoments> series(boolean spreads) {
    return series(
        spreads,
        (nodes, count) -> 2,
        "Each recording needs consecutive rows without missing values.");
  }

  /**
   * The moments of the windows, with the given lags or the most that will be tried.
   *
   * @param leastRows how many usable rows so many nodes need with so many lags
   * @param remedy what to do where no lag works, as a sentence
   */
  public Statistic<SeriesMoments> series(
      boolean spreads, LongBinaryOperator leastRows, String remedy) {
    return (input, context) -> {
      SeriesMoments series = input.series(this, spreads, context);
      context.journal().resolved(isAuto() ? "max-lags" : "lags", series.lags());
      checkRows(series, leastRows, remedy);
      NodeMoments named = series.windows().named();
      named.checkUsable(2);
      named.warnOfConstants(context.journal());
      warnOfRandomWalks(named, context.journal());
      return series;
    };
  }

  /** The windows as rows. See {@link Input#windows} for the layers. */
  public Statistic<SampleRows> windows(@Nullable LongBinaryOperator layers) {
    int count = given();
    return (input, context) -> {
      context.journal().resolved("lags", count);
      return input.windows(count, layers, context);
    };
  }

  /** Whether no option limits them. */
  boolean isOpen() {
    return isAuto() ? maxLags == null : lags == null;
  }

  int most(int nodes) {
    return !isAuto()
        ? given()
        : Objects.requireNonNullElse(
            maxLags, Math.max(2, Math.min(USUAL_MOST_LAGS, AFFORDABLE_VARIABLES / nodes - 1)));
  }

  private void checkRows(SeriesMoments series, LongBinaryOperator leastRows, String remedy) {
    int nodes = series.nodes().size();
    long needed = leastRows.applyAsLong(nodes, isAuto() ? 1 : series.lags());
    if (series.count() < needed) {
      int largest = series.largestLag(lag -> leastRows.applyAsLong(nodes, lag));
      throw new Refusal(
          "with "
              + Words.count(series.lags(), "lag")
              + " the input has "
              + Words.count(series.count(), "usable row")
              + ", and "
              + Words.count(nodes, "node")
              + " need "
              + needed
              + ". "
              + (largest == 0
                  ? "No lag would work. " + remedy
                  : "The largest lag that would work is "
                      + largest
                      + ": use "
                      + (isAuto() ? "--max-lags " : "--lags ")
                      + largest
                      + "."));
    }
  }

  private static void warnOfRandomWalks(NodeMoments named, Journal journal) {
    List<String> wandering =
        named.nodesWhere(
            node -> RandomWalks.resembles(named.moments(), named.nodes().size(), node));
    if (!wandering.isEmpty()
        && journal.findings().stream()
            .noneMatch(found -> found.code() == Finding.Code.RANDOM_WALK)) {
      journal.warn(
          wandering.size()
              + " of the series look like random walks or trends, between which lagged regressions"
              + " find links that are not there: "
              + Words.names(wandering)
              + ". Consider --transform diff, or log-diff for growth rates.");
    }
  }
}
