package dev.edgewise.jobs.methods.directed;

import dev.edgewise.directed.Svarm;
import dev.edgewise.graph.EdgePrior;
import dev.edgewise.graph.Rule;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.fit.PenaltySelector;
import dev.edgewise.jobs.fit.problems.GramData;
import dev.edgewise.jobs.fit.problems.LassoProblem;
import dev.edgewise.jobs.statistics.series.SeriesMoments;
import dev.edgewise.jobs.table.Table;
import dev.edgewise.lasso.Fit;
import dev.edgewise.selection.Regressions;
import dev.edgewise.selection.Selection;
import dev.edgewise.solving.Stopping;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * The vector autoregressions with 1 lag and up, all on the same rows, of which the one with the
 * lowest score is chosen.
 *
 * @param tried the candidates by rising number of lags; the only one if that was given
 */
record LagSearch(List<Candidate> tried, Candidate best) {
  /** A fitted model. */
  record Candidate(Svarm model, Selection<Fit> selection) {}

  /** How an autoregression is fitted to a series. */
  record Setting(
      Engine engine,
      SeriesMoments series,
      Rule rule,
      boolean standardize,
      EdgePrior prior,
      Stopping stopping) {
    LassoProblem problem(Svarm svarm) {
      return new LassoProblem(
          new GramData(engine, series.truncated(svarm.lags()).windows(), standardize),
          new Regressions(svarm.regressions(), stopping).restricted(prior, svarm.nodes()),
          fit -> svarm.graph(fit.coefficients(), rule),
          svarm.nodes() * svarm.depth(),
          svarm.grouped() ? svarm.depth() : 1,
          0);
    }
  }

  /** Fits the series with {@code fewest} lags up to all that it has. */
  static LagSearch run(
      PenaltySelector selector, Setting setting, int fewest, IntFunction<Svarm> models) {
    List<Candidate> tried =
        IntStream.rangeClosed(fewest, setting.series().lags())
            .mapToObj(models)
            .map(
                svarm ->
                    new Candidate(
                        svarm,
                        selector
                            .named(Words.count(svarm.lags(), "lag"))
                            .select(setting.problem(svarm), null)))
            .toList();
    return new LagSearch(
        tried,
        tried.stream()
            .reduce(
                (fewer, more) ->
                    Selection.improves(more.selection().score(), fewer.selection().score())
                        ? more
                        : fewer)
            .orElseThrow());
  }

  int lags() {
    return best.model().lags();
  }

  /** Records the number of lags, and returns the summary's line on it. */
  String report(boolean chosen, Journal journal) {
    journal.resolved("lags", lags());
    if (chosen && lags() == tried.size()) {
      journal.warn(
          "the chosen number of lags, "
              + lags()
              + ", is the most that was tried. If there are rows to spare, raise --max-lags.");
    }
    return "lags: " + lags() + (chosen ? ", chosen among 1 to " + tried.size() : "");
  }

  Table table() {
    return Table.of("lags", tried.size())
        .integer("lags", k -> tried.get(k).model().lags())
        .number("lambda", k -> tried.get(k).selection().fit().penalty())
        .number("score", k -> tried.get(k).selection().score())
        .flag("chosen", k -> tried.get(k).model().equals(best.model()));
  }
}
