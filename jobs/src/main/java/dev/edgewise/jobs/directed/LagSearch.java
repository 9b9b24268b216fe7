package dev.edgewise.jobs.directed;

import dev.edgewise.directed.Svarm;
import dev.edgewise.graph.Rule;
import dev.edgewise.jobs.cli.Run;
import dev.edgewise.jobs.learning.Fitter;
import dev.edgewise.jobs.learning.Model;
import dev.edgewise.jobs.output.Table;
import dev.edgewise.jobs.series.Series;
import dev.edgewise.selection.Selection;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;

/**
 * The vector autoregressions with 1 lag and up, all on the same rows, of which the one with the
 * lowest score is chosen.
 *
 * @param tried the candidates by rising number of lags; the only one if that was given
 */
record LagSearch(List<Candidate> tried, Candidate best) {
  /** A fitted model. */
  record Candidate(Svarm model, Selection selection) {}

  /**
   * Fits the series with {@code fewest} lags up to all that it has, by cross-validation if it is in
   * several blocks.
   */
  static LagSearch run(
      Fitter fitter, Series series, int fewest, IntFunction<Svarm> models, Rule rule) {
    List<Candidate> tried = new ArrayList<>();
    for (int lags = fewest; lags <= series.lags(); lags++) {
      Svarm svarm = models.apply(lags);
      Series shorter = series.truncated(lags);
      Model model =
          new Model(
              svarm.regressions(),
              fit -> svarm.graph(fit.coefficients(), rule).graph().edgeCount(),
              svarm.nodes() * svarm.depth(),
              svarm.grouped() ? svarm.depth() : 1,
              0);
      tried.add(
          new Candidate(
              svarm,
              series.blocks().size() > 1
                  ? fitter.crossValidate(model, shorter.blocks())
                  : fitter.fit(
                      model, shorter.windows(), (double) shorter.windows().count(), null)));
    }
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

  /** Records the number of lags, and returns the summary's line on it. */
  String report(Run run, boolean chosen) {
    int lags = best.model().lags();
    run.resolved("lags", lags);
    if (chosen && lags == tried.size()) {
      run.journal()
          .warn(
              "the chosen number of lags, "
                  + lags
                  + ", is the most that was tried. If there are rows to spare, raise --max-lags.");
    }
    return "lags: " + lags + (chosen ? ", chosen among 1 to " + tried.size() : "");
  }

  Table table() {
    return Table.of("lags", tried.size())
        .integer("lags", k -> tried.get(k).model().lags())
        .number("lambda", k -> tried.get(k).selection().fit().penalty())
        .number("score", k -> tried.get(k).selection().score())
        .flag("chosen", k -> tried.get(k).model().equals(best.model()));
  }
}
